// Several organizations in one console, API keys, and what a self-hosted server leaves out.
import { apiClient } from "../support/api.js";
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { button, choose, connection, field, heading, link, rows } from "./steps.js";

const switcher = (page, name) => button(page, `${name}: switch organization`);

test("the switcher keeps organizations apart, remembers, and follows links", async ({
  page,
  api,
}) => {
  const { organization: acme } = await api("GET", "/auth/me");
  await api("POST", "/incidents", { title: "Acme is slow" });
  await page.goto("#/incidents");
  await expect(link(page, "Acme is slow")).toBeVisible();
  await switcher(page, "Acme").click();
  await page.getByRole("menuitem", { name: "New organization" }).click();
  await field(page, "Name").fill("Globex");
  await button(page, "Create organization").click();
  await expect(heading(page, "What should Belfry watch?")).toBeVisible();

  // With no reply to replace it, anything left in the cache would stay on screen.
  await page.route("**/api/v1/incidents*", (route) => route.abort());
  await link(page, "Incidents").click();
  await expect(button(page, "Try again")).toBeVisible();
  await expect(link(page, "Acme is slow")).toHaveCount(0);
  await page.unrouteAll();
  await page.reload();
  await expect(page.getByText("No incidents yet")).toBeVisible();

  await page.keyboard.press("o");
  await expect(page.getByRole("menuitemradio", { name: "Globex" })).toBeChecked();
  await inspect(page, "switcher");
  await page.getByRole("menuitemradio", { name: "Acme" }).click();
  await expect(link(page, "Acme is slow")).toBeVisible();
  await expect(connection(page)).toHaveText("Live");

  const globex = (await api("GET", "/organizations")).items.find(({ id }) => id !== acme.id);
  // As from a mail: the console starts on this address.
  await page.goto("about:blank");
  await page.goto(`#/team?organization=${globex.slug}`);
  await expect(switcher(page, "Globex")).toBeVisible();
  await expect(page).toHaveURL(/\/app\/#\/team$/);
  await button(page, "Delete").click();
  await field(page, "Organization name").fill("Acme");
  await button(page, "Delete organization").click();
  await expect(field(page, "Organization name")).toHaveAttribute("aria-invalid", "true");
  await field(page, "Organization name").fill("Globex");
  await button(page, "Delete organization").click();
  await expect(switcher(page, "Acme")).toBeVisible();

  await page.goto(`#/team?organization=${globex.id}`);
  await expect(page.getByText("that you are not a member of")).toBeVisible();
  await expect(heading(page, "Dashboard")).toBeVisible();
});

test("an API key is shown once, does what its access allows, and can be deleted", async ({
  page,
  server,
  api,
}) => {
  await page.goto("#/api-keys");
  await button(page, "New API key").click();
  await field(page, "Name").fill("Deploys");
  await button(page, "Create key").click();
  const key = await field(page, "API key").inputValue();
  await inspect(page, "api-key");
  await button(page, "Done").click();
  await expect(rows(page, "API keys")).toContainText(["Read-only"]);
  await expect(page.locator("body")).not.toContainText(key);
  await inspect(page, "api-keys");

  const write = () => apiClient(server.url, key)("POST", "/services", { name: "API" });
  await expect(write()).rejects.toThrow("403");
  await choose(page, "Deploys", "Edit");
  await field(page, "Access").selectOption("Read and write");
  await button(page, "Save").click();
  await expect(rows(page, "API keys")).toContainText(["Read and write"]);
  await write();
  expect((await api("GET", "/services")).items).toHaveLength(1);

  await choose(page, "Deploys", "Delete");
  await button(page, "Delete key").click();
  await expect(page.getByText("No API keys yet")).toBeVisible();
  await expect(write()).rejects.toThrow("401");
});

test("a self-hosted console says nothing of billing, and never asks about it", async ({
  page,
  api,
}) => {
  await api("POST", "/services", { name: "API" });
  const asked = [];
  page.on("request", (request) => request.url().includes("/v1/billing") && asked.push(request));
  for (const [route, title] of [
    ["incidents", "Incidents"],
    ["monitors/new", "New monitor"],
    ["channels", "Channels"],
    ["api-keys", "API keys"],
    ["team", "Team"],
    ["account", "Account"],
    ["billing", "Not found"],
  ]) {
    await page.goto(`#/${route}`);
    await expect(heading(page, title)).toBeVisible();
    await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
    await expect(page.locator("body")).not.toContainText(/billing|upgrade|plan|resend/i);
  }
  expect(asked).toEqual([]);
});
