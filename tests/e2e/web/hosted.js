// Tests of hosted mode, which bills through the Stripe stand-in.
import { startHosted } from "../support/hosted.js";
import { waitFor } from "../support/wait.js";
import { test as base } from "./fixtures.js";

export const test = base.extend({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
    async ({}, use) => {
      const server = await startHosted();
      await use(server);
      await server.close();
    },
    { scope: "worker" },
  ],
});

export const standing = (api, status) =>
  waitFor(status, async () => (await api("GET", "/billing/subscription")).status === status);

/** The stand-in's newest subscription. */
export const atStripe = async ({ stripe }) =>
  (await stripe.control("GET", "/state")).subscriptions.at(-1);

/** Buys a plan without a browser. */
export async function subscribe(server, api, plan_id) {
  const { checkout_url } = await api("POST", "/billing/checkout", { plan_id });
  await server.stripe.control("POST", `/sessions/${checkout_url.split("/").at(-1)}/complete`, {});
  await standing(api, "active");
}
