// Signing up, meeting a limit, paying, lapsing and coming back.
import { fileURLToPath } from "node:url";
import { startHosted } from "../support/hosted.js";
import { mailedLink } from "../support/mail.js";
import { expect, newPerson } from "./fixtures.js";
import { atStripe, standing, subscribe, test } from "./hosted.js";
import { inspect } from "./inspect.js";
import { addMember, register, registerConfirmed, signIn } from "./people.js";
import { button, field, fill, heading, link, region, rows } from "./steps.js";

/** Clicks something that opens a page of Stripe's, and returns that page. */
async function opens(page, control) {
  const [opened] = await Promise.all([page.context().waitForEvent("page"), control.click()]);
  return opened;
}

test("a stranger signs up, meets a limit, pays, lapses and comes back", async ({
  page,
  server,
  target,
}) => {
  const { email, password } = newPerson();
  const plan = region(page, "Current plan");
  await page.goto(server.url);
  await inspect(page, "landing");
  await link(page, "Start for free").first().click();
  await fill(page, { Email: email, Password: password, Organization: "Acme" });
  await button(page, "Create account").click();
  await field(page, "URL").fill(target.url);
  await button(page, "Start monitoring").click();
  await expect(page.getByText("It is checked every 5m")).toBeVisible();

  await link(page, "Pages").click();
  await button(page, "New page").click();
  await expect(page.getByRole("dialog")).toContainText("The Free plan allows 1 status page");
  await inspect(page, "limit");
  await link(page, "See plans").click();
  await expect(rows(page, "Usage").first()).toContainText("1 of 1");
  await button(page, "Yearly").click();
  await expect(region(page, "Plans")).toContainText("$90 a year");
  await inspect(page, "billing-free");
  await button(page, "Monthly").click();

  const sent = page.waitForRequest("**/billing/checkout");
  const checkout = await opens(page, button(page, "Upgrade to Pro"));
  expect((await sent).postDataJSON()).toEqual({ plan_id: "pro_monthly" });
  await expect(checkout).toHaveURL(await link(page, "Open payment page").getAttribute("href"));
  await inspect(page, "checkout");
  await button(checkout, "Pay").click();
  await expect(checkout).toHaveURL(/billing\/success/);
  await inspect(checkout, "paid");
  await checkout.close();
  await expect(page.getByText("Subscription activated")).toBeVisible();
  await expect(plan).toContainText("Renews on");
  await inspect(page, "billing-active");

  await link(page, "Pages").click();
  await button(page, "New page").click();
  await field(page, "Title").fill("Internal");
  await button(page, "Create page").click();
  await expect(rows(page, "Pages")).toHaveCount(2);

  const { id } = await atStripe(server);
  await server.stripe.control("POST", `/subscriptions/${id}`, { status: "past_due" });
  await expect(page.getByText("The last payment failed")).toBeVisible();
  await server.stripe.control("POST", `/subscriptions/${id}`, { status: "canceled" });
  await expect(rows(page, "Pages").last()).toContainText("Paused: The Free plan allows");
  await inspect(page, "pages-paused");

  await link(page, "See plans").click();
  await expect(plan).toContainText("Expired");
  await expect(rows(page, "Usage").first()).toContainText("Over the limit");
  await button(await opens(page, button(page, "Upgrade to Pro")), "Pay").click();
  await expect(page.getByText("Subscription activated")).toBeVisible();
  await link(page, "Pages").click();
  await expect(rows(page, "Pages").last().getByRole("link", { name: "/internal" })).toBeVisible();
});

test("the banner about an unconfirmed address goes once the mailed link is used", async ({
  page,
  context,
  server,
  api,
}) => {
  const { user } = await api("GET", "/auth/me");
  await page.goto("#/subscribers");
  await button(page, "Resend").click();
  await expect(page.getByText("Another link is on its way")).toBeVisible();

  const mail = await context.newPage();
  await mail.goto(await mailedLink(server, user.email, "/account/verify"));
  await inspect(mail, "verify");
  await mail.getByRole("button").click();
  await expect(mail.getByRole("heading")).toContainText(/confirmed/i);
  await page.evaluate(() => window.dispatchEvent(new Event("focus")));
  await expect(button(page, "Resend")).toHaveCount(0);
});

test("the monitor form works on Free, warns of a full service, and offers what it is refused", async ({
  page,
  api,
  target,
}) => {
  const service = await api("POST", "/services", { name: "API" });
  await page.goto(`#/monitors/new/${service.id}`);
  await expect(field(page, "Interval")).toHaveValue("5m");
  await fill(page, { URL: target.url, Interval: "1m" });
  await button(page, "Create monitor").click();
  await expect(page.getByRole("alert")).toContainText("Upgrade to Pro");
  await expect(link(page.getByRole("alert"), "See plans")).toBeVisible();
  await field(page, "Interval").fill("5m");
  await button(page, "Create monitor").click();
  await expect(button(page, "Check now")).toBeVisible();

  await page.goto(`#/monitors/new/${service.id}`);
  await expect(page.getByText("allows 1 monitor per service")).toBeVisible();
  await inspect(page, "monitor-limit");
  for (const [screen, create, rule] of [
    ["Channels", "New channel", "does not include webhook and chat channels"],
    ["Schedules", "New schedule", "does not include on-call schedules"],
    ["Escalation", "New policy", "does not include on-call schedules"],
    ["API keys", "New API key", "does not include API keys"],
    ["Probes", "New probe", "does not include private probes"],
    ["Team", "Invite", "allows 1 member"],
  ]) {
    await link(page, screen).click();
    await button(page, create).click();
    await expect(page.getByRole("dialog")).toContainText(rule);
    await button(page, "Not now").click();
  }
  await page.goto(`#/pages/${service.status_page_id}/access`);
  await field(page, "Members only").check();
  for (const [tab, feature] of [
    ["Access", "password-protected and members-only pages"],
    ["Branding", "branding and custom CSS"],
    ["Domain", "custom domains"],
    ["Share", "the SLA badge"],
  ]) {
    await button(page, tab).click();
    await expect(page.getByText(`does not include ${feature}`)).toBeVisible();
  }
  await link(page, "Incidents").click();
  await expect(page.getByText("shows 30 days of history")).toBeVisible();
});

test("a plan is changed in place, cancelled, reactivated and ended", async ({
  page,
  server,
  api,
  target,
}) => {
  await subscribe(server, api, "pro_monthly");
  const plan = region(page, "Current plan");
  const dialog = page.getByRole("alertdialog");
  await page.goto("#/billing");
  await button(page, "Yearly").click();
  await button(page, "Upgrade to Team").click();
  await expect(dialog).toContainText("prorated");
  await button(page, "Change plan").click();
  await expect(plan).toContainText("$290 a year");

  const { id: service_id } = await api("POST", "/services", { name: "API" });
  for (const name of ["First", "Second"]) {
    await api("POST", "/monitors", { service_id, name, url: target.url, interval_seconds: 30 });
  }
  await button(page, "Downgrade to Pro").click();
  await expect(dialog).toContainText("at most every 1m");
  await button(page, "Cancel").click();

  await button(page, "Cancel subscription").click();
  await expect(dialog).toContainText("Room for 1 monitor per service");
  await field(page, "Reason").fill("Too quiet");
  await inspect(page, "cancel");
  await button(dialog, "Cancel subscription").click();
  await expect(plan).toContainText("You keep Team until");
  await button(page, "Reactivate").click();
  await expect(plan).toContainText("Renews on");

  await button(page, "Downgrade to Free").click();
  await field(page, "End it now instead").check();
  await button(page, "End subscription now").click();
  await expect(plan).toContainText("Team ended on");
  await link(page, "Monitors").click();
  await expect(rows(page, "Monitors")).toContainText([
    "Every 5m on this plan (set to 30s)",
    "Paused: The Free plan allows 1 monitor per service",
  ]);
  await inspect(page, "monitors-paused");
});

test("an outage at Stripe is explained, and a bank payment is waited for", async ({
  page,
  server,
  api,
}) => {
  const { control } = server.stripe;
  await page.goto("#/billing");
  await control("POST", "/outage", { mode: "error" });
  try {
    await button(page, "Upgrade to Pro").click();
    await expect(page.getByRole("alert")).toContainText("Stripe");
    await inspect(page, "stripe-outage");
  } finally {
    await control("POST", "/outage", { mode: "off" });
  }

  const checkout = await opens(page, button(page, "Try again"));
  await checkout.getByText("Cancel", { exact: true }).click();
  await expect(checkout).toHaveURL(/billing\/cancelled/);
  await inspect(checkout, "not-paid");
  await checkout.close();

  const { id } = (await control("GET", "/state")).sessions.at(-1);
  await control("POST", `/sessions/${id}/complete`, { outcome: "unpaid" });
  await expect(region(page, "Current plan")).toContainText("Payment pending");
  await expect(button(page, "Upgrade to Pro")).toHaveCount(0);
  await control("POST", `/sessions/${id}/settle`, { paid: true });
  await expect(page.getByText("Subscription activated")).toBeVisible();
  expect((await api("GET", "/billing/subscription")).plan).toBe("pro");
});

test("a failed payment leads from any screen to the portal", async ({ page, server, api }) => {
  await subscribe(server, api, "pro_monthly");
  const { id } = await atStripe(server);
  await server.stripe.control("POST", `/subscriptions/${id}`, { status: "past_due" });
  await standing(api, "past_due");
  await page.goto("#/incidents");
  await expect(link(page, "Fix payment")).toBeVisible();
  await inspect(page, "past-due-banner");
  await link(page, "Fix payment").click();
  const portal = await opens(page, button(page, "Update payment method"));
  await expect(portal).toHaveURL(await link(page, "Open the billing portal").getAttribute("href"));
  await inspect(page, "billing-past-due");
  await server.stripe.control("POST", `/subscriptions/${id}`, { status: "active" });
  await expect(region(page, "Current plan")).toContainText("Active");
});

test("an admin whom a downgrade pauses is told why, and can pay their way back", async ({
  page,
  server,
}) => {
  const owner = await registerConfirmed(server, { org_name: "Acme" });
  await subscribe(server, owner.api, "pro_monthly");
  await page.goto("#/incidents");
  await signIn(page, await addMember(server, owner.api, "Bo", "admin"));
  await expect(heading(page, "Incidents")).toBeVisible();

  await owner.api("POST", "/billing/cancel", { immediate: true });
  await expect(heading(page, "Your access is paused")).toBeVisible();
  await expect(link(page, "Monitors")).toHaveCount(0);
  await inspect(page, "paused");
  await link(page, "View team").click();
  await expect(rows(page, "Members").last()).toContainText("Paused");
  await link(page, "Billing").click();
  await button(await opens(page, button(page, "Upgrade to Pro")), "Pay").click();
  await expect(link(page, "Monitors")).toBeVisible();
});

test("a member reads the plans and is sent to an admin", async ({ page, server }) => {
  const owner = await registerConfirmed(server, { org_name: "Acme" });
  await subscribe(server, owner.api, "pro_monthly");
  await page.goto("#/incidents");
  await signIn(page, await addMember(server, owner.api, "Bo", "member"));
  await expect(page.getByText("Ask an admin to change the plan")).toBeVisible();
  await link(page, "Billing").click();
  await expect(region(page, "Plans")).toContainText("$29 a month");
  await expect(page.getByRole("main").getByRole("button")).toHaveText(["Monthly", "Yearly"]);
  await expect(link(page, "Operator")).toHaveCount(0);
});

test("the operator sees subscriptions and revenue", async ({ page, server, api }) => {
  await api("PATCH", "/settings", { name: "Initech" });
  await subscribe(server, api, "team_yearly");
  await server.admin("operator", (await api("GET", "/auth/me")).user.email);
  const { mrr_cents } = await api("GET", "/admin/subscriptions");
  await page.goto("");
  await link(page, "Operator").click();
  await expect(rows(page, "Subscriptions").filter({ hasText: "Initech" })).toContainText("$24.16");
  await expect(page.getByRole("definition").first()).toHaveText(`$${(mrr_cents / 100).toFixed(2)}`);
  await inspect(page, "operator");
});

test("an operator's own plan shows its set-up fee until that is paid", async ({ page }) => {
  const server = await startHosted({
    BELFRY_PLANS_FILE: fileURLToPath(new URL("plans.toml", import.meta.url)),
    STRIPE_PRO_SETUP_PRICE_ID: "price_setup",
  });
  try {
    const owner = await register(server, { org_name: "Acme" });
    await page.goto(`${server.url}/app/#/billing?organization=${owner.organization.slug}`);
    await signIn(page, owner);
    await expect(region(page, "Plans")).toContainText("one-time set-up fee of $495");
    await inspect(page, "billing-fee");
    const checkout = await opens(page, button(page, "Upgrade to Managed"));
    await expect(page.getByRole("dialog")).toContainText("$9 a month, plus $495 once");
    await button(checkout, "Pay").click();
    await expect(page.getByText("Subscription activated")).toBeVisible();
    await expect(region(page, "Plans")).not.toContainText("set-up fee");
  } finally {
    await server.close();
  }
});
