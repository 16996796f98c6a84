// Templates, Markdown, corrections and post-mortems.
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { button, choose, field, fill, region, rows } from "./steps.js";

test("a template fills a new incident and an update, without its deleted services", async ({
  page,
  api,
}) => {
  const kept = await api("POST", "/services", { name: "API" });
  const gone = await api("POST", "/services", { name: "Old" });
  await page.goto("#/templates");
  await expect(page.getByText("No templates yet")).toBeVisible();
  await button(page, "New template").click();
  await fill(page, { Name: "Slow", "Incident title": "Slow replies", Message: "We **know**." });
  await field(page, "API").check();
  await field(page, "Old").check();
  await button(page, "Create template").click();
  await choose(page, "Slow", "Edit");
  await field(page, "Severity").selectOption("Major");
  await button(page, "Save").click();
  await expect(rows(page, "Templates")).toHaveText([/Slow.*Major.*We know\./]);
  await api("DELETE", `/services/${gone.id}`);

  await page.goto("#/incidents/new");
  await expect(field(page, "API")).toBeVisible();
  await expect(field(page, "Old")).toHaveCount(0);
  await field(page, "Template").selectOption("Slow");
  await button(page, "Create incident").click();
  await expect(rows(page, "Updates").locator("strong")).toHaveText("know");
  expect((await api("GET", "/incidents")).items).toMatchObject([
    { title: "Slow replies", severity: "major", service_ids: [kept.id] },
  ]);
  await field(page, "Message").fill("Still slow.");
  await field(page, "Template").selectOption("Slow");
  await expect(field(page, "Message")).toHaveValue("Still slow.\n\nWe **know**.");

  await page.goto("#/templates");
  await choose(page, "Slow", "Delete");
  await button(page, "Delete template").click();
  await expect(page.getByText("No templates yet")).toBeVisible();
});

test("an update is previewed and corrected, and a post-mortem published and withdrawn", async ({
  page,
  api,
}) => {
  const subscriber = await api("POST", "/subscribers", { email: "bo@example.com" });
  await api("POST", `/subscribers/${subscriber.id}/confirm`);
  const { id, public_url } = await api("POST", "/incidents", {
    title: "Slow replies",
    body: "Fxied.",
    status: "resolved",
  });
  const publicText = async () => (await fetch(public_url)).text();
  await page.goto(`#/incidents/${id}`);
  await field(page, "Message").fill("All *good*");
  await button(page, "Preview").click();
  await expect(region(page, "Preview").locator("em")).toHaveText("good");
  await expect(region(page, "Preview")).toContainText("1 subscriber will be told");
  await button(page, "Preview").click();

  await page.getByRole("button", { name: "Correct the update" }).click();
  await field(page.getByRole("dialog"), "Message").fill("Fixed.");
  await button(page, "Save correction").click();
  await expect(rows(page, "Updates")).toHaveText([/edited.*Fixed\./]);

  const postmortem = region(page, "Post-mortem");
  await button(page, "Write a post-mortem").click();
  await field(page, "Text").fill("# Cause\n\nA full disk.");
  await page.reload();
  await button(postmortem, "Preview").click();
  await expect(postmortem.getByRole("heading", { name: "Cause" })).toBeVisible();
  await inspect(page, "postmortem");
  await button(page, "Save draft").click();
  await button(page, "Publish post-mortem").click();
  expect(await publicText()).not.toContain("A full disk.");
  await button(page, "Publish now").click();
  await button(page, "Withdraw").click();
  expect(await publicText()).toContain("A full disk.");
  await button(page, "Withdraw post-mortem").click();
  await expect(postmortem).toContainText("Draft, staff only");
  expect(await publicText()).not.toContain("A full disk.");
});
