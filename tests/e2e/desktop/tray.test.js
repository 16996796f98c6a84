// The tray icon and its menu, in a real panel.
import assert from "node:assert/strict";
import { test } from "node:test";
import { waitFor } from "../support/wait.js";
import { signedInApp, teammate } from "./support/scenes.js";

test("the tray shows the worst state, opens an incident, mutes and quits", async (t) => {
  const { server, api, desktop, app, openIncident } = await signedInApp(t, { panel: true });
  const { tray } = desktop;
  await tray.showsIcon("ok");
  await desktop.closeWindow();
  assert.deepEqual(await desktop.taskbar(), []);

  const slow = await openIncident("R&D is slow", "minor");
  await tray.showsIcon("degraded");
  await api("PATCH", `/incidents/${slow.id}`, { service_status: "major_outage" });
  await tray.showsIcon("major");

  await tray.choose("R&D is slow", desktop.visibleWindow);
  await app.reaches(`/incidents/${slow.id}`);

  await app.click("Account");
  await app.sees("Alerts on this computer");
  await tray.choose(
    "Mute for 2 hours",
    async () => (await app.invoke("preferences", {})).mutedUntil,
  );
  await tray.lists("Muted until");
  await app.click("Unmute");
  await tray.lists("Mute for 30 minutes");

  await server.stop();
  await tray.showsIcon("offline");
  await tray.lists("Not connected");
  await tray.choose("Quit", async () => !(await desktop.appIsRunning()));
});

test("started at login with no tray, the app alerts and waits in the taskbar", async (t) => {
  const { desktop, app, openIncident } = await signedInApp(t);
  await app.quit();

  await desktop.startApp("--background");
  await openIncident("Payments are failing");

  await desktop.notification("Payments are failing");
  await waitFor("a place in the taskbar", async () => (await desktop.taskbar()).length === 1);
  await waitFor("the window to be out of the way", async () => !(await desktop.visibleWindow()));
});

test("the tray says who is on call", async (t) => {
  const { server, api, desktop } = await signedInApp(t, { panel: true });
  const ben = await teammate(server, api);
  const layersFor = async (person) => {
    const [{ member_id }] = (await person("GET", "/auth/me")).organizations;
    return [{ member_ids: [member_id], rotation: "weekly", starts_at: "2020-01-06T09:00" }];
  };

  const { id } = await api("POST", "/schedules", {
    name: "Primary",
    time_zone: "UTC",
    layers: await layersFor(ben),
  });
  await desktop.tray.lists("Ben is on call for Primary");

  await api("PATCH", `/schedules/${id}`, { layers: await layersFor(api) });
  await desktop.tray.lists("You are on call for Primary");
});
