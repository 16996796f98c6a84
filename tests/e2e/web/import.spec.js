// Importing from other tools, and downloading the organization's data.
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { button, download, field, heading, link, rows } from "./steps.js";

async function preview(page, source, name, content) {
  await page.getByRole("radio", { name: source, exact: true }).check();
  const buffer = Buffer.from(content);
  await field(page, "File").setInputFiles({ name, mimeType: "text/plain", buffer });
  await button(page, "Preview").click();
}

const monitors = async (api) => (await api("GET", "/monitors")).items;

test("a Gatus file in UTF-16 is previewed, given its variable, imported paused and exported", async ({
  page,
  api,
  target,
}) => {
  const config = `\ufeffendpoints:
  - name: Café
    url: ${target.url}
    conditions: ["[STATUS] == 200", "[BODY].queue <= 5", "[CERTIFICATE_EXPIRATION] > 48h"]
  - name: Orders
    url: $ORDERS_URL
    conditions: ["[STATUS] == 200"]
  - name: Signalling
    url: sctp://127.0.0.1:38412
    conditions: ["[CONNECTED] == true"]
`;
  await page.goto("");
  await link(page, "Import what you have").click();
  await inspect(page, "import-source");
  await preview(page, "Gatus", "config.yaml", Buffer.from(config, "utf16le"));

  await expect(heading(page, "Preview of the import")).toBeFocused();
  await expect(rows(page, "Left out").filter({ hasText: "Signalling" })).toHaveCount(1);
  await inspect(page, "import-preview");
  await field(page, "ORDERS_URL").fill(`${target.url}orders`);
  await page.keyboard.press("Enter");
  await expect(rows(page, "To be created").filter({ hasText: /Monitor$/ })).toHaveCount(2);
  expect(await monitors(api)).toEqual([]);
  await page.getByRole("button", { name: /^Import \d+ items$/ }).click();

  await expect(page.getByText("The monitors are paused")).toBeVisible();
  expect((await monitors(api)).find(({ name }) => name === "Orders")).toMatchObject({
    url: `${target.url}orders`,
    is_active: false,
  });
  await link(page, "Go to monitors").click();
  await link(page, "Café").click();
  await expect(page.getByText("is at most “5”")).toBeVisible();
  await expect(page.getByText("For another 2d")).toBeVisible();

  await link(page, "Settings").click();
  await link(page, "Import and export").click();
  const yaml = await download(page, "Download YAML");
  expect(yaml).toEqual({ name: "belfry.yaml", text: expect.stringContaining("Café") });
  const everything = await download(page, "Download JSON");
  expect(JSON.parse(everything.text).tables.monitors).toHaveLength(2);
  await preview(page, "Belfry", yaml.name, yaml.text);
  await expect(page.getByText("There is nothing to import")).toBeVisible();
  await inspect(page, "import-nothing");
});

test("Uptime Kuma's monitors can start at once, and a heartbeat's new URL is handed over", async ({
  page,
  api,
  target,
  server,
}) => {
  const usual = { active: true, interval: 60, maxretries: 0 };
  const monitorList = [
    { ...usual, id: 1, name: "Shop", type: "http", url: target.url },
    { ...usual, id: 2, name: "Backup", type: "push", pushToken: "abcdefghij", interval: 3600 },
  ];
  const backup = JSON.stringify({ version: "1.23.0", notificationList: [], monitorList });
  await page.goto("#/import");
  await preview(page, "Uptime Kuma", "backup.json", backup);
  await field(page, "Start the monitors now").check();
  await page.getByRole("button", { name: /^Import \d+ items$/ }).click();

  await expect(heading(page, "Import finished")).toBeFocused();
  await expect(rows(page, "Created").first()).toContainText(server.url);
  await inspect(page, "import-result");
  expect((await download(page, "Save them")).text).toMatch(/^Monitor\t.*Backup\t.*http:/);
  expect((await monitors(api)).map(({ is_active }) => is_active)).toEqual([true, true]);
});

test("what cannot be imported is explained beside its field", async ({ page, api, target }) => {
  await page.goto("#/import");
  await button(page, "Preview").click();
  await expect(field(page, "File")).toHaveAccessibleDescription("Choose a file.");
  await preview(page, "Gatus", "config.yaml", "endpoints:\n  - name: [one\n");
  await expect(field(page, "File")).toHaveAccessibleDescription(/line \d/i);
  await preview(page, "Uptime Kuma", "kuma.db", "SQLite format 3\0");
  await expect(page.getByText("belfry import kuma kuma.db")).toBeVisible();
  await inspect(page, "import-database");

  target.break(404);
  await page.getByRole("radio", { name: "Statuspage" }).check();
  await field(page, "Status page URL").fill(target.url);
  await page.keyboard.press("Enter");
  await expect(field(page, "Status page URL")).toHaveAttribute("aria-invalid", "true");
  expect((await api("GET", "/services")).items).toEqual([]);
});

test("a long preview keeps few rows in the document, and can be searched", async ({
  page,
  api,
  target,
}) => {
  const endpoints = Array.from({ length: 150 }, (_, index) => ({
    name: `Shard ${index + 1}`,
    url: target.url,
    conditions: ["[STATUS] == 200"],
  }));
  await page.goto("#/import");
  await preview(page, "Gatus", "config.yaml", JSON.stringify({ endpoints }));

  await expect(page.getByRole("definition").first()).toHaveText("150");
  expect(await rows(page, "To be created").count()).toBeLessThan(50);
  await page.getByRole("searchbox").fill("monitor 150");
  await expect(rows(page, "To be created")).toHaveText([/Shard 150/]);
  await button(page, "Back").click();
  await expect(page.getByRole("radio", { name: "Gatus" })).toBeChecked();
  expect(await monitors(api)).toEqual([]);
});
