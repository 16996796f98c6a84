// Single sign-on from the app, through a real browser and a real OpenID provider.
import assert from "node:assert/strict";
import { test } from "node:test";
import { chromium } from "@playwright/test";
import { apiClient } from "../support/api.js";
import { answerProvider, PROVIDER, startWithProvider } from "../support/provider.js";
import { totpCode } from "../support/totp.js";
import webConfig from "../web/playwright.config.js";
import { startDesktop } from "./support/desktop.js";
import { ANA } from "./support/scenes.js";

test("single sign-on is cancelled, refused, and then ends in the keychain after a second factor", async (t) => {
  const server = await startWithProvider({ BELFRY_OPEN_SIGNUP: "false" });
  t.after(server.close);
  const account = await apiClient(server.url)("POST", "/auth/register", {
    ...ANA,
    org_name: "Acme",
  });
  const api = apiClient(server.url, account.access_token);
  const { secret } = await api("POST", "/account/totp", { password: ANA.password });
  const { recovery_codes } = await api("POST", "/account/totp/enable", { code: totpCode(secret) });
  const browser = await chromium.launch(webConfig.use.launchOptions);
  t.after(() => browser.close());
  const page = await browser.newPage();
  const desktop = await startDesktop(t);
  const app = await desktop.launchApp();
  async function begin() {
    await app.click(`Continue with ${PROVIDER}`);
    await app.sees("Continue in your browser");
    return desktop.openedLink();
  }
  async function answer(email) {
    await page.goto(await begin());
    await answerProvider(page, email);
    await page.getByText("You can return to Belfry").waitFor();
  }

  await app.fill("Server", server.url);
  await app.fill("Email", "a");
  await app.sees(`Continue with ${PROVIDER}`);
  await desktop.screenshot("sso-offered");
  await begin();
  await desktop.screenshot("sso-waiting");
  await app.click("Cancel");

  await answer(null);
  await app.sees(new URL(page.url()).searchParams.get("error"));
  assert.equal(await desktop.keychainSecret(server.url), "");

  await answer(ANA.email);
  await app.fill("Code", "not a code");
  await app.click("Sign in");
  await app.sees("This code is wrong");
  await app.fill("Code", recovery_codes[0]);
  await app.click("Sign in");
  await app.sees("Live");
  assert.notEqual(await desktop.keychainSecret(server.url), "");
});
