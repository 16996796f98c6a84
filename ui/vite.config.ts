// One build serves both homes of the console: /app/ on the server, and the desktop app.
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  plugins: [react()],
  server: {
    proxy: { "/api": process.env.BELFRY_URL ?? "http://127.0.0.1:8765" },
    // The logo lives in icons/, beside this package.
    fs: { allow: [".", "../icons"] },
  },
});
