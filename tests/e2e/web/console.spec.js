// Working at speed and through trouble: the palette, the keys, the wall, and writing while offline.
import { expect, test } from "./fixtures.js";
import { expectAccessible, inspect } from "./inspect.js";
import { register, signIn } from "./people.js";
import { button, connection, field, heading, link, rows } from "./steps.js";

const UPDATES = "**/api/v1/incidents/*/updates";
const unsent = (page) => rows(page, "Not sent yet");
const option = (page, name) => page.getByRole("option", { name });
const copies = async (api, id, text) =>
  (await api("GET", `/incidents/${id}`)).updates.filter(({ body }) => body === text).length;

/** Types into the palette, and takes the best match once that is `name`. */
async function command(page, typed, name) {
  await page.keyboard.press("Control+k");
  await page.getByRole("dialog").getByRole("combobox").fill(typed);
  await expect(option(page, name).first()).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog", { name: "Command palette" })).toHaveCount(0);
}

async function write(page, text) {
  await field(page, "Message").fill(text);
  await button(page, "Post update").click();
  await expect(unsent(page).last()).toContainText(text);
}

test("the palette finds screens, incidents, services, monitors and organizations, and acts", async ({
  page,
  api,
  target,
}) => {
  const { id: service_id } = await api("POST", "/services", { name: "Checkout" });
  await api("POST", "/monitors", { service_id, name: "Basket", url: target.url, is_active: false });
  await api("POST", "/incidents", { title: "Slow replies" });
  await api("POST", "/organizations", { name: "Globex" });
  await page.goto("");
  await expect(link(page, "Slow replies")).toBeVisible();
  await button(page, "Search").click();
  await expect(option(page, "Slow replies")).toBeVisible();
  await inspect(page, "palette");
  await page.keyboard.press("Escape");
  await expect(button(page, "Search")).toBeFocused();

  for (const [typed, name, title] of [
    ["audit", "Audit log", "Audit log"],
    ["bask", "Basket", "Basket"],
    ["checkout", "Checkout", "Monitors"],
    ["new mon", "New monitor", "New monitor"],
    ["replies slow", /^Slow replies/, "Slow replies"],
  ]) {
    await command(page, typed, name);
    await expect(heading(page, title)).toBeVisible();
  }
  await command(page, "ack", "Acknowledge");
  await expect(page.getByText("Acknowledged by Ana")).toBeVisible();
  await command(page, "globex", "Switch to Globex");
  await expect(button(page, "Globex: switch organization")).toBeVisible();
});

test("the first screen says who has what and what customers know, and keys answer the focused row", async ({
  page,
  api,
}) => {
  const other = await api("POST", "/incidents", { title: "Disk filling", is_public: false });
  await api("POST", "/incidents", { title: "Slow replies", body: "We are looking." });
  const row = (hasText) => rows(page, "Open incidents").filter({ hasText });
  await page.goto("");
  await expect(row("Disk filling")).toContainText("Staff only: customers have been told nothing");
  await expect(row("Slow replies")).toContainText(
    /Open for .*Nobody has this yet.*told \w+ ago: We are looking/,
  );

  await link(page, "Slow replies").focus();
  await page.keyboard.press("a");
  await expect(row("Slow replies")).toContainText("Acknowledged by Ana");
  await page.keyboard.press("u");
  await expect(field(page, "Message")).toBeFocused();
  await expectAccessible(page);
  await page.keyboard.type("Rolling back.");
  await page.keyboard.press("Control+Enter");
  await expect(row("Slow replies")).toContainText("Rolling back.");
  await expect(link(page, "Slow replies")).toBeFocused();
  await page.keyboard.press("r");
  await button(page, "Resolve incident").click();
  await expect(rows(page, "Open incidents")).toHaveText([/Disk filling.*Nobody has this yet/]);

  await link(page, "Disk filling").click();
  await expect(heading(page, "Disk filling")).toBeFocused();
  await page.keyboard.type("?");
  await expect(page.getByRole("term")).toContainText(["Acknowledge", "Post an update", "Resolve"]);
  await expectAccessible(page);
  await button(page, "Close").click();
  await expect(heading(page, "Disk filling")).toBeFocused();
  await page.keyboard.type("au");
  await expect(field(page, "Message")).toBeFocused();
  await expect
    .poll(async () => (await api("GET", `/incidents/${other.id}`)).acknowledged_by)
    .toBe("Ana");
});

test("the wall is live and says when it is not, and what is written meanwhile arrives", async ({
  page,
  server,
  api,
}) => {
  await api("POST", "/services", { name: "API" });
  await page.goto("#/wall");
  await expect(connection(page)).toHaveText("Live");
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await expect(page.getByRole("timer")).toHaveText(/\d:\d\d:\d\d/);
  const { id } = await api("POST", "/incidents", { title: "Slow replies" });
  await expect(rows(page, "Open incidents")).toContainText(["Nobody has this yet"]);
  await inspect(page, "wall");

  await server.stop();
  try {
    await expect(page.getByRole("alert")).toHaveText("Connection lost");
    await expect(heading(page, "Last known: Incident in progress")).toBeVisible();
    await inspect(page, "wall-lost");
    await page.keyboard.press("Escape");
    await expect(page.getByText("No contact with the server since")).toBeVisible();
    await button(page, "Acknowledge").click();
    await expect(rows(page, "Open incidents")).toContainText(["is not sent yet"]);
    await link(page, "Slow replies").click();
    await write(page, "A mistake.");
    await button(unsent(page).last(), "Discard").click();
    await button(page, "Discard update").click();
    await write(page, "Rolling back.");
    await button(page, "Resolve").click();
    await button(page, "Resolve incident").click();
    await expect(unsent(page)).toContainText(["Acknowledgement", "Update", "Resolution"]);
    await inspect(page, "unsent");
  } finally {
    await server.start();
  }

  await expect(unsent(page)).toHaveCount(0);
  const incident = await api("GET", `/incidents/${id}`);
  expect(incident).toMatchObject({ status: "resolved", acknowledged_by: "Ana" });
  expect(incident.updates[1].body).toBe("Rolling back.");
  expect(await copies(api, id, "A mistake.")).toBe(0);
});

test("an update whose reply was lost outlives a reload, and two tabs in another organization post it once", async ({
  page,
  context,
  api,
}) => {
  const { id } = await api("POST", "/incidents", { title: "Slow replies" });
  const globex = await api("POST", "/organizations", { name: "Globex" });
  let losing = true;
  let delivered = false;
  await context.route(UPDATES, async (route) => {
    if (!losing) return route.continue();
    if (!delivered) await route.fetch();
    delivered = true;
    await route.abort();
  });
  await page.goto(`#/incidents/${id}`);
  await write(page, "Rolling back.");
  await expect.poll(() => copies(api, id, "Rolling back.")).toBe(1);
  await write(page, "Rolled back.");

  await page.goto(`#/team?organization=${globex.id}`);
  await expect(button(page, "Globex: switch organization")).toBeVisible();
  await page.reload();
  const tabs = [page, await context.newPage()];
  await tabs[1].goto("#/team");
  for (const tab of tabs)
    await expect(unsent(tab)).toContainText([/Acme.*Rolling/, /Acme.*Rolled/]);
  losing = false;
  for (const tab of tabs) await expect(unsent(tab)).toHaveCount(0);
  for (const text of ["Rolling back.", "Rolled back."]) expect(await copies(api, id, text)).toBe(1);
});

test("what waits is its author's alone, keeps its text when refused, and reopens nothing unasked", async ({
  page,
  server,
}) => {
  const [ana, bo] = await Promise.all(
    ["Acme", "Globex"].map((org_name) => register(server, { org_name })),
  );
  const deleted = await ana.api("POST", "/incidents", { title: "Slow logins" });
  const resolved = await ana.api("POST", "/incidents", { title: "Slow replies" });
  let blocked = true;
  await page.route(UPDATES, (route) => (blocked ? route.abort() : route.continue()));
  await page.goto(`#/incidents/${deleted.id}`);
  await signIn(page, ana);
  await write(page, "Restarting.");
  await page.goto(`#/incidents/${resolved.id}`);
  await expect(heading(page, "Slow replies")).toBeVisible();
  await field(page, "Status").selectOption("Identified");
  await write(page, "Found it.");

  await button(page, "Sign out").click();
  await signIn(page, bo);
  await expect(button(page, "Globex: switch organization")).toBeVisible();
  await expect(unsent(page)).toHaveCount(0);
  await ana.api("DELETE", `/incidents/${deleted.id}`);
  await ana.api("POST", `/incidents/${resolved.id}/updates`, {
    body: "Fixed.",
    status: "resolved",
  });
  blocked = false;
  await button(page, "Sign out").click();
  await signIn(page, ana);

  await expect(unsent(page)).toContainText([
    /Not sent.*Restarting\./,
    /Found it\..*resolved meanwhile/,
  ]);
  expect(await copies(ana.api, resolved.id, "Found it.")).toBe(0);
  await button(unsent(page).last(), "Send again").click();
  await expect(unsent(page)).toHaveText([/Restarting\./]);
  expect((await ana.api("GET", `/incidents/${resolved.id}`)).status).toBe("identified");
});

test("a long list of services holds, and asks about, only those near the view", async ({
  page,
  api,
}) => {
  for (let number = 1; number <= 80; number++)
    await api("POST", "/services", { name: `Service ${number}` });
  const asked = new Set();
  page.on("request", (request) => request.url().endsWith("/uptime") && asked.add(request.url()));
  await page.goto("#/services");
  await expect(rows(page, "Services").first().getByRole("img")).toBeVisible();
  expect(await rows(page, "Services").count()).toBeLessThan(40);
  expect(asked.size).toBeLessThan(40);
  await page.evaluate(() => scrollTo(0, document.documentElement.scrollHeight));
  await expect(rows(page, "Services").last()).toContainText("Service 80");
  await expect(rows(page, "Services").last().getByRole("img")).toBeVisible();
});
