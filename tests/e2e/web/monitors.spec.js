// Creating, changing and running monitors.
import { expect, test } from "./fixtures.js";
import { expectAccessible } from "./inspect.js";
import { button, choose, field, fill, heading, link, region, rows, watch } from "./steps.js";

test("every field reaches the check, and an edit keeps the hidden ones", async ({
  page,
  api,
  target,
}) => {
  await page.goto("#/monitors");
  await button(page, "New monitor").click();
  await page.getByText("Method, headers and body").click();
  await field(page, "Method").selectOption("POST");
  await button(page, "Add header").click();
  await fill(page, {
    URL: target.url,
    Name: "Health",
    "Service name": "API",
    Interval: "soon",
    Timeout: "5",
    "Failures before down": "2",
    "Expected status": "200",
    Keyword: "well",
    "Header 1 name": "Authorization",
    "Header 1 value": "Bearer hush",
    Body: "ping",
  });
  await field(page, "Publish its incidents").uncheck();
  await button(page, "Create monitor").click();
  await expect(field(page, "Interval")).toHaveAccessibleDescription(/Enter a duration/);
  await field(page, "Interval").fill("90s");
  await button(page, "Create monitor").click();

  await expect(region(page, "Recent checks")).toContainText("Answered 200");
  expect((await api("GET", "/monitors")).items).toMatchObject([
    {
      name: "Health",
      interval_seconds: 90,
      timeout_seconds: 5,
      failure_threshold: 2,
      expected_status: 200,
      keyword: "well",
      auto_publish: false,
    },
  ]);

  await link(page, "Edit").click();
  await expect(field(page, "Interval")).toHaveValue("1m 30s");
  await expect(field(page, "Header 1 value")).toHaveValue("");
  await button(page, "Add header").click();
  await fill(page, { "Header 2 name": "X-Probe", "Header 2 value": "yes" });
  await button(page, "Save").click();
  await expect
    .poll(() => target.requests.at(-1))
    .toMatchObject({
      method: "POST",
      body: "ping",
      headers: { authorization: "Bearer hush", "x-probe": "yes" },
    });
});

test("a monitor is checked on demand, paused, resumed and deleted", async ({
  page,
  api,
  target,
}) => {
  const { monitor } = await watch(api, target);
  await api("PATCH", `/monitors/${monitor.id}`, { interval_seconds: 3600 });
  await page.goto("#/monitors");
  await link(page, "API health").click();
  await expect(heading(page, "API health")).toBeVisible();

  target.break(502);
  await button(page, "Check now").click();
  await expect(page.getByText(/^Down: .*502/)).toBeVisible();
  await page.getByRole("button", { name: /^Failures/ }).click();
  await expect(region(page, "Recent checks")).toContainText("502");
  await expect(region(page, "Recent checks")).not.toContainText("Answered 200");

  await button(page, "Pause").click();
  await expect(page.getByText("Paused", { exact: true })).toBeVisible();
  await button(page, "Resume").click();
  await expect(button(page, "Pause")).toBeVisible();

  await choose(page, "this monitor", "Delete");
  await button(page, "Delete monitor").click();
  await expect(page.getByText("No monitors yet")).toBeVisible();
});

test("filters stay in the address, and monitors are changed in bulk, by keyboard and past 100", async ({
  page,
  api,
  target,
}) => {
  const { id: service_id } = await api("POST", "/services", { name: "Shop" });
  const paused = { service_id, url: target.url, is_active: false, interval_seconds: 3600 };
  const names = ["Cart one", "Cart two", ...Array.from({ length: 101 }, (_, n) => `Spare ${n}`)];
  for (const name of names) await api("POST", "/monitors", { ...paused, name });
  await page.goto("#/monitors");
  await field(page, "Search monitors").pressSequentially("cart");
  await field(page, "Status").selectOption("Paused");
  await page.reload();
  await expect(field(page, "Search monitors")).toHaveValue("cart");
  await link(page, "Cart one").click();
  await expect(page).toHaveURL(/\/app\/#\/monitors\/./);
  await page.goBack();
  await expect(field(page, "Status")).toHaveValue("paused");
  await expect(rows(page, "Monitors")).toHaveCount(2);

  await rows(page, "Monitors").first().getByRole("link").focus();
  await page.keyboard.type("xjx");
  await expect(page.getByText("2 selected")).toBeVisible();
  await expectAccessible(page);
  await button(page, "Resume").press("Enter");
  await expect(page.getByText("2 monitors resumed")).toBeVisible();
  await expect(page.getByText("No monitors match")).toBeVisible();
  await field(page, "Status").selectOption("Any status");
  await field(page, "Select Cart two").check();
  await button(page, "Pause").click();
  await expect(page.getByText("1 monitor paused")).toBeVisible();

  await field(page, "Search monitors").fill("spare");
  await expect(rows(page, "Monitors")).toHaveCount(100);
  await button(page, "Show more").click();
  await expect(rows(page, "Monitors")).toHaveCount(101);
  await field(page, "Select all shown").check();
  await button(page, "Delete").click();
  await button(page, "Delete 101 monitors").click();
  await expect(page.getByText("101 monitors deleted")).toBeVisible();
  const left = (await api("GET", "/monitors")).items.map(({ name, is_active }) => [
    name,
    is_active,
  ]);
  expect(Object.fromEntries(left)).toEqual({ "Cart one": true, "Cart two": false });
});
