// Inviting people, what their roles let them do, and how they leave.
import { startServer } from "../support/server.js";
import { expect, newPerson, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { addMember, register, signIn } from "./people.js";
import { button, choose, connection, field, fill, heading, link, rows, watch } from "./steps.js";

test("an invited stranger joins a server that is closed to sign-ups", async ({ page }) => {
  const server = await startServer({ BELFRY_OPEN_SIGNUP: "false" });
  try {
    const owner = await register(server, { org_name: "Acme", display_name: "Ana" });
    await page.goto(`${server.url}/app/#/team`);
    await signIn(page, owner);
    await button(page, "Invite").click();
    await field(page, "Email").fill(" Bo@Example.com ");
    await field(page, "Role").selectOption("Admin");
    await inspect(page, "invite");
    await button(page, "Send invitation").click();
    const first = await field(page, "Invitation link").inputValue();
    await button(page, "Done").click();
    await choose(page, "bo@example.com", "Resend");
    const second = await field(page, "Invitation link").inputValue();
    await button(page, "Done").click();

    await page.goto(first);
    await expect(page.getByRole("alert")).toContainText("Ask for a new one");
    await page.goto(second);
    await button(page, "Sign out to continue").click();
    await expect(field(page, "Email")).toHaveValue("bo@example.com");
    await inspect(page, "join");
    await fill(page, { Password: owner.password, "Your name": "Bo" });
    await button(page, "Create account and join").click();
    await link(page, "Team").click();
    await expect(rows(page, "Members")).toContainText([/Ana.*Owner/, /Bo.*You.*Admin/]);
    await expect(button(page, "Actions for Ana")).toHaveCount(0);
  } finally {
    await server.close();
  }
});

test("someone with an account joins only when they say so", async ({ page, server }) => {
  const [acme, globex, bo] = await Promise.all(
    ["Acme", "Globex", "Solo"].map((org_name) => register(server, { org_name })),
  );
  const invite = async ({ api }) => (await api("POST", "/invitations", { email: bo.email })).url;
  await page.goto(await invite(acme));
  await field(page, "Password").fill(bo.password);
  await button(page, "Sign in and join").click();
  await expect(button(page, "Acme: switch organization")).toBeVisible();

  await page.goto(await invite(globex));
  await expect(heading(page, "Join Globex")).toBeVisible();
  await inspect(page, "join-signed-in");
  expect((await globex.api("GET", "/members")).items).toHaveLength(1);
  await button(page, "Accept invitation").click();
  await expect(button(page, "Globex: switch organization")).toBeVisible();

  await link(page, "Team").click();
  await button(page, "Leave").click();
  await button(page, "Leave organization").click();
  await expect(page.getByText("You left Globex")).toBeVisible();
  await expect(button(page, "Solo: switch organization")).toBeVisible();
});

test("a member responds but does not configure, and sees a promotion and a removal at once", async ({
  page,
  server,
  target,
}) => {
  const { api } = await register(server, { org_name: "Acme" });
  const { monitor } = await watch(api, target);
  await api("PATCH", `/monitors/${monitor.id}`, { is_active: false });
  await api("POST", "/incidents", { title: "Slow replies" });
  const bo = await addMember(server, api, "Bo", "member");
  const buttons = page.getByRole("main").getByRole("button");
  await page.goto("");
  await signIn(page, bo);
  await button(page, "Acknowledge").click();
  await expect(rows(page, "Open incidents")).toContainText(["Bo"]);

  for (const screen of [
    "Monitors",
    "Services",
    "Probes",
    "Pages",
    "Subscribers",
    "Schedules",
    "Integrations",
    "Channels",
    "Settings",
  ]) {
    await link(page, screen).click();
    await expect(heading(page, screen)).toBeVisible();
    await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
    await expect(buttons).toHaveCount(0);
  }
  await expect(field(page, "Name")).toBeDisabled();
  await inspect(page, "settings-member");
  await page.goto(`#/monitors/${monitor.id}`);
  await expect(buttons).toHaveText(["Check now", "Day", "Week", "Month"]);
  await page.goto("#/api-keys");
  await expect(heading(page, "For admins only")).toBeVisible();

  await expect(connection(page)).toHaveText("Live");
  await api("PATCH", `/members/${bo.organization.member_id}`, { role: "admin" });
  await expect(button(page, "New API key")).toBeVisible();
  await api("DELETE", `/members/${bo.organization.member_id}`);
  await expect(page.getByText("you were removed from it")).toBeVisible();
  await expect(page.getByText("You are not in an organization")).toBeVisible();
  await inspect(page, "no-organization");
  await button(page, "New organization").click();
  await field(page, "Name").fill("Solo");
  await button(page, "Create organization").click();
  await expect(heading(page, "What should Belfry watch?")).toBeVisible();
});

test("an owner changes roles, removes, withdraws and transfers", async ({ page, server, api }) => {
  await addMember(server, api, "Bo", "member");
  await addMember(server, api, "Cy", "member");
  const { email } = newPerson("Di");
  await api("POST", "/invitations", { email });
  await page.goto("#/team");
  await expect(button(page, "Leave")).toBeDisabled();
  await inspect(page, "team");

  await choose(page, "Bo", "Change role");
  await field(page, "Role").selectOption("Admin");
  await button(page, "Change role").click();
  await choose(page, "Cy", "Remove");
  await expect(page.getByRole("alertdialog")).toContainText("API keys and invitations");
  await button(page, "Remove member").click();
  await expect(rows(page, "Members")).toHaveText([/Ana.*Owner/, /Bo.*Admin/]);
  await choose(page, email, "Withdraw");
  await button(page, "Withdraw invitation").click();
  await expect(page.getByText("No open invitations")).toBeVisible();

  await button(page, "Transfer").click();
  await field(page, "New owner").selectOption({ index: 1 });
  await button(page, "Transfer ownership").click();
  await expect(rows(page, "Members")).toHaveText([/Ana.*Admin/, /Bo.*Owner/]);
  await expect(button(page, "Delete")).toHaveCount(0);

  await link(page, "Audit log").click();
  await expect(rows(page, "Audit log")).toContainText([
    /Ana made bo-\S+ an owner/,
    `Ana withdrew the invitation to ${email}`,
    /Ana removed cy-\S+ from the team/,
  ]);
  await inspect(page, "audit");
});
