// A page's status on another site: by our own script, and by Statuspage's widget.
import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { expect } from "./fixtures.js";
import { addPast, addTrouble, test as base } from "./publicScene.js";
import { button, link } from "./steps.js";

const test = base.extend({
  /** Opens HTML at an origin that is not the server's. */
  elsewhere: async ({ context }, use) => {
    let body;
    const server = createServer((_, response) => {
      response.setHeader("content-type", "text/html").end(`<!doctype html><body>${body}`);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    await use(async (html) => {
      body = html;
      const page = await context.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      return page;
    });
    server.close().closeAllConnections();
  },
});

test("the banner script speaks up in trouble until it is dismissed", async ({
  context,
  api,
  site,
  elsewhere,
}) => {
  const scene = await addPast(api);
  await context.clock.install();
  const page = await elsewhere(
    `<script src="${site.url}/embed.js"></script><iframe src="${site.url}/embed"></iframe>`,
  );
  await expect(link(page.frameLocator("iframe"), "All Systems Operational")).toBeVisible();
  const banner = page.getByRole("status");
  await expect(banner).toBeHidden();

  const { open } = await addTrouble(api, scene);
  await context.clock.fastForward(60_000);
  await expect(banner).toContainText(open.title);
  await expect(link(banner, "View details")).toHaveAttribute("href", open.public_url);
  await button(banner, "Dismiss").click();
  await expect(banner).toBeHidden();

  await api("PATCH", `/incidents/${open.id}`, { title: "All payments are failing" });
  await context.clock.fastForward(60_000);
  await expect(banner).toContainText("All payments are failing");
});

test("Statuspage's own widget shows a page's status", async ({ api, site, elsewhere }) => {
  const path = fileURLToPath(import.meta.resolve("@statuspage/status-widget/dist/index.js"));
  // It drops the path of the address that it is given, so the page needs a host of its own.
  const expectShown = async (text, indicator) => {
    const page = await elsewhere(`<statuspage-widget src="${site.hostUrl}"></statuspage-widget>`);
    await page.addScriptTag({ path });
    await expect(page.locator(".status-text")).toHaveText(text);
    await expect(page.locator(".status-indicator")).toContainClass(indicator);
  };
  const scene = await addPast(api);
  await expectShown("All Systems Operational", "none");
  await addTrouble(api, scene);
  await expectShown("Minor Service Outage", "minor");
});
