// Paying for a plan on a hosted server, with the Stripe stand-in and a real browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import { chromium } from "@playwright/test";
import { apiClient } from "../support/api.js";
import { startHosted } from "../support/hosted.js";
import { mailedLink } from "../support/mail.js";
import { waitFor } from "../support/wait.js";
import webConfig from "../web/playwright.config.js";
import { startDesktop } from "./support/desktop.js";
import { ANA, BEN, signedInApp, signIn } from "./support/scenes.js";

test("a plan's limit leads through Upgrade and a payment in the browser to the limit lifted", async (t) => {
  const { server, api, desktop, app } = await signedInApp(t, { start: startHosted });
  await assert.rejects(api("POST", "/pages", { title: "Partners" }), /403.*plan_limit/);

  await app.click("Pages");
  await app.sees("Default");
  await app.click("New page");
  await app.sees("Your plan has no room for this");
  await desktop.screenshot("plan-limit");
  await app.click("See plans");
  await app.sees("Upgrade to Pro");
  await desktop.screenshot("billing");
  await app.click("Upgrade to Pro");
  await app.sees("Waiting for your payment");
  await desktop.screenshot("checkout");

  const link = await desktop.openedLink();
  assert.equal(new URL(link).origin, server.stripe.url);
  const browser = await chromium.launch(webConfig.use.launchOptions);
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(link);
  await page.getByText("Total: $9.00").waitFor();
  await page.getByRole("button", { name: "Pay" }).click();
  await page.waitForURL(`${server.url}/api/v1/billing/success*`);

  await app.sees("Subscription activated");
  await desktop.screenshot("subscription-activated");
  await app.click("Pages");
  await app.click("New page");
  await app.fill("Title", "Partners");
  await app.click("Create page");
  await app.sees("/p/acme/partners");
  assert.equal((await api("GET", "/pages")).items.length, 2);
});

test("a member for whom a downgrade leaves no room is told, and stays signed in", async (t) => {
  const server = await startHosted();
  t.after(server.close);
  const anyone = apiClient(server.url);
  const mailedToken = async ({ email }, part) =>
    (await mailedLink(server, email, part)).split("/").at(-1);
  const { access_token } = await anyone("POST", "/auth/register", { ...BEN, org_name: "Globex" });
  const owner = apiClient(server.url, access_token);
  await anyone("POST", "/auth/verify-email", { token: await mailedToken(BEN, "verify") });
  await owner("POST", "/billing/checkout", { plan_id: "pro_monthly" });
  const [session] = (await server.stripe.control("GET", "/state")).sessions;
  await server.stripe.control("POST", `/sessions/${session.id}/complete`, {});
  await waitFor("Pro", async () => (await owner("GET", "/billing/subscription")).plan === "pro");
  await owner("POST", "/invitations", { email: ANA.email, role: "member" });
  const invitation_token = await mailedToken(ANA, "join");
  await anyone("POST", "/auth/register", { ...ANA, invitation_token });
  const desktop = await startDesktop(t, { settings: { BELFRY_URL: server.url } });
  const app = await desktop.launchApp();
  await signIn(app);

  await owner("POST", "/billing/cancel", { immediate: true });

  assert.match((await desktop.notification("No more alerts from Globex")).body, /Free plan/);
  await app.sees("Your access is paused");
  assert.notEqual(await desktop.keychainSecret(server.url), "");
  assert.equal(desktop.notifications().length, 1);
});
