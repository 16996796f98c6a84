// Signing in and out, and what happens when the server goes away.
import { apiClient } from "../support/api.js";
import { startServer } from "../support/server.js";
import { expect, newPerson, test } from "./fixtures.js";
import { button, connection, field, fill, heading, link, rows, watch } from "./steps.js";

test("registering explains a short password, and takes the browser's time zone", async ({
  page,
}) => {
  const { email, password } = newPerson();
  await page.goto("#/settings");
  await button(page, "Create an account").click();
  await fill(page, { Email: email, Password: "short", Organization: "Acme" });
  await button(page, "Create account").click();
  await expect(field(page, "Password")).toHaveAttribute("aria-invalid", "true");
  await expect(field(page, "Password")).toBeFocused();
  await field(page, "Password").fill(password);
  await page.keyboard.press("Enter");
  await expect(field(page, "Time zone")).toHaveValue("Europe/Lisbon");
});

test("a link from a mail opens its incident after signing in", async ({ page, server }) => {
  const person = newPerson();
  const { access_token } = await apiClient(server.url)("POST", "/auth/register", {
    ...person,
    org_name: "Acme",
  });
  const { id } = await apiClient(server.url, access_token)("POST", "/incidents", {
    title: "Slow logins",
  });

  await page.goto(`#/incidents/${id}`);
  await fill(page, { Email: ` ${person.email.toUpperCase()} `, Password: "not the password" });
  await button(page, "Sign in").click();
  await expect(page.getByRole("alert")).toContainText("password");
  await field(page, "Password").fill(person.password);
  await button(page, "Sign in").click();
  await expect(heading(page, "Slow logins")).toBeVisible();
});

test("a sign-in survives reloads in two tabs, out of scripts' reach, until one signs out", async ({
  page,
  context,
  api,
}) => {
  await api("POST", "/services", { name: "API" });
  const tabs = [page, await context.newPage()];
  await Promise.all(tabs.map((tab) => tab.goto("")));
  for (const tab of tabs) await expect(connection(tab)).toHaveText("Live");
  await Promise.all(tabs.map((tab) => tab.reload()));
  for (const tab of tabs) await expect(rows(tab, "Services")).toContainText(["API"]);
  expect(
    await page.evaluate(() => [document.cookie, localStorage.length, sessionStorage.length]),
  ).toEqual(["", 0, 0]);

  await button(page, "Sign out").click();
  for (const tab of tabs) await expect(button(tab, "Sign in")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
  await page.reload();
  await expect(button(page, "Sign in")).toBeVisible();
});

test("a hidden tab gives up its connection, and catches up when it is shown", async ({
  page,
  api,
}) => {
  const setHidden = (value) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, value);
  await page.goto("#/incidents");
  await expect(connection(page)).toHaveText("Live");

  const closed = page.waitForEvent("requestfailed", (request) => request.url().endsWith("/events"));
  await setHidden(true);
  await closed;
  await api("POST", "/incidents", { title: "Slow replies" });
  await setHidden(false);
  await expect(link(page, "Slow replies")).toBeVisible();
});

test("a server closed to sign-ups offers only its first account", async ({ page }) => {
  const server = await startServer({ BELFRY_OPEN_SIGNUP: "false" });
  try {
    const { email, password } = newPerson();
    await page.goto(`${server.url}/app/`);
    await button(page, "Create an account").click();
    await fill(page, { Email: email, Password: password, Organization: "Acme" });
    await button(page, "Create account").click();
    await button(page, "Sign out").click();
    await expect(page.getByText("not taking new accounts")).toBeVisible();
    await expect(button(page, "Create an account")).toHaveCount(0);
  } finally {
    await server.close();
  }
});

test("a lost server is announced, keeps drafts, and is caught up with", async ({
  page,
  server,
  api,
  target,
}) => {
  await watch(api, target);
  await page.goto("");
  await expect(heading(page, "All systems operational")).toBeVisible();

  await server.stop();
  try {
    await expect(connection(page)).toHaveText("Offline");
    await expect(page.getByRole("alert")).toContainText("No contact with the server");
    await expect(heading(page, "Last known: All systems operational")).toBeVisible();
    await link(page, "Templates").click();
    await expect(button(page, "Try again")).toBeVisible();
    await link(page, "Dashboard").click();
    await button(page, "New incident").click();
    await field(page, "Title").fill("Written in the dark");
    await button(page, "Create incident").click();
    await expect(page.getByText("The server cannot be reached")).toHaveCount(2);
    target.break();
  } finally {
    await server.start();
  }

  await expect(connection(page)).toHaveText("Live");
  await button(page, "Create incident").click();
  await expect(heading(page, "Written in the dark")).toBeVisible();
  await link(page, "Dashboard").click();
  await expect(rows(page, "Open incidents")).toHaveCount(2);
});
