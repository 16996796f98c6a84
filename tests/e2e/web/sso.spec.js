// Single sign-on in a browser, against a real OpenID provider.
import { answerProvider, PROVIDER, startWithProvider } from "../support/provider.js";
import { totpCode } from "../support/totp.js";
import { test as base, expect, newPerson } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { addMember, register } from "./people.js";
import { button, field, heading } from "./steps.js";

const test = base.extend({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
    async ({}, use) => {
      const server = await startWithProvider({ BELFRY_OIDC_ORGANIZATION: "globex" });
      await register(server, { org_name: "Globex" });
      await use(server);
      await server.close();
    },
    { scope: "worker" },
  ],
});

const begin = (page) => button(page, `Continue with ${PROVIDER}`).click();

test("a newcomer is refused, tries again, and lands as a member where they were going", async ({
  page,
  server,
}) => {
  const { email } = newPerson("Bo");
  await page.goto("#/team");
  await begin(page);
  const [callback] = await Promise.all([
    page.waitForResponse(/\/auth\/sso\/callback\?/),
    answerProvider(page, null),
  ]);
  const answer = new URLSearchParams(callback.headers().location.split("?").at(-1));
  await expect(page.getByRole("alert")).toHaveText(answer.get("error"));
  await inspect(page, "sso-refused");

  await begin(page);
  await answerProvider(page, email);

  await expect(heading(page, "Team")).toBeVisible();
  await expect(page).toHaveURL(`${server.url}/app/#/team`);
  await page.reload();
  await expect(page.getByRole("listitem").filter({ hasText: email })).toContainText("Member");
  await button(page, "Sign out").click();
  await expect(heading(page, "Sign in to Belfry")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("an account with a second factor is still asked for it", async ({ page, server }) => {
  const owner = await register(server, { org_name: "Acme" });
  // An invitation confirms the address, without which the account would not be linked.
  const { api, email, password } = await addMember(server, owner.api, "Ana", "admin");
  const { secret } = await api("POST", "/account/totp", { password });
  const { recovery_codes } = await api("POST", "/account/totp/enable", { code: totpCode(secret) });
  await page.goto("#/settings");
  await begin(page);
  await answerProvider(page, email);

  await expect(field(page, "Code")).toBeFocused();
  await page.keyboard.type("not a code\n");
  await expect(field(page, "Code")).toHaveAttribute("aria-invalid", "true");
  await inspect(page, "sso-second-factor");
  await field(page, "Code").fill(recovery_codes[0]);
  await button(page, "Sign in").click();

  await expect(field(page, "Name")).toHaveValue("Acme");
});

test("an invited newcomer joins by single sign-on", async ({ page, server }) => {
  const { api } = await register(server, { org_name: "Initech" });
  const { email } = newPerson("Cy");
  await page.goto((await api("POST", "/invitations", { email, role: "admin" })).url);
  await begin(page);
  await answerProvider(page, email);

  await expect(page).toHaveURL(/#\/(welcome)?$/);
  await expect(page.getByRole("button", { name: /Initech/ })).toBeVisible();
  expect((await api("GET", "/members")).items).toHaveLength(2);
});

test("a return that this tab did not ask for is neither used nor quoted", async ({ page }) => {
  await page.goto("#/sso?state=other&error=Call+this+number");
  await expect(page.getByRole("alert")).toHaveText(/^That sign-in was not started in this tab/);
  await expect(page).toHaveURL(/\/app\/$/);
});

test("without a secure origin the person is told what single sign-on needs", async ({ page }) => {
  await page.addInitScript(() => delete Crypto.prototype.subtle);
  await page.goto("");
  await begin(page);
  await expect(page.getByRole("alert")).toContainText("only over HTTPS");
});
