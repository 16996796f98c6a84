// Where the sign-in is kept, and where it must never be.
import assert from "node:assert/strict";
import { test } from "node:test";
import { apiClient } from "../support/api.js";
import { ANA, signedInApp, signIn } from "./support/scenes.js";

/** The part that all access tokens share, so that it also finds the one the app holds. */
const jwtHeader = (token) => token.split(".")[0];

test("the token is in the keychain and in no file, and signing out removes it", async (t) => {
  const { server, desktop, app } = await signedInApp(t);
  const first = await desktop.keychainSecret(server.url);
  await app.quit();
  const restarted = await desktop.launchApp();
  await restarted.sees("Live");

  const rotated = await desktop.keychainSecret(server.url);
  assert.notEqual(rotated, first);
  const renew = () => apiClient(server.url)("POST", "/auth/refresh", { refresh_token: rotated });
  const { access_token } = await renew();
  for (const secret of [first, rotated, jwtHeader(access_token), ANA.password]) {
    assert.deepEqual(await desktop.filesHolding(secret), []);
  }
  assert.notDeepEqual(await desktop.filesHolding(server.url), [], "the search finds what is there");

  await restarted.click("Sign out");
  await restarted.sees("Sign in to Belfry");
  assert.equal(await desktop.keychainSecret(server.url), "");
  await assert.rejects(renew, /401/);
});

test("the web view gets no token, even by signing in itself", async (t) => {
  const { server, desktop, app } = await signedInApp(t);

  const reply = await app.request("POST", "/auth/login", {
    bytes: Buffer.from(JSON.stringify(ANA)),
  });

  assert.equal(reply.status, 200);
  const held = await app.evaluate(() =>
    JSON.stringify([
      { ...localStorage },
      { ...sessionStorage },
      document.cookie,
      document.body.outerHTML,
    ]),
  );
  assert.ok(held.includes(ANA.email), "the search finds what is there");
  const { access_token } = await apiClient(server.url)("POST", "/auth/login", ANA);
  for (const secret of [await desktop.keychainSecret(server.url), jwtHeader(access_token)]) {
    assert.ok(!(JSON.stringify(reply) + held).includes(secret));
  }
});

test("a keychain that is locked at login is an alert, and signing in still works", async (t) => {
  const { desktop, app, openIncident } = await signedInApp(t);
  await app.quit();
  await desktop.lockKeychain();

  await desktop.startApp("--background");
  await desktop.notification("Signed out of Belfry");
  await desktop.launchAgain("--quit");
  await desktop.showsNotifications(0);

  const restarted = await desktop.launchApp();
  await restarted.sees("no keychain");
  await signIn(restarted);
  await openIncident("Payments are failing");
  await desktop.notification("Payments are failing");
});

test("with no keychain the app says so, works, and forgets the sign-in when it quits", async (t) => {
  const { desktop, app, openIncident } = await signedInApp(t, { keychain: false });
  await app.sees("no keychain");

  await openIncident("Payments are failing");
  await desktop.notification("Payments are failing");

  await app.quit();
  const restarted = await desktop.launchApp();
  await restarted.sees("Sign in to Belfry");
  await restarted.sees("no keychain");
});

test("a sign-in that ended while the app was off leads to an alert and the sign-in form", async (t) => {
  const { server, desktop, app } = await signedInApp(t);
  await app.quit();
  const refresh_token = await desktop.keychainSecret(server.url);
  await apiClient(server.url)("POST", "/auth/logout", { refresh_token });

  const restarted = await desktop.launchApp();

  await desktop.notification("Signed out of Belfry");
  await restarted.sees("Sign in to Belfry");
  assert.equal(await desktop.keychainSecret(server.url), "");
});
