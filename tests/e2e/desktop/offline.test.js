// A server that cannot be reached: what the person is told, and what happens when it is back.
import assert from "node:assert/strict";
import { test } from "node:test";
import { waitFor } from "../support/wait.js";
import { signedInApp } from "./support/scenes.js";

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

// The one test that waits out a real minute, so it checks both things that take one.
test("a page repeats, a lost server is an alert, and the catch-up is one summary", async (t) => {
  const { link, api, desktop, openIncident } = await signedInApp(t, { linked: true });
  const page = await openIncident("Payments are failing", "critical");
  await desktop.notification(page.title);

  link.cut();
  for (const title of ["Search", "Mail", "Login", "Reports"])
    await openIncident(`${title} is slow`);
  await desktop.notification("Belfry cannot reach the server", 120_000);
  await waitFor("the page to repeat", () =>
    desktop.notifications().some(({ body }) => body.endsWith("Still not acknowledged")),
  );
  await desktop.screenshot("unreachable");
  await api("PATCH", `/incidents/${page.id}`, { status: "resolved" });
  link.mend();

  await desktop.notification("4 incidents need attention, 1 resolved");
  await desktop.showsNotifications(1);
  await desktop.screenshot("catch-up");
  assert.deepEqual(
    desktop
      .notifications()
      .map(({ summary }) => summary)
      .filter((summary) => summary !== page.title),
    ["Belfry cannot reach the server", "4 incidents need attention, 1 resolved"],
  );
});

test("an Acknowledge pressed while offline outlives a restart and is sent once", async (t) => {
  const { link, api, desktop, app, openIncident } = await signedInApp(t, { linked: true });
  const { id, title } = await openIncident("Payments are failing");
  await desktop.notification(title);
  link.cut();

  await desktop.acknowledgeNotification();
  await desktop.notification("Acknowledgement not sent yet");
  await app.quit();
  await desktop.appHasEnded();
  link.mend();
  await desktop.launchApp();

  await waitFor(
    "the acknowledgement",
    async () => (await api("GET", `/incidents/${id}`)).acknowledged_at,
  );
  await openIncident("Later");
  await desktop.notification("Later");
  assert.equal(link.sent().split(`/incidents/${id}/acknowledge`).length - 1, 1);
  assert.equal(desktop.notifications().filter(({ summary }) => summary === title).length, 1);
});
