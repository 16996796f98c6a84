// Incidents that a person opens and manages.
import { expect, test } from "./fixtures.js";
import { expectAccessible } from "./inspect.js";
import { button, choose, connection, field, fill, heading, link, region, rows } from "./steps.js";

test("an incident is opened privately, published, edited, resolved and deleted", async ({
  page,
  api,
}) => {
  const service = await api("POST", "/services", { name: "API" });
  await page.goto("#/incidents");
  await expect(page.getByText("No incidents yet")).toBeVisible();
  await button(page, "New incident").click();
  await field(page, "Message").fill("We are looking into it.");
  await field(page, "API").check();
  await field(page, "Service status").selectOption("Partial outage");
  await field(page, "Publish").uncheck();
  await button(page, "Create incident").click();
  await expect(field(page, "Title")).toHaveAttribute("aria-invalid", "true");
  await field(page, "Title").fill("Slow replies");
  await button(page, "Create incident").click();

  await expect(rows(page, "Updates")).toContainText(["We are looking into it."]);
  await expect(region(page, "Details")).toContainText("Cannot see this");
  await button(page, "Publish").click();
  await button(page, "Publish incident").click();
  await expect(link(page, "View public page")).toBeVisible();
  expect((await api("GET", `/services/${service.id}`)).status).toBe("partial_outage");

  await choose(page, "this incident", "Edit");
  await fill(page, { Title: "Very slow replies", Started: "2024-07-01T12:00" });
  await field(page, "Severity").selectOption("Critical");
  await button(page, "Save").click();
  await expect(heading(page, "Very slow replies")).toBeVisible();
  const [stored] = (await api("GET", "/incidents")).items;
  expect(stored.severity).toBe("critical");
  expect(new Date(stored.started_at)).toEqual(new Date("2024-07-01T11:00Z"));

  await button(page, "Resolve").click();
  await button(page, "Resolve incident").click();
  await expect(rows(page, "Updates").first()).toContainText("has been resolved");
  await expect(button(page, "Resolve")).toHaveCount(0);

  await choose(page, "this incident", "Delete");
  await button(page, "Delete incident").click();
  await expect(page.getByText("No incidents yet")).toBeVisible();
});

test("a teammate's changes arrive under a draft, which does not reopen the incident", async ({
  page,
  api,
}) => {
  const { id } = await api("POST", "/incidents", { title: "Slow replies" });
  await page.goto(`#/incidents/${id}`);
  await expect(connection(page)).toHaveText("Live");
  await field(page, "Message").fill("One more thing.");
  await api("POST", `/incidents/${id}/updates`, { body: "Fixed.", status: "resolved" });
  await expect(rows(page, "Updates").first()).toContainText("Fixed.");

  await field(page, "Message").press("Control+Enter");
  await expect(rows(page, "Updates").first()).toContainText("One more thing.");
  expect((await api("GET", `/incidents/${id}`)).status).toBe("resolved");

  await api("DELETE", `/incidents/${id}`);
  await expect(heading(page, "Incident")).toBeVisible();
  await expect(page.getByRole("alert")).toBeVisible();
});

test("the list filters, and pages through everything", async ({ page, api }) => {
  await api("POST", "/incidents", { title: "The oldest" });
  for (let number = 0; number < 100; number++) {
    await api("POST", "/incidents", { title: `Past ${number}`, status: "resolved" });
  }
  await page.goto("#/incidents");
  await expect(rows(page, "Incidents")).toHaveCount(100);
  await button(page, "Show more").click();
  await expect(rows(page, "Incidents")).toHaveCount(101);
  await expect(button(page, "Show more")).toHaveCount(0);
  await button(page, "Open").click();
  await expect(rows(page, "Incidents")).toHaveText([/The oldest/]);
});

test("an unsent update waits with its own incident until it is posted", async ({ page, api }) => {
  const first = await api("POST", "/incidents", { title: "Slow replies" });
  const second = await api("POST", "/incidents", { title: "Slow logins" });
  await page.goto(`#/incidents/${first.id}`);
  await field(page, "Message").fill("We found the cause");
  await page.goto(`#/incidents/${second.id}`);
  await expect(field(page, "Message")).toHaveValue("");
  await page.goBack();
  await page.reload();
  await expect(field(page, "Message")).toHaveValue("We found the cause");
  await button(page, "Post update").click();
  await expect(page.getByText("Update posted")).toBeVisible();
  await page.reload();
  await expect(field(page, "Message")).toHaveValue("");
});

test("the list is searched, and what is ticked is acknowledged and resolved together", async ({
  page,
  api,
}) => {
  for (const [title, severity] of [
    ["Disk filling", "minor"],
    ["Slow logins", "critical"],
    ["Slow replies", "minor"],
  ]) {
    await api("POST", "/incidents", { title, severity });
  }
  const selection = page.getByRole("group", { name: "Selection" });
  await page.goto("#/incidents");
  await field(page, "Severity").selectOption("Minor");
  await expect(rows(page, "Incidents")).toHaveText([/Slow replies/, /Disk filling/]);
  await field(page, "Search incidents").fill("logins");
  await button(page, "Clear filters").click();
  await expect(rows(page, "Incidents")).toHaveCount(3);
  await field(page, "Search incidents").fill("slow");
  await expect(rows(page, "Incidents")).toHaveText([/Slow replies/, /Slow logins/]);

  await field(page, "Select all open").check();
  await expectAccessible(page);
  await button(selection, "Acknowledge").click();
  await expect(page.getByText("2 incidents acknowledged")).toBeVisible();
  await field(page, "Select Slow replies").check();
  await field(page, "Select Slow logins").check();
  await button(selection, "Resolve").click();
  await button(page, "Resolve 2 incidents").click();
  await expect(page.getByText("2 incidents resolved")).toBeVisible();
  expect((await api("GET", "/incidents")).items).toMatchObject([
    { status: "resolved", acknowledged_by: "Ana" },
    { status: "resolved", acknowledged_by: "Ana" },
    { status: "investigating", acknowledged_by: null },
  ]);
});
