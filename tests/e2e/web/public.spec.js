// The pages that the server renders for customers.
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { button, choose, field, rows, watch } from "./steps.js";

test("the public pages pass axe and fit a phone", async ({ page, api, target }) => {
  const { service } = await watch(api, target);
  await api("POST", "/services", { name: "Website", group_name: "Web" });
  const incident = await api("POST", "/incidents", {
    title: "Slow replies",
    body: "We are looking into it.",
    service_ids: [service.id],
    service_status: "partial_outage",
  });
  const [{ url }] = (await api("GET", "/pages")).items;

  for (const [name, address] of Object.entries({
    status: url,
    incident: incident.public_url,
    history: `${url}/history`,
    subscribe: `${url}/subscribe`,
  })) {
    expect((await page.goto(address)).status()).toBe(200);
    await inspect(page, `public-${name}`);
  }
});

test("a password set in the console locks the page until a visitor enters it", async ({
  page,
  api,
}) => {
  const [{ url, title }] = (await api("GET", "/pages")).items;
  const edit = async (change) => {
    await choose(page, title, "Edit");
    await change();
    await button(page, "Save").click();
    await expect(page.getByRole("dialog")).toBeHidden();
  };
  await page.goto("#/pages");
  await edit(async () => {
    await field(page, "Ask visitors for a password").check();
    await button(page, "Save").click();
    await expect(page.getByText("Use 8 to 1024 characters.")).toBeVisible();
    await field(page, "Page password").fill("open sesame");
    await inspect(page, "page-password");
  });
  await edit(() => field(page, "Description").fill("For partners"));
  await expect(rows(page, "Pages")).toContainText("Password");

  const visitor = await page.context().newPage();
  expect((await visitor.goto(url)).status()).toBe(401);
  await inspect(visitor, "public-unlock");
  await field(visitor, "Password").fill("open sesame");
  await button(visitor, "Open the page").click();
  await expect(visitor.getByText("For partners")).toBeVisible();
  await visitor.close();

  await edit(() => field(page, "Ask visitors for a password").uncheck());
  expect((await fetch(url)).status).toBe(200);
});
