// The incident room: evidence, paging, private notes and the timeline.
import { expect, test } from "./fixtures.js";
import { expectAccessible, inspect } from "./inspect.js";
import { addMember } from "./people.js";
import { button, field, link, region, rows, watch } from "./steps.js";

const memberId = async (api, name) =>
  (await api("GET", "/members")).items.find(({ display_name }) => display_name === name).id;

test("the room shows an outage's evidence and paging, and is escalated, snoozed and handed on", async ({
  page,
  server,
  api,
  target,
}) => {
  await addMember(server, api, "Bo", "member");
  const [ana, bo] = [await memberId(api, "Ana"), await memberId(api, "Bo")];
  const empty = await api("POST", "/schedules", { name: "Nights" });
  const layer = { member_ids: [ana], rotation: "weekly", starts_at: "2024-01-01T09:00" };
  const primary = await api("POST", "/schedules", { name: "Primary", layers: [layer] });
  const steps = [
    { schedule_ids: [empty.id] },
    { schedule_ids: [primary.id] },
    { member_ids: [bo] },
  ];
  const policy = await api("POST", "/escalation-policies", {
    name: "Shop",
    steps: steps.map((step) => ({ ...step, delay_minutes: 30 })),
  });
  const { service } = await watch(api, target);
  await api("PATCH", `/services/${service.id}`, { escalation_policy_id: policy.id });
  target.break();

  await page.goto("");
  await expect(rows(page, "On call now")).toContainText([
    "Nobody is on call Nights",
    "Ana Primary",
  ]);
  await expect(rows(page, "Open incidents")).toContainText(["Nobody has this yet · Paged Ana"]);
  await rows(page, "Open incidents").getByRole("link").click();
  const response = region(page, "Response");
  await expect(response).toContainText(/Paged Ana\. Escalates in \d+m/);
  await expect(region(page, "Cause")).toContainText(
    /HTTP 503Address127\.0\.0\.1.*Connect.*First byte.*Out of order/,
  );
  await expect(page.getByRole("img", { name: /^Response times.*with a line at/ })).toBeVisible();
  await expect(region(page, "Timeline")).toContainText("skipped: nobody is on call in Nights");

  await field(page, "Message").fill("For customers.");
  await field(page, "Note for your team").fill("<b>Bo</b> broke it.");
  await field(page, "Note for your team").press("Control+Enter");
  await expect(rows(page, "Notes")).toContainText(["<b>Bo</b> broke it."]);
  await expect(field(page, "Message")).toHaveValue("For customers.");
  const [incident] = (await api("GET", "/incidents")).items;
  expect(JSON.stringify(incident.updates)).not.toMatch(/broke it|For customers/);
  await inspect(page, "room");

  await button(page, "Escalate now").click();
  await button(page, "Escalate").click();
  await expect(response).toContainText("Paged Ana and Bo");

  await button(page, "Snooze").click();
  await field(page, "Snooze for").fill("soon");
  await button(page, "Snooze incident").click();
  await expect(field(page, "Snooze for")).toHaveAccessibleDescription(/Enter a duration/);
  await field(page, "Snooze for").fill("45");
  await button(page, "Snooze incident").click();
  await expect(response).toContainText(/Snoozed by Ana until .*resumes in 4\dm/);
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await page.keyboard.press("a");
  await expect(response).toContainText("Acknowledged by Ana");

  await button(page, "Reassign").click();
  await field(page, "Person").selectOption(bo);
  await button(page, "Reassign and page").click();
  await expect(response).toContainText("Assigned to Bo, no answer yet");
  await page.goto("#/wall");
  await expect(rows(page, "Open incidents")).toContainText(["Assigned to Bo"]);
  await expect(rows(page, "On call now").first()).toHaveText("Nobody is on call for Nights");

  target.mend();
  await expect(rows(page, "Open incidents")).toHaveCount(0);
  target.break();
  await page.goto(`#/incidents/${incident.id}`);
  await expect(response).toContainText("It keeps failing and recovering");
});

test("a held alert says why, and a message that failed is retried from the timeline", async ({
  page,
  api,
  target,
}) => {
  const [database, shop] = [
    await api("POST", "/services", { name: "Database" }),
    await api("POST", "/services", { name: "Shop" }),
  ];
  await api("PATCH", `/services/${shop.id}`, { depends_on_ids: [database.id] });
  // A refusal that is final, so that only Retry can send it again.
  target.break(400);
  await api("POST", "/channels", { kind: "slack", name: "Ops", url: target.url });
  for (const { id, name } of [database, shop]) {
    const { url } = await api("POST", "/integrations", { name, kind: "json", service_id: id });
    const data = { title: `${name} errors`, severity: "critical" };
    await expect(await page.request.post(url, { data })).toBeOK();
  }

  await page.goto("#/incidents");
  await expect(rows(page, "Incidents").first()).toContainText(/Shop errors.*AlertHeld/);
  await link(page, "Shop errors").click();
  await expect(region(page, "Response")).toContainText("it depends on Database, which is down");
  await page.goBack();
  await link(page, "Database errors").click();
  await expect(region(page, "Response")).toContainText("1 message did not arrive");
  await expect(region(page, "Timeline")).toContainText(/Ops.* failed and was given up/);
  const retry = page.getByRole("button", { name: /^Retry .*Ops/ });
  await retry.click();
  await expect(region(page, "Timeline")).toContainText("2 times");
  target.mend();
  await retry.click();
  await expect(region(page, "Timeline")).toContainText(/Ops\W* was sent/);
  await expect(retry).toHaveCount(0);
});

test("a drill shows what was sent, and ends when it is acknowledged", async ({ page, api }) => {
  const { title } = await api("POST", "/contact/drill", {});
  await page.goto("");
  await expect(page.getByText("Only a drill is open")).toBeVisible();
  await link(page, title).click();
  await expect(region(page, "What was sent")).toContainText(/Mail to ana-.* was written/);
  await expect(page.getByRole("main").getByRole("textbox")).toHaveCount(0);
  await expectAccessible(page);
  await button(page, "Acknowledge").click();
  await expect(region(page, "Response")).toContainText("The drill was acknowledged");
});
