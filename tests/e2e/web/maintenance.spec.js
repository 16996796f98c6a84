// Planning maintenance, and ending it.
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { addMember, register, signIn } from "./people.js";
import { button, choose, connection, field, fill, inHours, region, rows } from "./steps.js";

test("a member plans a weekly window, skips one, edits it and calls it off", async ({
  page,
  server,
}) => {
  const { api } = await register(server, { org_name: "Acme" });
  await api("POST", "/services", { name: "API" });
  await page.goto("#/maintenance");
  await signIn(page, await addMember(server, api, "Bo", "member"));
  await expect(page.getByText("No maintenance planned")).toBeVisible();
  await button(page, "Plan maintenance").click();
  await fill(page, { Title: "Backups", Starts: "2090-01-02T03:00", Notice: "soon" });
  await expect(field(page, "Ends")).toHaveValue("2090-01-02T04:00");
  await field(page, "API").check();
  await field(page, "Time zone").selectOption("Asia/Tokyo");
  await field(page, "Repeat").selectOption("Weekly");
  await field(page, "Mon").check();
  await field(page, "Thu").check();
  await field(page, "Until").fill("2090-06-30");
  await button(page, "Schedule").click();
  await expect(field(page, "Notice")).toHaveAttribute("aria-invalid", "true");
  await inspect(page, "maintenance-form");
  await field(page, "Notice").fill("2h");
  await button(page, "Schedule").click();
  const upcoming = rows(page, "Upcoming");
  await expect(upcoming).toHaveText([
    /Jan 1, 2090.*API.*Weekly on Mon, Thu at 03:00 Asia\/Tokyo, until Jun 30, 2090/,
  ]);

  await choose(page, "Backups", "Skip next");
  await button(page, "Skip window").click();
  await expect(upcoming).toContainText("Jan 4, 2090");
  await choose(page, "Backups", "Edit");
  await field(page, "Title").fill("Snapshots");
  await button(page, "Save").click();
  await expect(upcoming).toHaveText([/Snapshots.*Jan 4, 2090/]);
  expect((await api("GET", "/maintenances")).items[0].notice_minutes).toBe(120);
  await choose(page, "Snapshots", "Cancel maintenance");
  await button(page, "Call it off").click();
  await expect(page.getByText("No maintenance planned")).toBeVisible();
});

test("a window under way shows on the dashboard until it is ended", async ({ page, api }) => {
  await api("POST", "/services", { name: "API" });
  await page.goto("#/");
  await expect(connection(page)).toHaveText("Live");
  await api("POST", "/maintenances", {
    title: "Upgrade",
    starts_at: inHours(-1),
    ends_at: inHours(1),
  });
  await expect(rows(page, "Maintenance under way")).toContainText("Upgrade");
  await expect(rows(page, "Services")).toContainText("Maintenance");
  await button(page, "End now").click();
  await button(page, "End window").click();
  await expect(region(page, "Maintenance under way")).toHaveCount(0);
  await page.goto("#/maintenance");
  await expect(rows(page, "Past")).toContainText("Upgrade");
});
