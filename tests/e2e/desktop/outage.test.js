// The product's main job, through the real app, server, keychain and notification service.
import assert from "node:assert/strict";
import { test } from "node:test";
import { logIn } from "../support/api.js";
import { startServer } from "../support/server.js";
import { startTarget } from "../support/target.js";
import { waitFor } from "../support/wait.js";
import { startDesktop } from "./support/desktop.js";
import { ANA } from "./support/scenes.js";

test("an outage reaches the desktop and the public page, and the sign-in outlives a restart", async (t) => {
  const server = await startServer();
  t.after(server.close);
  const target = await startTarget();
  t.after(target.close);
  const desktop = await startDesktop(t);
  let app = await desktop.launchApp();

  await app.click("Create an account");
  await app.fill("Server", server.url.replace("http://", ""));
  await app.fill("Email", ANA.email);
  await app.fill("Password", ANA.password);
  await app.fill("Organization", "Acme");
  await app.fill("Your name", "Ana");
  await desktop.screenshot("register");
  await app.click("Create account");

  await app.fill("URL", target.url);
  await app.fill("Service name", "Checkout");
  await app.click("Start monitoring");
  await app.click("Edit monitor");
  await app.fill("Interval", "2s");
  await app.fill("Timeout", "2s");
  await app.click("Save");
  await app.sees("Check now");
  await app.click("Dashboard");
  await app.sees("All systems operational");

  const api = await logIn(server.url, ANA);
  const [page] = (await api("GET", "/pages")).items;
  const publicPageShows = (text) =>
    waitFor(`the public page to show "${text}"`, async () => {
      const html = await (await fetch(page.url)).text();
      return html.toLowerCase().includes(text.toLowerCase());
    });

  target.break();
  const incident = await waitFor(
    "an incident",
    async () => (await api("GET", "/incidents")).items[0],
  );
  const opened = await desktop.notification(incident.title);
  assert.match(opened.body, /Checkout.*503/s);
  await app.sees(incident.title);
  await app.sees("Nobody has this yet");
  await desktop.screenshot("outage");

  await desktop.clickNotification();
  await app.reaches(`/incidents/${incident.id}`);
  await app.sees("Cause");
  await app.click("Acknowledge");
  await app.sees("Acknowledged by Ana");
  await publicPageShows(incident.title);
  await publicPageShows("Major outage");

  target.mend();
  await desktop.notification(`Resolved: ${incident.title}`);
  await app.sees("Lasted");
  await publicPageShows("All systems operational");
  await desktop.screenshot("resolved");
  // On a slow machine the first may have been repeated.
  assert.equal(new Set(desktop.notifications().map(({ summary }) => summary)).size, 2);

  await app.quit();
  app = await desktop.launchApp();
  await app.sees(ANA.email);
  await app.sees("All systems operational");
  await app.sees("Live");
});
