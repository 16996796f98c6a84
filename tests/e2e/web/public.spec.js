// A page's password, from the console to the visitor.
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { button, choose, field, rows } from "./steps.js";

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
