// The ways into an account and out of it, which all pass through the app's handling of tokens.
import assert from "node:assert/strict";
import { test } from "node:test";
import { mailedLink } from "../support/mail.js";
import { startServer } from "../support/server.js";
import { totpCode } from "../support/totp.js";
import { startDesktop } from "./support/desktop.js";
import { ANA, invitationTo, signedInApp } from "./support/scenes.js";

test("signing in asks for the second factor, and says when a code is wrong", async (t) => {
  const { server, api, desktop, app } = await signedInApp(t);
  await app.click("Sign out");
  const { secret } = await api("POST", "/account/totp", { password: ANA.password });
  const { recovery_codes } = await api("POST", "/account/totp/enable", { code: totpCode(secret) });

  await app.fill("Email", ANA.email);
  await app.fill("Password", ANA.password);
  await app.click("Sign in");
  await app.fill("Code", "not-a-code");
  await app.click("Sign in");
  await app.sees("This code is wrong");
  assert.equal(await desktop.keychainSecret(server.url), "");

  await app.fill("Code", recovery_codes[0]);
  await app.click("Sign in");
  await app.sees("Live");
  assert.notEqual(await desktop.keychainSecret(server.url), "");
});

test("an invited person creates an account and gets that organization's alerts", async (t) => {
  const server = await startServer();
  t.after(server.close);
  const { token, host } = await invitationTo(server, "Globex");
  const desktop = await startDesktop(t, { settings: { BELFRY_URL: server.url } });
  const app = await desktop.launchApp();
  await app.sees("Sign in to Belfry");

  await app.evaluate((route) => location.assign(route), `#/join/${token}`);
  await app.sees("Join Globex");
  await app.fill("Password", ANA.password);
  await app.click("Create account and join");

  await host("POST", "/incidents", { title: "Search is slow" });
  await desktop.notification("Search is slow");
  await app.sees("Live");
});

test("a link to reset the password can be asked for while signed out", async (t) => {
  const { server, app } = await signedInApp(t);
  await app.click("Sign out");

  await app.click("Forgot your password?");
  await app.fill("Email", ANA.email);
  await app.click("Send link");

  await app.sees("on its way");
  assert.ok((await mailedLink(server, ANA.email, "reset")).startsWith(server.url));
});

test("the app is named in the list of devices, and revoking it there signs it out", async (t) => {
  const { server, api, desktop, app } = await signedInApp(t);
  const device = (await api("GET", "/account/devices")).items.find((each) => !each.is_current);
  assert.match(device.user_agent, /^Belfry Desktop\/\d+\.\d+\.\d+ \(Linux\)$/);
  await app.click("Account");
  await app.sees("Belfry desktop app on Linux");

  await api("DELETE", `/account/devices/${device.id}`);

  await desktop.notification("Signed out of Belfry");
  await app.sees("Sign in to Belfry");
  assert.equal(await desktop.keychainSecret(server.url), "");
});

test("deleting the account signs out, empties the keychain and raises no alert", async (t) => {
  const { server, desktop, app } = await signedInApp(t);

  await app.click("Account");
  await app.click("Delete");
  await app.fill("Password", ANA.password);
  await app.click("Delete account");

  await app.sees("Sign in to Belfry");
  assert.equal(await desktop.keychainSecret(server.url), "");
  assert.deepEqual(desktop.notifications(), []);
});
