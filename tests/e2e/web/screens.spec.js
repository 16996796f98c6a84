// What must hold on every screen: markup stays text, axe finds nothing, and a phone fits it.

import { waitFor } from "../support/wait.js";
import { expect, test } from "./fixtures.js";
import { expectAccessible } from "./inspect.js";
import { button, choose, connection, field, heading, inHours, link, watch } from "./steps.js";

const MARKUP = '<img src=x class="injected"><b>Bold</b>';

/** Fills the organization, with markup in every name. Returns the screens that show some. */
async function populate(api, target) {
  target.break();
  const { service, monitor } = await watch(api, target, MARKUP);
  const incident = await waitFor(
    "an incident",
    async () => (await api("GET", "/incidents")).items[0],
  );
  await api("PATCH", `/services/${service.id}`, { group_name: MARKUP, description: MARKUP });
  await api("POST", `/incidents/${incident.id}/updates`, { body: MARKUP, status: "identified" });
  await api("POST", "/incidents", { title: MARKUP, status: "resolved" });
  await api("POST", "/incidents", {
    title: "x".repeat(200),
    status: "monitoring",
    is_public: false,
  });
  const second = await api("POST", "/pages", { title: MARKUP, is_public: false });
  await api("POST", "/incident-templates", { name: MARKUP, body: MARKUP });
  await api("POST", "/maintenances", {
    title: MARKUP,
    status_page_id: second.id,
    starts_at: inHours(-1),
    ends_at: inHours(1),
    repeat: "daily",
  });
  await api("POST", "/subscribers", { email: "bo@example.com" });
  const channel = await api("POST", "/channels", {
    kind: "webhook",
    name: MARKUP,
    url: target.url,
  });
  const me = (await api("GET", "/auth/me")).organization.member_id;
  const limits = [{ weekdays: ["mon", "tue", "sat"], from: "09:00", until: "17:00" }];
  const schedule = await api("POST", "/schedules", {
    name: MARKUP,
    layers: [
      { name: MARKUP, member_ids: [me], rotation: "daily", starts_at: "2024-01-01T09:00", limits },
    ],
  });
  await api("POST", "/overrides", {
    schedule_id: schedule.id,
    member_id: me,
    ends_at: inHours(20),
  });
  await api("POST", `/schedules/${schedule.id}/note`, { body: MARKUP });
  const policy = await api("POST", "/escalation-policies", {
    name: MARKUP,
    steps: [{ schedule_ids: [schedule.id] }, { member_ids: [me], channel_ids: [channel.id] }],
  });
  await api("POST", "/integrations", {
    kind: "json",
    name: MARKUP,
    escalation_policy_id: policy.id,
  });
  await api("POST", "/probes", { name: MARKUP });
  await api("POST", "/api-keys", { name: MARKUP });
  await api("PATCH", "/account", { display_name: MARKUP });
  await api("PATCH", "/settings", { name: MARKUP });
  return [
    "",
    "incidents",
    "incidents/new",
    `incidents/${incident.id}`,
    "monitors",
    `monitors/${monitor.id}`,
    `monitors/${monitor.id}/edit`,
    "services",
    "probes",
    "pages",
    ...["general", "access", "branding", "domain", "share"].map(
      (tab) => `pages/${second.id}/${tab}`,
    ),
    "maintenance",
    "reports",
    "templates",
    "subscribers",
    "schedules",
    `schedules/${schedule.id}`,
    `schedules/${schedule.id}/edit`,
    "escalation",
    `escalation/${policy.id}/edit`,
    "integrations",
    "contact",
    "channels",
    "team",
    "api-keys",
    "audit-log",
  ];
}

async function show(page, route) {
  await page.goto(`#/${route}`);
  await page.reload();
  await expect(connection(page)).toHaveText("Live");
  await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
}

test("markup stays text, and no screen scrolls sideways on a phone", async ({
  page,
  api,
  target,
}) => {
  await page.setViewportSize({ width: 320, height: 640 });
  for (const route of await populate(api, target)) {
    await show(page, route);
    await expect(page.locator(".screen")).toContainText(MARKUP);
    await expect(page.locator(".injected, b")).toHaveCount(0);
    expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), route).toBe(320);
  }
  await button(page, "Menu").click();
  await link(page, "Settings").click();
  await expect(field(page, "Name")).toHaveValue(MARKUP);
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing in the ${colorScheme} theme`, async ({ page, api, target }) => {
    await page.emulateMedia({ colorScheme });
    for (const route of ["welcome", "monitors", ...(await populate(api, target)), "settings"]) {
      await show(page, route);
      await expectAccessible(page);
    }

    await show(page, "subscribers");
    await button(page, "Actions for bo@example.com").click();
    await expectAccessible(page);
    await page.getByRole("menuitem", { name: "Remove" }).click();
    await expect(page.getByRole("alertdialog")).toBeVisible();
    await expectAccessible(page);
    await button(page, "Cancel").click();
    await button(page, "New subscriber").click();
    await button(page, "Add subscriber").click();
    await expect(field(page, "Email")).toHaveAttribute("aria-invalid", "true");
    await expectAccessible(page);
    await button(page, "Cancel").click();

    await button(page, "Sign out").click();
    await button(page, "Create an account").click();
    await expectAccessible(page);
  });
}

test("the keyboard reaches screens, rows and dialogs, and gets its place back", async ({
  page,
  api,
}) => {
  await api("POST", "/incidents", { title: "Slow replies" });
  const type = (keys) => page.keyboard.type(keys);
  await show(page, "");

  await type("gi");
  await expect(heading(page, "Incidents")).toBeFocused();
  await expect(link(page, "Slow replies")).toBeVisible();
  await type("j\n");
  await expect(heading(page, "Slow replies")).toBeFocused();

  await type("gs");
  await expect(heading(page, "Services")).toBeFocused();
  await type("c");
  await expect(field(page, "Name")).toBeFocused();
  await type("logistics\n");
  await choose(page, "logistics", "Delete");
  await expect(button(page, "Cancel")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(button(page, "Actions for logistics")).toBeFocused();

  await type("?");
  await field(page, "Use single-key shortcuts").uncheck();
  await button(page, "Close").click();
  await type("gd");
  await expect(page).toHaveURL(/#\/services$/);
});
