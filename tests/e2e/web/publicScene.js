// A status page with something of everything, on a server that gives each page a host of its own.
import { startServer } from "../support/server.js";
import { test as base } from "./fixtures.js";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

export const test = base.extend({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
    async ({}, use) => {
      const server = await startServer({ BELFRY_PAGES_DOMAIN: "pages.localhost" });
      await use(server);
      await server.close();
    },
    { scope: "worker" },
  ],

  /** The default page, with its address by path as `url` and by host as `hostUrl`. */
  site: async ({ server, api }, use) => {
    const [page] = (await api("GET", "/pages")).items;
    const slug = new URL(page.url).hostname.split(".")[0];
    await use({ path: `/pages/${page.id}`, url: `${server.url}/p/${slug}`, hostUrl: page.url });
  },
});

export const fromNow = (milliseconds) => new Date(Date.now() + milliseconds).toISOString();

export const svgUrl = (content) =>
  `data:image/svg+xml;base64,${btoa(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 150 44">${content}</svg>`)}`;

/** Adds services, and an incident of five days ago with a post-mortem. */
export async function addPast(api) {
  const add = (name, group_name, description) =>
    api("POST", "/services", { name, group_name, description });
  const checkout = await add("Checkout", "Storefront", "Carts, payments and receipts");
  const search = await add("Search", "Storefront");
  await add("REST API", "Developers");
  const past = await api("POST", "/incidents", {
    title: "Cards were declined",
    body: "Payments work again. **No order was lost.**",
    service_ids: [checkout.id],
    service_status: "major_outage",
    started_at: fromNow(-5 * DAY),
    resolved_at: fromNow(-5 * DAY + 40 * MINUTE),
  });
  await api("PATCH", `/incidents/${past.id}/postmortem`, {
    is_published: true,
    body: `# What happened
A certificate on \`pay-gateway-2\` expired, and our provider refused its calls.

| Time | Event |
|---|---|
| 09:02 | The first card is declined |
| 09:42 | A new certificate is in place |

# What we are changing
- Certificates are renewed 30 days ahead.
- We watch them from outside: https://example.com/engineering/certificates

> We are sorry for the trouble.`,
  });
  return { checkout, search, past };
}

/** Adds an open incident, maintenance under way and maintenance to come. */
export async function addTrouble(api, { checkout, search }) {
  const open = await api("POST", "/incidents", {
    title: "Some payments are failing",
    body: "About one payment in five fails. We are looking into it.",
    service_ids: [checkout.id],
    service_status: "partial_outage",
    started_at: fromNow(-25 * MINUTE),
  });
  await api("POST", `/incidents/${open.id}/updates`, {
    status: "identified",
    body: "One of our providers is timing out. We are moving its traffic to the other.",
  });
  const plan = (title, start, fields) =>
    api("POST", "/maintenances", {
      title,
      body: "Results may be **a few minutes old** meanwhile.",
      service_ids: [search.id],
      starts_at: fromNow(start),
      ends_at: fromNow(start + 120 * MINUTE),
      ...fields,
    });
  await plan("Rebuilding the search index", -10 * MINUTE);
  return { open, planned: await plan("Database upgrade", 3 * DAY, { repeat: "weekly" }) };
}
