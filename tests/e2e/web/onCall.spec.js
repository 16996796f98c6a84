// Schedules, escalation policies, a person's own alerts, channels, integrations and SMS credit.
import { startHosted } from "../support/hosted.js";
import { waitFor } from "../support/wait.js";
import { expect, test } from "./fixtures.js";
import { subscribe } from "./hosted.js";
import { addMember, register, registerConfirmed, signIn } from "./people.js";
import { button, choose, connection, field, fill, heading, link, region, rows } from "./steps.js";

const group = (scope, name) => scope.getByRole("group", { name, exact: true });

async function pick(scope, menu, name) {
  await button(scope, menu).click();
  const page = scope.page?.() ?? scope;
  await page.getByRole("menuitem", { name }).click();
  // The choice is carried out when the focus is back on the button.
  await expect(button(scope, menu)).toBeFocused();
}

/** A schedule in which one member is always on call. */
const soleSchedule = (api, member) =>
  api("POST", "/schedules", {
    name: "Primary",
    layers: [{ member_ids: [member], rotation: "weekly", starts_at: "2024-01-01T09:00" }],
  });

test("an admin builds a schedule, sees its gaps and fills one", async ({ page, server, api }) => {
  const bo = (await addMember(server, api, "Bo", "member")).organization.member_id;
  await page.goto("#/schedules");
  await expect(page.getByText("No schedules yet")).toBeVisible();
  await button(page, "New schedule").click();
  await field(page, "Name").fill("Primary");
  await field(page, "Time zone").selectOption("Asia/Tokyo");
  await button(page, "Create schedule").click();
  await expect(group(page, "Layer 1").getByRole("alert")).toContainText("people");
  await expect(button(page, "Add a person")).toBeFocused();

  await pick(page, "Add a person", "Ana");
  await pick(page, "Add a person", "Bo");
  await button(page, "Move Bo earlier").click();
  await field(page, "Rotation").selectOption("Custom");
  await fill(page, { "Each turn lasts": "2 days", "First hand-off": "2999-01-01T08:30" });
  await button(page, "Add a time window").click();
  await field(page, "Fri").uncheck();
  await button(page, "Create schedule").click();
  await expect(region(page, "On call now")).toContainText("Nobody");
  await expect(rows(page, "Layers")).toHaveText([/Bo, then Ana.*every 2d.*Mon–Thu, 9:00/]);
  const [{ time_zone, layers }] = (await api("GET", "/schedules")).items;
  expect(time_zone).toBe("Asia/Tokyo");
  expect(layers).toMatchObject([
    { member_ids: [bo, expect.any(String)], shift_hours: 48, starts_at: "2999-01-01T08:30:00" },
  ]);

  await button(page, "Month").click();
  await button(page, "Next month").click();
  await expect(rows(page, "On call").last()).toHaveAccessibleName(/^Nobody, /);
  await button(page, "Fill the gap").click();
  await field(page, "Who").selectOption("Bo");
  await field(page, "Until").fill("2020-01-01T09:00");
  await button(page, "Add override").click();
  await expect(field(page, "Until")).toHaveAccessibleDescription(/must end after/);
  await field(page, "Until").fill("2999-01-01T09:00");
  await button(page, "Add override").click();
  await expect(region(page, "On call now")).toContainText("Bo");
  await expect(rows(page, "On call").last()).toHaveAccessibleName(/^Bo \(override\), /);
  await button(page, "Remove").click();
  await button(page, "Remove override").click();
  await expect(region(page, "On call now")).toContainText("Nobody");

  await link(page, "Edit").click();
  await field(page, "First hand-off").fill("2024-01-01T09:00");
  await button(page, "Remove time window 1").click();
  await button(page, "Save").click();
  await expect(region(page, "On call now")).toContainText(/Ana|Bo/);
  await expect(button(page, "Fill the gap")).toHaveCount(0);
  await choose(page, "Primary", "Delete");
  await button(page, "Delete schedule").click();
  await expect(page.getByText("No schedules yet")).toBeVisible();
});

test("a member is covered tonight in two clicks, and leaves a note", async ({ page, server }) => {
  const ana = await register(server, { org_name: "Acme", display_name: "Ana" });
  const bo = await addMember(server, ana.api, "Bo", "member");
  const { id } = await soleSchedule(ana.api, bo.organization.member_id);
  // At noon on a day to come, so that the night is the same whenever this runs.
  const year = new Date().getFullYear() + 2;
  await page.clock.setFixedTime(`${year}-07-10T12:00:00+01:00`);
  await page.goto("#/schedules");
  await signIn(page, bo);
  await expect(rows(page, "Schedules")).toContainText(["You are on call"]);
  await button(page, "Cover me tonight").click();
  await page.getByRole("menuitem", { name: "Ana" }).click();
  await expect(page.getByText("Ana covers you tonight")).toBeVisible();
  const { items } = await ana.api("GET", "/overrides");
  expect(
    items.map((each) => [each.member_id, new Date(each.starts_at), new Date(each.ends_at)]),
  ).toEqual([
    [
      ana.organization.member_id,
      new Date(`${year}-07-10T18:00+01:00`),
      new Date(`${year}-07-11T09:00+01:00`),
    ],
  ]);

  await link(page, "Primary").click();
  await button(page, "Leave a note").click();
  await field(page, "Note").fill("Watch the queue");
  await button(page, "Save note").click();
  await expect(region(page, "Hand-off note")).toContainText("Watch the queue");
  await expect(link(page, "Edit")).toHaveCount(0);
  expect((await ana.api("GET", `/schedules/${id}`)).note.author).toBe("Bo");
});

test("a policy reads as a timeline, is given to a service, and outlives a schedule", async ({
  page,
  api,
}) => {
  const schedule = await soleSchedule(api, (await api("GET", "/auth/me")).organization.member_id);
  const database = await api("POST", "/services", { name: "Database" });
  const service = await api("POST", "/services", { name: "API" });
  await page.goto("#/escalation");
  await button(page, "New policy").click();
  await field(page, "Name").fill("Nights");
  await pick(page, "Add someone to page", "Ana");
  await button(page, "Add a step").click();
  await pick(group(page, "Step 2"), "Add someone to page", "Primary");
  await field(group(page, "Step 2"), "Then wait").fill("90s");
  await button(page, "Move step 2 up").click();
  await expect(button(page, "Move step 1 down")).toBeFocused();
  await field(page, "Repeat").selectOption("1 more time");
  await button(page, "Create policy").click();
  await expect(field(group(page, "Step 1"), "Then wait")).toHaveAccessibleDescription(
    /whole minutes/,
  );
  await field(group(page, "Step 1"), "Then wait").fill("5");
  await button(page, "Create policy").click();
  const steps = rows(region(page, "Nights"), "Steps");
  await expect(steps).toHaveText([
    /At once.*Primary.*now Ana/,
    /After 5m.*Ana/,
    /After 15m.*1 more time/,
    /After 30m.*Then the owners/,
  ]);

  await link(page, "Services").click();
  await choose(page, "API", "Edit");
  await field(page, "Escalation policy").selectOption("Nights");
  await field(group(page, "Depends on"), "Database").check();
  await button(page, "Save").click();
  await link(page, "Escalation").click();
  await expect(region(page, "Nights")).toContainText("Used by API");
  expect((await api("GET", `/services/${service.id}`)).depends_on_ids).toEqual([database.id]);

  await expect(connection(page)).toHaveText("Live");
  await api("DELETE", `/schedules/${schedule.id}`);
  await expect(steps).toHaveText([
    /Skipped.*Deleted schedule/,
    /At once/,
    /After 10m/,
    /After 20m/,
  ]);
  await link(page, "Edit").click();
  await button(page, "Remove step 1").click();
  await button(page, "Save").click();
  await expect(steps).toHaveText([/At once.*Ana/, /After 10m/, /After 20m/]);
  await choose(page, "Nights", "Delete");
  await button(page, "Delete policy").click();
  await expect(page.getByText("No policies yet")).toBeVisible();
});

test("a person sets up push, and a drill reaches it", async ({ page, api, target }) => {
  await page.goto("#/contact");
  await expect(rows(page, "Ways")).toContainText([
    "Not connected",
    "In use",
    "Not set up",
    "cannot send SMS",
  ]);
  await button(page, "Set up push").click();
  await fill(page, { Topic: "ana-pages", Server: target.url });
  await button(page, "Save").click();
  await expect(rows(page, "Ways").nth(2)).toContainText("In no rule");
  await button(page, "Add a rule").click();
  await field(group(page, "Rule 2"), "For").selectOption("Critical only");
  await button(page, "Save rules").click();
  await expect(rows(page, "Ways").nth(2)).toContainText("In use");
  const { rules, calendar_url } = await api("GET", "/contact");
  expect(rules[1]).toEqual({ way: "push", delay_minutes: 5, min_severity: "critical" });

  await expect(field(page, "Calendar address")).toHaveValue(calendar_url);
  await button(page, "Reset address").click();
  await button(page, "Reset").click();
  await expect(field(page, "Calendar address")).not.toHaveValue(calendar_url);

  await button(page, "Page me now").click();
  await expect(page).toHaveURL(/#\/incidents\/[\w-]+$/);
  await expect(page.getByRole("main")).toContainText("push now");
  await waitFor("the push", () =>
    target.requests.some(({ url, body }) => (url + body).includes("ana-pages")),
  );
  // The drill's end must not be pushed to a port that a later test may have.
  await api("PATCH", "/contact", { rules: [], push: null });
});

test("a channel asks for its kind's fields, and admins hear when it breaks", async ({
  page,
  api,
  target,
}) => {
  await page.goto("#/channels");
  await button(page, "New channel").click();
  await field(page, "Kind").selectOption("Telegram");
  await fill(page, { Name: "Ops", "Bot token": "123:hidden", Server: target.url });
  await field(page, "Always told").check();
  await button(page, "Create channel").click();
  await expect(field(page, "Chat ID")).toHaveAttribute("aria-invalid", "true");
  await field(page, "Chat ID").fill("-100");
  await button(page, "Create channel").click();
  await expect(rows(page, "Channels")).toHaveText([/Always told.*Telegram to -100/]);

  await choose(page, "Ops", "Edit");
  await expect(field(page, "Bot token")).toHaveValue("");
  await field(page, "Chat ID").fill("-200");
  await button(page, "Save").click();
  target.break(500);
  await button(page, "Send a test").click();
  await expect(rows(page, "Channels")).toHaveText([/Failing.*Telegram to -200/]);
  expect(target.requests[0].url).toContain("123:hidden");
  await link(page, "Team").click();
  await expect(connection(page)).toHaveText("Live");
  await expect(page.getByText("Alerts are not reaching the channel Ops")).toBeVisible();
  target.mend();
  await api("POST", `/channels/${(await api("GET", "/channels")).items[0].id}/test`);
  await expect(link(page, "See why")).toHaveCount(0);

  const { id } = await api("POST", "/channels", { kind: "slack", name: "Chat", url: target.url });
  target.break(404);
  await api("POST", `/channels/${id}/test`);
  await link(page, "See why").click();
  await expect(rows(page, "Channels").filter({ hasText: "Chat" })).toContainText("Switched off");
});

test("an integration's address is shown once, opens incidents and can be replaced", async ({
  page,
  api,
}) => {
  const post = (url, data) => page.request.post(url, { data });
  await page.goto("#/integrations");
  await button(page, "New integration").click();
  await field(page, "Name").fill("Backups");
  await field(page, "Plain JSON").check();
  await button(page, "Create integration").click();
  const address = await field(page, "Address").inputValue();
  const [, url, example] = /'(.*?)'.*-d '(.*)'/s.exec(await field(page, "Snippet").inputValue());
  expect(url).toBe(address);
  await button(page, "Done").click();

  await expect(connection(page)).toHaveText("Live");
  await post(address, {});
  await expect(rows(page, "Integrations")).toHaveText([/Refused.*Last received/]);
  await post(address, JSON.parse(example));
  await expect(rows(page, "Integrations")).toHaveText([/Receiving/]);
  expect((await api("GET", "/incidents")).items).toMatchObject([{ title: "Backup failed" }]);

  await choose(page, "Backups", "Replace key");
  await button(page, "Replace key").click();
  await expect(field(page, "Address")).not.toHaveValue(address);
  expect((await post(address, {})).status()).toBe(404);
  await button(page, "Done").click();
  await choose(page, "Backups", "Delete");
  await button(page, "Delete integration").click();
  await expect(page.getByText("No integrations yet")).toBeVisible();
});

test("SMS credit is bought through Checkout, and a phone number then works", async ({
  page,
  target,
}) => {
  const server = await startHosted({
    STRIPE_SMS_PACK_PRICE_ID: "price_sms_pack",
    TWILIO_ACCOUNT_SID: `AC${"0".repeat(32)}`,
    TWILIO_AUTH_TOKEN: "token",
    TWILIO_FROM: "+15005550006",
    TWILIO_API_BASE: target.url,
  });
  try {
    const ana = await registerConfirmed(server, { org_name: "Acme" });
    await subscribe(server, ana.api, "team_monthly");
    await page.setViewportSize({ width: 900, height: 700 });
    await page.goto(`${server.url}/app/#/contact`);
    await signIn(page, ana);
    await button(page, "Set up SMS").click();
    await field(page, "Phone number").fill("+44 7700 900123");
    await button(page, "Save").click();
    await expect(rows(page, "Ways").last()).toHaveText(/No credit.*\+447700900123/);
    await expect(page.getByText(/^Times in/)).toBeInViewport({ ratio: 1 });

    await link(page, "Billing").click();
    await expect(region(page, "SMS credit")).toHaveText(/No SMS can be sent.*100 credits for \$10/);
    const [checkout] = await Promise.all([
      page.context().waitForEvent("page"),
      button(page, "Buy a pack").click(),
    ]);
    await button(checkout, "Pay").click();
    await expect(heading(page, "100 credits")).toBeVisible();
    await link(page, "My alerts").click();
    await expect(rows(page, "Ways").last()).toContainText("In no rule");
  } finally {
    await server.close();
  }
});
