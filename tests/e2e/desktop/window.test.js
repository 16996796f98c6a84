// The window: getting it back, quitting, and what the page inside it may do.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startTarget } from "../support/target.js";
import { waitFor } from "../support/wait.js";
import { startDesktop } from "./support/desktop.js";
import { signedInApp } from "./support/scenes.js";

test("launching again brings the closed window back, and --quit ends the app", async (t) => {
  const desktop = await startDesktop(t);
  const app = await desktop.launchApp();
  await app.fill("Email", "half-typed");
  await desktop.closeWindow();

  await desktop.launchAgain();
  await waitFor("the window to come back", desktop.visibleWindow);
  assert.equal(await app.evaluate(() => document.activeElement.value), "half-typed");

  await desktop.launchAgain("--quit");
  await desktop.appHasEnded();
});

test("with no tray, the closed window stays in the taskbar, and its place is remembered", async (t) => {
  const desktop = await startDesktop(t);
  const place = async () => {
    const shown = await desktop.run("xdotool", "getwindowgeometry", await desktop.visibleWindow());
    return shown.replace(/^Window \d+/, "");
  };
  await (await desktop.launchApp()).sees("Sign in to Belfry");
  const window = await waitFor("the window", desktop.visibleWindow);
  await desktop.run("xdotool", "windowsize", "--sync", window, "900", "600");
  await desktop.run("xdotool", "windowmove", "--sync", window, "40", "60");
  const chosen = await place();
  assert.match(chosen, /900x600/);

  await desktop.closeWindow();
  assert.deepEqual(await desktop.taskbar(), [window]);

  await desktop.launchAgain("--quit");
  await desktop.startApp();
  await waitFor(`the window at ${chosen}`, async () => (await place()) === chosen);
});

test("a link to the status page opens in the person's browser", async (t) => {
  const { desktop, app, api } = await signedInApp(t);

  await app.click("Status page");

  assert.equal(await desktop.openedLink(), (await api("GET", "/pages")).items[0].url);
});

test("the page reaches neither the network nor commands that it was not granted", async (t) => {
  const target = await startTarget();
  t.after(target.close);
  const desktop = await startDesktop(t, { settings: { BELFRY_URL: target.url } });
  const app = await desktop.launchApp();
  await app.sees("Sign in to Belfry");

  const blockedBy = await app.evaluate(
    (url) =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        fetch(url, { mode: "no-cors" }).then(() => resolve("nothing"), console.error);
      }),
    target.url,
  );
  assert.equal(blockedBy, "connect-src");

  assert.equal(await app.request("POST", "/auth/refresh"), "forbidden");
  assert.equal(await app.invoke("open_external", { url: `file://${desktop.home}` }), "forbidden");
  assert.match(await app.invoke("plugin:window|title", {}), /not allowed/);
  assert.match(await app.invoke("plugin:autostart|enable", {}), /not allowed/);
});
