// Uptime reports, and a monitor's response times.
import { expect, test } from "./fixtures.js";
import { button, download, field, fill, region, rows, watch } from "./steps.js";

test("a report measures a past outage against a target, and downloads", async ({ page, api }) => {
  const service = await api("POST", "/services", { name: "API" });
  const day = new Date(Date.now() - 3 * 86_400_000).toISOString().slice(0, 10);
  await page.goto("#/incidents/new");
  await field(page, "Status").selectOption("Resolved");
  await fill(page, { Title: "Outage", Started: `${day}T10:00`, Ended: `${day}T12:00` });
  await field(page, service.name).check();
  await field(page, "Service status").selectOption("Major outage");
  await button(page, "Create incident").click();
  await expect(page.getByText("Lasted 2h")).toBeVisible();

  await page.goto("#/reports");
  await expect(rows(page, "Incidents")).toHaveText([/Outage.*Resolved in 2h/]);
  await field(page, "SLA target").fill("101");
  await expect(field(page, "SLA target")).toHaveAttribute("aria-invalid", "true");
  await field(page, "SLA target").fill("99.9");
  await expect(rows(page, "Services")).toHaveText([/API.*Missed.*2h down.*over a budget/]);
  expect((await download(page, "Uptime CSV")).text).toMatch(/^\ufeff.*API/s);
  expect((await download(page, "Incidents CSV")).text).toMatch(/^\ufeff.*Outage/s);

  await fill(page, { From: "2024-01-01", To: "2024-01-31" });
  await expect(field(page, "Range")).toHaveValue("custom");
  await expect(page.getByText("No incidents started in these days")).toBeVisible();
});

test("a monitor charts its percentiles over a day and a month", async ({ page, api, target }) => {
  const { monitor } = await watch(api, target);
  await expect
    .poll(async () => (await api("GET", `/monitors/${monitor.id}/latency`)).points.length)
    .toBeGreaterThan(0);
  await page.goto(`#/monitors/${monitor.id}`);
  const section = region(page, "Response time");
  await expect(section).toContainText(/p50\d.*p95\d.*p99\d/);
  await expect(section.locator("canvas")).toBeVisible();
  const day = await section.getByRole("img").getAttribute("aria-label");
  await button(page, "Month").click();
  await expect(section.getByRole("img")).not.toHaveAttribute("aria-label", day);
});
