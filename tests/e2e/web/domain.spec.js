// A page's own domain, against a name server on loopback.
import { startServer } from "../support/server.js";
import { test as base, expect } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { startNameServer } from "./nameServer.js";
import { button, field, region } from "./steps.js";

const test = base.extend({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
    async ({}, use) => {
      const dns = await startNameServer();
      const server = await startServer({
        BELFRY_DNS_SERVERS: dns.address,
        BELFRY_PAGES_DOMAIN: "pages.example",
      });
      await use(server);
      await server.close();
      dns.close();
    },
    { scope: "worker" },
  ],
});

test("a domain shows its records, and is refused while DNS lacks the proof", async ({
  page,
  api,
}) => {
  const [{ id }] = (await api("GET", "/pages")).items;
  await page.goto(`#/pages/${id}/domain`);
  await expect(field(page, "Subdomain address")).toHaveValue(/\.pages\.example/);
  await field(page, "Custom domain").fill("not a domain");
  await button(page, "Save").click();
  await expect(field(page, "Custom domain")).toHaveAttribute("aria-invalid", "true");
  await field(page, "Custom domain").fill("Status.Acme.example");
  await button(page, "Save").click();
  await expect(field(page, "TXT name")).toHaveValue("_belfry.status.acme.example");
  await expect(field(page, "A value")).toHaveValue("127.0.0.1");
  await expect(region(page, "Certificate")).toContainText("does not get certificates itself");

  await button(page, "Verify").click();
  await expect(page.getByRole("alert")).toContainText("has no TXT record yet");
  await inspect(page, "page-domain");
});
