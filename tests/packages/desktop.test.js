// The desktop app's .deb, installed and used on a virtual screen. Started by ./run, as root.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { startDesktop } from "../e2e/desktop/support/desktop.js";
import { startServer } from "../e2e/support/server.js";
import { waitFor } from "../e2e/support/wait.js";
import { ACCOUNT, apt, outage, register, run } from "./support.js";

const LAUNCHER = "/usr/share/applications/belfry-desktop.desktop";

assert.ok(process.env.BELFRY_DEB, "Start this through tests/packages/run");
before(() => apt("install", process.env.BELFRY_DEB));
after(() => apt("purge", "belfry-desktop"));

test("the packaged launcher has icons, and opens a window that belongs to it", async (t) => {
  assert.equal(await run("desktop-file-validate", LAUNCHER), "");
  const launcher = await readFile(LAUNCHER, "utf8");
  const entry = (key) => launcher.match(new RegExp(`^${key}=(.*)`, "m"))[1];
  const icon = (size, type) => `/usr/share/icons/hicolor/${size}/apps/${entry("Icon")}.${type}`;
  assert.ok(existsSync(icon("scalable", "svg")));
  for (const size of ["32x32", "128x128", "256x256", "512x512"]) {
    assert.equal(await run("identify", "-format", "%wx%h", icon(size, "png")), size);
  }

  const desktop = await startDesktop(t);
  await desktop.run("sh", "-c", `cd / && gio launch ${LAUNCHER} >/dev/null 2>&1`);
  const window = await waitFor("the window", desktop.visibleWindow);
  const classes = await desktop.run("xprop", "-id", window, "WM_CLASS");
  assert.ok(classes.includes(`"${entry("StartupWMClass")}"`), classes);

  await desktop.launchAgain("--quit");
  await desktop.appHasEnded();
});

test("the packaged app shows an outage in its window, its tray and an alert", async (t) => {
  const server = await startServer();
  t.after(server.close);
  const api = await register(server.url);
  const desktop = await startDesktop(t, { panel: true, settings: { BELFRY_URL: server.url } });
  const app = await desktop.launchApp();
  await app.fill("Email", ACCOUNT.email);
  await app.fill("Password", ACCOUNT.password);
  await app.click("Sign in");
  await app.sees("Live");

  await outage(t, server.url, api, async ({ title }) => {
    await desktop.notification(title);
    await app.click("Incidents");
    await app.sees(title);
    await desktop.tray.showsIcon("major");
    await desktop.screenshot("packaged-outage");
  });
  await desktop.tray.showsIcon("ok");
});
