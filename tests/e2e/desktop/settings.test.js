// The app's own settings.
import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { signedInApp } from "./support/scenes.js";

test("the settings start the app at login, show a test alert and outlive a restart", async (t) => {
  const { desktop, app } = await signedInApp(t);
  const autostart = join(desktop.home, ".config/autostart");
  await app.click("Account");

  await app.tick("Start at login");
  const entry = await readFile(join(autostart, "Belfry.desktop"), "utf8");
  assert.match(entry, /^Exec=.*belfry-desktop"? --background$/m);
  await app.tick("Start at login", false);
  assert.deepEqual(await readdir(autostart), []);

  await app.tick("Quiet hours");
  await app.click("Mute for 30 minutes");
  await app.click("Show a test alert");
  await desktop.notification("Test alert");
  const [sound] = await desktop.sounds();
  assert.match(await desktop.run("head", "-c", "16", sound), /^RIFF.*WAVEfmt$/s);
  await app.tick("Play a sound", false);
  await desktop.screenshot("settings");

  await app.quit();
  const restarted = await desktop.launchApp();
  await restarted.sees("Live");
  const { mutedUntil, ...rest } = await restarted.invoke("preferences", {});
  assert.deepEqual(rest, {
    startAtLogin: false,
    sound: false,
    quietHours: { from: "22:00", until: "07:00" },
  });
  assert.ok(new Date(mutedUntil) > new Date());
});
