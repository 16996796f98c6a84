// Native notifications, in the situations where nobody is looking at the window.
import assert from "node:assert/strict";
import { test } from "node:test";
import { waitFor } from "../support/wait.js";
import { signedInApp } from "./support/scenes.js";

test("an alert arrives with the window closed, and clicking it opens the incident", async (t) => {
  const { desktop, app, openIncident } = await signedInApp(t);
  await desktop.closeWindow();

  const incident = await openIncident("Payments are failing");
  await desktop.notification("Payments are failing");
  assert.equal(await desktop.visibleWindow(), "");

  await desktop.clickNotification();
  await waitFor("the window to come back", desktop.visibleWindow);
  await app.reaches(`/incidents/${incident.id}`);
});

test("an alert that stays on the screen is withdrawn when its incident resolves", async (t) => {
  const { desktop, api, openIncident } = await signedInApp(t);
  const incident = await openIncident("Payments are failing");
  assert.equal((await desktop.notification(incident.title)).urgency, "CRITICAL");

  await api("PATCH", `/incidents/${incident.id}`, { status: "resolved" });

  await desktop.notification(`Resolved: ${incident.title}`);
  await waitFor("a clear screen", desktop.screenIsClear);
});

test("markup in a title or a name stays text in the notification", async (t) => {
  const { desktop, openIncident } = await signedInApp(t, { service: "<b>R&D</b>" });

  await openIncident("<i>Slow</i> & late");

  const { markup } = await desktop.notification("<i>Slow</i> & late");
  assert.equal(
    markup,
    "<b>&lt;i&gt;Slow&lt;/i&gt; &amp; late</b>\nAffects &lt;b&gt;R&amp;D&lt;/b&gt;",
  );
});

test("at the start, open incidents are announced unless someone has them", async (t) => {
  const { desktop, app, api, openIncident } = await signedInApp(t);
  await app.quit();
  const taken = await openIncident("Taken");
  await api("POST", `/incidents/${taken.id}/acknowledge`);
  await openIncident("Waiting");

  await desktop.launchApp();
  await desktop.notification("Waiting");
  // Alerts keep their order, so by this one every alert of the start has been shown.
  await openIncident("Later");
  await desktop.notification("Later");

  const summaries = desktop.notifications().map(({ summary }) => summary);
  assert.deepEqual(summaries, ["Waiting", "Later"]);
});

test("a server that was away signs nobody out, and alerts go on when it is back", async (t) => {
  const { server, desktop, app, openIncident } = await signedInApp(t);

  await server.stop();
  await app.sees("Offline");
  await app.quit();
  const restarted = await desktop.launchApp();
  await restarted.sees("Offline");
  await desktop.screenshot("offline");
  await server.start();
  await openIncident("Payments are failing");

  await desktop.notification("Payments are failing");
  await restarted.sees("Payments are failing");
});
