// A person's password, second factor and devices.
import { logIn } from "../support/api.js";
import { mailedLink } from "../support/mail.js";
import { totpCode } from "../support/totp.js";
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { register, signIn } from "./people.js";
import { button, choose, field, fill, heading, rows } from "./steps.js";

async function openAccount(page, server) {
  const person = await register(server, { org_name: "Acme", display_name: "Ana" });
  await page.goto("#/account");
  await signIn(page, person);
  await expect(heading(page, "Account")).toBeVisible();
  return person;
}

test("two-factor authentication is turned on, asked for, recovered and turned off", async ({
  page,
  server,
}) => {
  const person = await openAccount(page, server);
  const confirm = (password) => field(page, "Password").fill(password);
  await button(page, "Turn on").click();
  await confirm("not the password");
  await button(page, "Continue").click();
  await expect(field(page, "Password")).toHaveAttribute("aria-invalid", "true");
  await confirm(person.password);
  await button(page, "Continue").click();
  await expect(page.getByAltText("QR code")).not.toHaveJSProperty("naturalWidth", 0);
  await inspect(page, "totp-scan");
  await field(page, "Code").fill(totpCode(await field(page, "Secret").inputValue()));
  await page.keyboard.press("Enter");
  const replaced = await rows(page, "Recovery codes").first().textContent();
  await inspect(page, "totp-codes");
  await button(page, "I have saved them").click();

  await choose(page, "two-factor authentication", "Replace recovery codes");
  await confirm(person.password);
  await button(page, "Replace codes").click();
  const recovery = await rows(page, "Recovery codes").first().textContent();
  await button(page, "I have saved them").click();

  await button(page, "Sign out").click();
  await signIn(page, person);
  await expect(field(page, "Code")).toBeFocused();
  await page.keyboard.type(`${replaced}\n`);
  await expect(field(page, "Code")).toHaveAttribute("aria-invalid", "true");
  await inspect(page, "totp-sign-in");
  await field(page, "Code").fill(recovery);
  await button(page, "Sign in").click();

  await page.getByRole("link", { name: "Account" }).click();
  await choose(page, "two-factor authentication", "Turn off");
  await confirm(person.password);
  await button(page, "Turn off").click();
  await expect(button(page, "Turn on")).toBeVisible();
});

test("a device is revoked, a name and a password changed, and the account deleted", async ({
  page,
  server,
}) => {
  const person = await openAccount(page, server);
  const devices = rows(page, "Signed-in devices");
  await expect(devices).toContainText([/Chrome on .*This device/, "Revoke"]);
  await inspect(page, "account");
  await field(page, "Your name").fill("Ana Lima");
  await button(page, "Save").click();
  await expect(page.getByText("Name saved")).toBeVisible();
  expect((await person.api("GET", "/auth/me")).user.display_name).toBe("Ana Lima");

  await devices.getByRole("button").click();
  await button(page, "Sign it out").click();
  await expect(devices).toHaveCount(1);
  await expect(person.api("GET", "/auth/me")).rejects.toThrow("401");

  const password = "another long phrase";
  await button(page, "Change password").click();
  await fill(page, { "Current password": person.password, "New password": password });
  await page.keyboard.press("Enter");
  await expect(page.getByText("Password changed")).toBeVisible();

  await button(page, "Delete").click();
  await field(page, "Password").fill(password);
  await button(page, "Delete account").click();
  await expect(button(page, "Sign in")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(logIn(server.url, { ...person, password })).rejects.toThrow("401");
});

test("a forgotten password is replaced through the mailed link", async ({ page, server }) => {
  const { email } = await register(server, { org_name: "Acme" });
  const password = "another long phrase";
  await page.goto("");
  await button(page, "Forgot your password?").click();
  await field(page, "Email").fill(email);
  await button(page, "Send link").click();
  await expect(page.getByRole("alert")).toContainText("on its way");
  await inspect(page, "forgot");

  await page.goto(await mailedLink(server, email, "/account/reset"));
  await inspect(page, "reset");
  await page.getByLabel("password").fill(password);
  await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
  await page.goto("#/account");
  await signIn(page, { email, password });
  await expect(heading(page, "Account")).toBeVisible();
});
