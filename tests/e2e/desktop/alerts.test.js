// Native notifications, in the situations where nobody is looking at the window.
import assert from "node:assert/strict";
import { test } from "node:test";
import { waitFor } from "../support/wait.js";
import { signedInApp, teammate } from "./support/scenes.js";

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

test("Acknowledge on the notification takes the incident without opening the window", async (t) => {
  const { desktop, api, openIncident } = await signedInApp(t);
  await desktop.closeWindow();
  const { id, title } = await openIncident("Payments are failing", "critical");
  await desktop.notification(title);

  await desktop.acknowledgeNotification();

  await waitFor(
    "the acknowledgement",
    async () => (await api("GET", `/incidents/${id}`)).acknowledged_at,
  );
  await desktop.showsNotifications(0);
  assert.equal(await desktop.visibleWindow(), "");
});

test("a critical alert rings, and is withdrawn when a teammate acknowledges", async (t) => {
  const { server, desktop, api, openIncident } = await signedInApp(t);
  const ben = await teammate(server, api);
  const { id, title } = await openIncident("Payments are failing", "critical");
  assert.equal((await desktop.notification(title)).urgency, "CRITICAL");
  const [sound] = await desktop.sounds();
  assert.match(sound, /alarm\.wav$/);
  await desktop.showsNotifications(1);
  await desktop.screenshot("critical");

  await ben("POST", `/incidents/${id}/acknowledge`);

  await desktop.showsNotifications(0);
});

test("an alert that stays on the screen is withdrawn when its incident resolves", async (t) => {
  const { desktop, api, openIncident } = await signedInApp(t);
  const incident = await openIncident("Payments are failing");
  assert.equal((await desktop.notification(incident.title)).urgency, "NORMAL");

  await api("PATCH", `/incidents/${incident.id}`, { status: "resolved" });

  await desktop.notification(`Resolved: ${incident.title}`);
  await desktop.showsNotifications(0);
});

test("markup in a title or a name stays text in the notification", async (t) => {
  const { desktop, openIncident } = await signedInApp(t, { service: "<b>R&D</b>" });

  await openIncident("<i>Slow</i> & late");

  const { markup } = await desktop.notification("<i>Slow</i> & late");
  assert.equal(
    markup,
    "<b>&lt;i&gt;Slow&lt;/i&gt; &amp; late</b>\nMajor · Affects &lt;b&gt;R&amp;D&lt;/b&gt;",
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
