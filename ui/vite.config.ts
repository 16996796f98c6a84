// One build serves both homes of the console: /app/ on the server, and the desktop app.
import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";

/** The licences of the typeface and the icons ask that their notices travel with them. */
const notices: Plugin = {
  name: "third-party-notices",
  async generateBundle() {
    const fileName = "THIRD-PARTY.md";
    const source = await this.fs.readFile(`${this.environment.config.root}/${fileName}`);
    this.emitFile({ type: "asset", fileName, source });
  },
};

export default defineConfig({
  base: "./",
  plugins: [react(), notices],
  build: {
    // The bundled libraries' own licences, collected from their packages.
    license: { fileName: "LICENSES.md" },
    // One bundle on purpose: a screen must open even when the server has just gone away.
    chunkSizeWarningLimit: 1000,
  },
  server: {
    proxy: { "/api": process.env.BELFRY_URL ?? "http://127.0.0.1:8765" },
    // The logo lives in icons/, beside this package.
    fs: { allow: [".", "../icons"] },
  },
});
