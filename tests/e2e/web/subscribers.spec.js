// Subscribers in bulk, and those that are not mailboxes.
import { mailedLink } from "../support/mail.js";
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { button, choose, download, field, region, rows } from "./steps.js";

test("a UTF-16 file is imported with its skipped rows told, and exported again", async ({
  page,
  api,
}) => {
  const text = "\ufeffemail\r\nbo@example.com\r\nnonsense\r\ncy@example.com\r\nbo@example.com\r\n";
  await page.goto("#/subscribers");
  await button(page, "Import").click();
  await button(page, "Import subscribers").click();
  await expect(field(page, "File")).toHaveAttribute("aria-invalid", "true");
  await field(page, "File").setInputFiles({
    name: "list.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(text, "utf16le"),
  });
  await button(page, "Import subscribers").click();
  await expect(page.getByText("Imported 2 subscribers. Skipped 2 rows.")).toBeVisible();
  await expect(region(page, "Skipped rows").getByRole("row")).toHaveText([/Row/, /^3\D/, /^5\D/]);
  await inspect(page, "subscribers-import");
  await button(page, "Done").click();
  await expect(rows(page, "Subscribers")).toContainText(["Confirmed", "Confirmed"]);
  expect((await api("GET", "/subscribers")).items).toHaveLength(2);

  const file = await download(page, "Export");
  expect(file.name).toBe("subscribers-status.csv");
  expect(file.text).toMatch(/^\ufeff.*cy@example\.com/s);
});

test("a webhook subscribes to chosen services", async ({ page, api, target }) => {
  await api("POST", "/services", { name: "API" });
  await api("POST", "/services", { name: "Docs" });
  await page.goto("#/subscribers");
  await button(page, "New subscriber").click();
  await field(page, "Kind").selectOption("Webhook");
  await field(page, "URL").fill(target.url);
  await field(page, "API").check();
  await button(page, "Add subscriber").click();
  await expect(rows(page, "Subscribers")).toHaveText([/Webhook.*Only APIAdded/]);
  // Nothing may be left to deliver once the target's port is free again.
  await expect.poll(() => target.requests.length).toBeGreaterThan(0);

  await choose(page, (await api("GET", "/subscribers")).items[0].url_host, "Choose services");
  await field(page, "Docs").check();
  await button(page, "Save").click();
  await expect(rows(page, "Subscribers")).toContainText("Only API, Docs");
});

test("somebody who subscribed before a lock is locked out until confirmed", async ({
  page,
  api,
  server,
}) => {
  const [{ id, url }] = (await api("GET", "/pages")).items;
  await page.goto(`${url}/subscribe`);
  await page.locator("input[name=email]").fill("di@example.com");
  await page.keyboard.press("Enter");
  await page.goto(await mailedLink(server, "di@example.com", "/confirm"));
  await page.getByRole("main").getByRole("button").click();
  await expect
    .poll(async () => (await api("GET", "/subscribers")).items[0].is_confirmed)
    .toBe(true);
  await api("PATCH", `/pages/${id}`, { members_only: true });

  await page.goto("#/subscribers");
  await expect(rows(page, "Subscribers")).toContainText("Locked out");
  await choose(page, "di@example.com", "Confirm for them");
  await button(page, "Confirm subscriber").click();
  await expect(rows(page, "Subscribers")).toContainText("Confirmed");
});
