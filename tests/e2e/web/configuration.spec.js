// Services, pages, subscribers, channels and settings.
import { expect, test } from "./fixtures.js";
import { button, choose, field, fill, link, rows } from "./steps.js";

test("services are created, grouped, moved, hidden, edited and deleted", async ({ page, api }) => {
  const list = rows(page, "Services");
  await page.goto("#/services");
  await expect(page.getByText("No services yet")).toBeVisible();
  for (const [Name, Group] of [
    ["API", "Core"],
    ["Docs", ""],
    ["Login", "Core"],
  ]) {
    await button(page, "New service").click();
    await fill(page, { Name, Group });
    await button(page, "Create service").click();
  }
  await expect(list).toHaveText([/^Core/, /^API/, /^Login/, /^Docs/]);
  await expect(page.getByRole("img", { name: /Last 90 days/ })).toHaveCount(3);

  await choose(page, "Login", "Move up");
  await expect(list).toHaveText([/^Core/, /^Login/, /^API/, /^Docs/]);
  await choose(page, "group Core", "Move down");
  await expect(list).toHaveText([/^Docs/, /^Core/, /^Login/, /^API/]);
  await choose(page, "Docs", "Hide from page");
  await expect(list.first()).toContainText("Hidden");

  await choose(page, "API", "Edit");
  await fill(page, { Name: "Public API", Group: "", Slug: "public-api" });
  await field(page, "Show response times on the page").check();
  await button(page, "Save").click();
  await choose(page, "Login", "Delete");
  await button(page, "Delete service").click();
  await expect(list).toHaveText([/^Docs/, /^Public API/]);
  const { items } = await api("GET", "/services");
  expect(items).toHaveLength(2);
  expect(items).toContainEqual(
    expect.objectContaining({ slug: "public-api", show_response_time: true }),
  );
});

test("a second page holds its own services, and can be edited and deleted", async ({
  page,
  api,
}) => {
  await api("POST", "/services", { name: "API" });
  await page.goto("#/pages");
  await button(page, "New page").click();
  await field(page, "Title").fill("Partners");
  await field(page, "Time zone").selectOption("Asia/Tokyo");
  await button(page, "Create page").click();
  await expect(rows(page, "Pages").last()).toContainText("/partners");
  await expect(rows(page, "Pages").last()).toContainText("Asia/Tokyo");

  await link(page, "Services").click();
  await expect(rows(page, "Services")).toHaveText([/^API/]);
  await field(page, "Status page").selectOption("Partners");
  await button(page, "New service").click();
  await field(page, "Name").fill("Feeds");
  await button(page, "Create service").click();
  await expect(rows(page, "Services")).toHaveText([/^Feeds/]);

  await link(page, "Pages").click();
  await choose(page, "Partners", "Edit");
  await field(page, "Public").uncheck();
  await button(page, "Save").click();
  await expect(rows(page, "Pages").last()).toContainText("Not public");
  await choose(page, "Partners", "Delete");
  await button(page, "Delete page").click();
  await expect(rows(page, "Pages")).toHaveText([/Default/]);
});

test("a subscriber is added, confirmed and removed", async ({ page, api }) => {
  await page.goto("#/subscribers");
  await button(page, "New subscriber").click();
  await field(page, "Email").fill("bo");
  await button(page, "Add subscriber").click();
  await expect(field(page, "Email")).toHaveAttribute("aria-invalid", "true");
  await field(page, "Email").fill(" Bo@Example.COM ");
  await button(page, "Add subscriber").click();
  await expect(rows(page, "Subscribers")).toContainText(["Unconfirmed"]);

  await choose(page, "bo@example.com", "Confirm for them");
  await button(page, "Confirm subscriber").click();
  await expect(rows(page, "Subscribers")).toContainText(["Confirmed"]);
  await choose(page, "bo@example.com", "Remove");
  await button(page, "Remove subscriber").click();
  await expect(page.getByText("No subscribers yet")).toBeVisible();
  expect((await api("GET", "/subscribers")).items).toEqual([]);
});

test("a webhook shows its secret once, and how its tests went", async ({ page, api, target }) => {
  await page.goto("#/channels");
  await button(page, "New channel").click();
  await fill(page, { Name: "Ops", URL: target.url });
  await button(page, "Create channel").click();
  await expect(field(page, "Signing secret")).toHaveValue(/^whsec_/);
  await button(page, "Done").click();

  await choose(page, "Ops", "Edit");
  await field(page, "Name").fill("Night shift");
  await button(page, "Save").click();
  await button(page, "Send a test").click();
  await expect(page.getByText("The test was delivered")).toBeVisible();
  expect(target.requests[0].headers).toHaveProperty("webhook-signature");
  target.break(500);
  await button(page, "Send a test").click();
  await expect(rows(page, "Channels")).toHaveText([/Failing.*500/]);

  await choose(page, "Night shift", "Pause");
  await expect(rows(page, "Channels")).toContainText(["Paused"]);
  await choose(page, "Night shift", "Delete");
  await button(page, "Delete channel").click();
  await expect(page.getByText("No channels yet")).toBeVisible();
  expect((await api("GET", "/channels")).items).toEqual([]);
});

test("settings are saved, and can be changed straight back", async ({ page, api }) => {
  await page.goto("#/settings");
  await field(page, "Mail every member").uncheck();
  for (const name of ["Acme Two", "Acme"]) {
    await field(page, "Name").fill(name);
    await button(page, "Save").click();
    await expect(page.getByRole("banner").getByText(name, { exact: true })).toBeVisible();
  }
  expect(await api("GET", "/settings")).toMatchObject({ name: "Acme", mail_members: false });
});
