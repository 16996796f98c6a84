// The app as a way of contact: pages meant for this person, and the server knowing that it watches.
import assert from "node:assert/strict";
import { test } from "node:test";
import { waitFor } from "../support/wait.js";
import { signedInApp } from "./support/scenes.js";

/** The time of day on the test desktop's clock, so many hours from now. */
const clockIn = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString().slice(11, 16);

test("quiet hours let a page through, and keep an ordinary alert until they end", async (t) => {
  const { desktop, app, openIncident } = await signedInApp(t);
  const setQuietHours = (quietHours) => app.invoke("change_preference", { change: { quietHours } });
  await setQuietHours({ from: clockIn(-1), until: clockIn(1) });

  await openIncident("Search is slow", "major");
  await openIncident("Payments are failing", "critical");

  assert.match((await desktop.notification("Payments are failing")).body, /^Paging you/);
  assert.match((await desktop.sounds())[0], /alarm\.wav$/);
  assert.equal(desktop.notifications().length, 1);

  await setQuietHours(null);
  await desktop.notification("Search is slow");
});

test("the server knows whether the app is watching", async (t) => {
  const { link, api, desktop } = await signedInApp(t, { linked: true });
  const serverSees = (isConnected) =>
    waitFor(
      `the server to see connected: ${isConnected}`,
      async () => (await api("GET", "/contact")).is_desktop_connected === isConnected,
    );
  await serverSees(true);

  link.cut();
  await serverSees(false);
  link.mend();
  await serverSees(true);

  await desktop.launchAgain("--quit");
  await serverSees(false);
});
