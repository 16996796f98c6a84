// Runs the console's tests in the Chromium that is installed, against the real server.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

function findBrowser() {
  const found = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!found) throw new Error("Install Chromium, or set CHROMIUM to a browser's executable.");
  return found;
}

export default defineConfig({
  outputDir: "../results/web",
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  // Limits for a stuck test, wide enough that a busy machine does not fail a sound one.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  use: {
    actionTimeout: 30_000,
    locale: "en-US",
    timezoneId: "Europe/Lisbon",
    screenshot: "only-on-failure",
    launchOptions: { executablePath: process.env.CHROMIUM ?? findBrowser() },
  },
});
