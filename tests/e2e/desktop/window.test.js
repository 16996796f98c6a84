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
  await waitFor("the app to end", async () => !(await desktop.appIsRunning()));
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
  const refusal = (command, args) =>
    app.evaluate(
      (command, args) =>
        window.__TAURI_INTERNALS__.invoke(command, args).catch((error) => error.code ?? error),
      command,
      args,
    );

  const blockedBy = await app.evaluate(
    (url) =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        fetch(url, { mode: "no-cors" }).then(() => resolve("nothing"), console.error);
      }),
    target.url,
  );
  assert.equal(blockedBy, "connect-src");

  const request = { method: "POST", path: "/api/v1/auth/refresh", headers: [], body: [] };
  assert.equal(await refusal("api_request", { request }), "forbidden");
  assert.equal(await refusal("open_external", { url: `file://${desktop.home}` }), "forbidden");
  assert.match(await refusal("plugin:window|title", {}), /not allowed/);
});
