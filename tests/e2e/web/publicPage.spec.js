// A status page in a visitor's browser.
import { mailedLink } from "../support/mail.js";
import { expect } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { addPast, addTrouble, svgUrl, test } from "./publicScene.js";
import { button, field, heading, link } from "./steps.js";

const REFRESH_MS = 20_000;
const group = (page, name) => page.locator("summary", { hasText: name });
// The first of two, should the incident have run over midnight.
const badDay = (page) => page.getByRole("group", { name: /Major outage/ }).first();

test("each kind of page passes axe in both themes and fits a phone", async ({
  page,
  api,
  site,
  server,
}) => {
  const scene = await addPast(api);
  const { planned } = await addTrouble(api, scene);
  const visit = async (name, address) => {
    await page.goto(address);
    await inspect(page, `public-${name}`);
  };
  await visit("overview", site.url);
  await visit("postmortem", `${site.url}/incident/${scene.past.id}`);
  await visit("maintenance", `${site.url}/maintenance/${planned.id}`);
  await visit("history", `${site.url}/history`);
  await visit("embed", `${site.url}/embed`);

  await page.goto(`${site.url}/subscribe`);
  await page.getByText("Only certain services").click();
  await page.getByLabel("Checkout").check();
  await field(page, "Email address").fill("reader@example.com");
  await inspect(page, "public-subscribe");
  await button(page, "Subscribe").click();
  await visit("confirm", await mailedLink(server, "reader@example.com", "/confirm/"));
  await button(page, "Confirm subscription").click();
  await expect(heading(page, "You are subscribed")).toBeVisible();
  await api("POST", "/incidents", { title: "For everybody" });
  await visit("preferences", await mailedLink(server, "reader@example.com", "/preferences/"));
  await expect(page.getByLabel("Checkout")).toBeChecked();

  await api("PATCH", site.path, { language: "de" });
  await api("PATCH", `${site.path}/branding`, {
    logo: svgUrl('<text y="32" font-size="30">Acme</text>'),
    accent_color: "#ffd400",
    header_color: "#ffd400",
  });
  await visit("branded", site.url);
  await api("PATCH", site.path, { language: "ja", members_only: true });
  await visit("members", site.url);
});

test("a day's incidents show on hover and on focus, and Escape hides them", async ({
  page,
  api,
  site,
}) => {
  await addPast(api);
  await page.goto(site.url);
  const incident = link(badDay(page), "Cards were declined");
  await expect(incident).toBeHidden();
  await badDay(page).hover();
  await incident.hover();
  await page.keyboard.press("Escape");
  await expect(incident).toBeHidden();

  await page.mouse.move(0, 0);
  await group(page, "Storefront").focus();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await expect(incident).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(heading(page, "Post-mortem")).toBeVisible();
});

test.describe("on a phone without JavaScript", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, javaScriptEnabled: false });

  test("groups fold, a day opens by touch, and times are the page's", async ({
    page,
    api,
    site,
  }) => {
    await addPast(api);
    await api("PATCH", site.path, { time_zone: "Asia/Tokyo" });
    await page.goto(site.url);
    await group(page, "Developers").tap();
    await expect(page.getByText("REST API")).toBeHidden();
    await expect(group(page, "Developers").getByText("Operational")).toBeVisible();
    await badDay(page).tap();
    await expect(badDay(page).locator(".tip")).toBeInViewport({ ratio: 0.99 });
    await link(badDay(page), "Cards were declined").tap();
    await expect(heading(page, "Post-mortem")).toBeVisible();
    await expect(page.locator("time").first()).toContainText("JST");
  });
});

test.describe("in New York", () => {
  test.use({ timezoneId: "America/New_York" });

  test("times are the visitor's", async ({ page, api, site }) => {
    const times = { starts_at: "2099-01-15T03:00:00Z", ends_at: "2099-01-15T04:00:00Z" };
    await api("POST", "/maintenances", { title: "Upgrade", ...times });
    await page.goto(site.url);
    await expect(page.locator("time").first()).toHaveText("Jan 14, 2099, 10:00 PM EST");
    await api("PATCH", site.path, { language: "de" });
    await page.reload();
    await expect(page.locator("time").first()).toHaveText("14. Jan. 2099, 22:00 GMT-5");
  });
});

test("an open page follows changes, says when it cannot, and obeys a new lock", async ({
  page,
  api,
  site,
}) => {
  const scene = await addPast(api);
  await page.clock.install();
  await page.goto(site.url);
  await group(page, "Developers").click();
  await addTrouble(api, scene);
  await page.clock.fastForward(REFRESH_MS);
  await expect(heading(page, "Minor Service Outage")).toBeVisible();
  await expect(page).toHaveTitle("Acme: Minor Service Outage");
  await expect(page.getByText("REST API")).toBeHidden();
  await expect(group(page, "Developers")).toBeFocused();

  await page.route(site.url, (route) => route.abort());
  await page.clock.fastForward(REFRESH_MS);
  await expect(page.getByRole("status")).toContainText(/may be out of date.* as of \w+ \d+, \d{4}/);
  await page.unroute(site.url);
  await page.clock.fastForward(REFRESH_MS);
  await expect(page.getByRole("status")).toBeHidden();

  await api("PATCH", site.path, { password: "open sesame" });
  await page.clock.fastForward(REFRESH_MS);
  await expect(heading(page, "This page needs a password")).toBeVisible();
});

// In a page of its own, since the usual one fails a test on the violations that this one provokes.
test("a hostile logo and style sheet run nothing and load nothing", async ({
  context,
  api,
  site,
  target,
}) => {
  const script = "document.documentElement.id = 'ran'";
  await api("PATCH", `${site.path}/branding`, {
    logo: svgUrl(`<script>${script}</script><image href="${target.url}logo" onerror="${script}"/>`),
    custom_css: `@import "${target.url}sheet";
      h1 { background-image: url(${target.url}image); rotate: 1deg }
      </style><script>${script}</script><\uffff/style><img src="${target.url}tag">`,
  });
  const page = await context.newPage();
  await page.goto(site.url);
  await expect(page.locator("h1")).toHaveCSS("rotate", "1deg");
  await expect(page.locator("#ran, img:not(.brand img)")).toHaveCount(0);
  await page.goto(`${site.url}/assets/logo`);
  await expect(page.locator("svg:not(#ran)")).toHaveCount(1);
  expect(target.requests).toEqual([]);
});
