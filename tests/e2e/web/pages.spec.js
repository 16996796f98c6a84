// A status page's own screen, and the door to a members-only page.
import { expect, test } from "./fixtures.js";
import { register, signIn } from "./people.js";
import { button, field, fill, link } from "./steps.js";

const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="4"/></svg>';

test("a page's settings are saved, and what it offers to share answers", async ({ page, api }) => {
  const [{ id, title, url }] = (await api("GET", "/pages")).items;
  await page.goto("#/pages");
  await link(page.getByRole("main"), title).click();
  await field(page, "Language").selectOption("German");
  await field(page, "SLA target").fill("150");
  await button(page, "Save").click();
  await expect(field(page, "SLA target")).toHaveAttribute("aria-invalid", "true");
  await field(page, "SLA target").fill("99,95 %");
  await button(page, "Save").click();
  await expect(page.getByText("Page saved")).toBeVisible();
  expect(await api("GET", `/pages/${id}`)).toMatchObject({ language: "de", sla_target: 99.95 });

  await button(page, "Share").click();
  await expect(page.getByRole("textbox")).toHaveCount(9);
  for (const box of await page.getByRole("textbox").all()) {
    const [address] = (await box.inputValue()).match(/http:[^"]+/);
    expect(address.startsWith(url)).toBe(true);
    expect((await fetch(address)).status, address).toBe(200);
  }

  await button(page, "Access").click();
  for (const [choice, status] of [
    ["Password", 401],
    ["Not public", 404],
    ["Members only", 401],
    ["Public", 200],
  ]) {
    await field(page, choice).check();
    if (choice === "Password") {
      await expect(page.getByText("locked out by a new lock")).toBeVisible();
      await field(page, "Page password").fill("open sesame");
    }
    await button(page, "Save").click();
    await expect.poll(async () => (await fetch(url)).status).toBe(status);
    await expect(button(page, "Save")).toBeEnabled();
  }
});

test("branding is previewed before it is saved", async ({ page, api }) => {
  const [{ id, url }] = (await api("GET", "/pages")).items;
  const preview = page.frameLocator("iframe[sandbox='']");
  await page.goto(`#/pages/${id}/branding`);
  await field(page, "Accent colour").fill("greenish");
  await expect(page.getByText("Enter a colour such as")).toBeVisible();
  await fill(page, { "Accent colour": "#0a7d55", "Custom CSS": "body { word-spacing: 7px }" });
  await field(page, "Favicon").setInputFiles({
    name: "big.png",
    mimeType: "image/png",
    buffer: Buffer.alloc(65 * 1024),
  });
  await expect(page.getByText("at most 64 KiB")).toBeVisible();
  await field(page, "Logo").setInputFiles({
    name: "logo.svg",
    mimeType: "image/svg+xml",
    buffer: Buffer.from(LOGO),
  });
  await expect(preview.locator("img[src^='data:image/svg']")).toBeVisible();
  await expect(preview.locator("body")).toHaveCSS("word-spacing", "7px");
  await button(page, "Phone").click();
  await expect(page.locator("iframe")).toHaveCSS("width", "390px");
  expect((await api("GET", `/pages/${id}/branding`)).logo).toBeNull();

  await button(page, "Save").click();
  await expect(page.getByText("Branding saved")).toBeVisible();
  await page.goto(url);
  await expect(page.locator("body")).toHaveCSS("word-spacing", "7px");
});

test("a members-only page opens after signing in, and from the console", async ({
  page,
  server,
}) => {
  const owner = await register(server, { org_name: "Vault" });
  const [{ id, url }] = (await owner.api("GET", "/pages")).items;
  await owner.api("PATCH", `/pages/${id}`, { members_only: true, description: "For our eyes" });
  await page.goto(url);
  await link(page, "Sign in").click();
  await signIn(page, owner);
  await expect(page).toHaveURL(url);
  await expect(page.getByText("For our eyes")).toBeVisible();

  await page.context().clearCookies({ path: /^\/p\// });
  expect((await page.reload()).status()).toBe(401);
  await page.goto("#/pages");
  const [tab] = await Promise.all([page.context().waitForEvent("page"), link(page, url).click()]);
  await expect(tab).toHaveURL(url);
  await expect(tab.getByText("For our eyes")).toBeVisible();
});
