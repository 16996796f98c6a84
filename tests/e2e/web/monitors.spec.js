// Creating, changing and running monitors.
import { expect, test } from "./fixtures.js";
import { button, choose, field, fill, heading, link, region, watch } from "./steps.js";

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
