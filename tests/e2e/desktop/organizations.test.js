// A person in several organizations, of which the window shows one.
import assert from "node:assert/strict";
import { test } from "node:test";
import { apiClient, logIn } from "../support/api.js";
import { startServer } from "../support/server.js";
import { startDesktop } from "./support/desktop.js";
import { ANA, invitationTo, signedInApp, signIn } from "./support/scenes.js";

test("an incident in an organization that the window does not show raises an alert", async (t) => {
  const { server, desktop, app, openIncident } = await signedInApp(t);
  await app.click("Acme");
  await app.click("New organization");
  await app.fill("Name", "Globex");
  await app.click("Create organization");
  await app.sees("What should Belfry watch?");
  await app.click("Globex");
  await app.click("Acme");
  await app.sees("Checkout");
  const globex = await logIn(server.url, ANA, "globex");

  const incident = await globex("POST", "/incidents", { title: "Search is slow" });
  await desktop.notification("[Globex] Search is slow");
  await desktop.screenshot("second-organization");

  await desktop.clickNotification();
  await app.reaches(`/incidents/${incident.id}`);
  await app.sees("Search is slow");
  await app.sees("Globex");

  await openIncident("Payments are failing");
  await desktop.notification("[Acme] Payments are failing");
});

test("being removed from an organization raises one alert, and the others go on", async (t) => {
  const { server, api, desktop, app, openIncident } = await signedInApp(t);
  const { token, host } = await invitationTo(server, "Globex");
  const { member_id } = await api("POST", "/invitations/accept", { token });
  await app.quit();
  const restarted = await desktop.launchApp();
  await host("POST", "/incidents", { title: "Search is slow" });
  await desktop.notification("[Globex] Search is slow");
  await desktop.clickNotification();
  await restarted.sees("Search is slow");

  await host("DELETE", `/members/${member_id}`);

  assert.equal((await desktop.notification("No more alerts from Globex")).urgency, "CRITICAL");
  await restarted.sees("Acme");
  await openIncident("Payments are failing");
  await desktop.notification("Payments are failing");
  assert.equal(desktop.notifications().length, 3);
});

test("leaving one's only organization raises no alert, and a new one is covered", async (t) => {
  const server = await startServer();
  t.after(server.close);
  const { token } = await invitationTo(server, "Globex");
  await apiClient(server.url)("POST", "/auth/register", { ...ANA, invitation_token: token });
  const desktop = await startDesktop(t, { settings: { BELFRY_URL: server.url } });
  const app = await desktop.launchApp();
  await signIn(app);

  await app.click("Team");
  await app.click("Leave");
  await app.click("Leave organization");
  await app.sees("You are not in an organization");
  await app.click("Sign out");
  await signIn(app, "You are not in an organization");
  await app.click("New organization");
  await app.fill("Name", "Acme");
  await app.click("Create organization");
  await app.sees("Live");

  await (await logIn(server.url, ANA))("POST", "/incidents", { title: "Payments are failing" });
  await desktop.notification("Payments are failing");
  assert.equal(desktop.notifications().length, 1);
});
