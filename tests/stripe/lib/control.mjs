// The control API, through which a test plays the customer, the bank, the clock and the network.
import { outage, requests } from "./api.mjs";
import { completeSession, settleSession } from "./checkout.mjs";
import { DAY, freeze, move, now } from "./clock.mjs";
import { invalid } from "./errors.mjs";
import { between, boolean, check, integer, oneOf, required, text, url } from "./form.mjs";
import { match, sendJson } from "./http.mjs";
import { PORTAL_ACTIONS, portalAction } from "./portal.mjs";
import { prices } from "./prices.mjs";
import { catchUp } from "./schedule.mjs";
import { customers, internal, invoices, sessions, settings, subscriptions } from "./store.mjs";
import { change, end, hasEnded, itemsFor, periodOf } from "./subscriptions.mjs";
import {
  deliver,
  deliverInBackground,
  events,
  isLoopback,
  signed,
  undelivered,
} from "./webhooks.mjs";

const routes = {
  "POST /control/setup": {
    params: {
      after_retries: oneOf("unpaid", "canceled"),
      auto_deliver: boolean,
      now: between(1, 2 ** 33),
      retry_days: [between(1, 60)],
      webhook_secret: text,
      webhook_url: url,
    },
    run({ now: time, ...given }) {
      if (given.webhook_url && !isLoopback(given.webhook_url)) {
        throw invalid("webhook_url must be an http URL on loopback.", "webhook_url");
      }
      if (given.webhook_url && !(given.webhook_secret ?? settings.webhook_secret)) {
        throw invalid("webhook_url needs a webhook_secret.", "webhook_secret");
      }
      Object.assign(settings, given);
      if (time) freeze(time);
      return { now: now() };
    },
  },
  "POST /control/advance": {
    params: { seconds: required(between(0, 3660 * DAY)) },
    run({ seconds }) {
      move(seconds);
      catchUp();
      return { now: now() };
    },
  },
  "POST /control/customers/:id/card": {
    params: { works: required(boolean) },
    run({ works }, id) {
      internal(customers.find(id)).cardFails = !works;
      return { works };
    },
  },
  "POST /control/sessions/:id/complete": {
    params: {
      coupon_percent: between(0, 100),
      outcome: oneOf("paid", "unpaid", "declined"),
      stays_active: boolean,
    },
    run: (params, id) => completeSession(sessions.find(id), params),
  },
  "POST /control/sessions/:id/settle": {
    params: { paid: required(boolean) },
    run: (params, id) => settleSession(sessions.find(id), params),
  },
  "POST /control/subscriptions/:id": {
    params: { price: text, status: text },
    run: (params, id) => force(subscriptions.find(id), params),
  },
  "POST /control/subscriptions/:id/portal": {
    params: { action: required(oneOf(...PORTAL_ACTIONS)) },
    run: ({ action }, id) => portalAction(subscriptions.find(id), action),
  },
  "GET /control/events": { run: () => events.all().map(({ body: _, ...summary }) => summary) },
  "GET /control/events/:id/signed": {
    run(_, id) {
      requireSetting("webhook_secret");
      return signed(events.find(id));
    },
  },
  "POST /control/deliver": {
    params: { ids: [text] },
    async run({ ids }) {
      requireSetting("webhook_url");
      await deliverInBackground();
      const results = [];
      for (const event of ids?.map((id) => events.find(id, "ids")) ?? undelivered()) {
        results.push(await deliver(event));
      }
      return results;
    },
  },
  "POST /control/drop": {
    run() {
      const dropped = undelivered();
      for (const event of dropped) event.dropped = true;
      return dropped.map((event) => event.id);
    },
  },
  "POST /control/outage": {
    params: { count: integer, mode: required(oneOf("off", "error", "hang", "lose_reply")) },
    run: ({ mode, count = Infinity }) => Object.assign(outage, { mode, count }),
  },
  "GET /control/state": {
    run: () => ({
      now: now(),
      customers: customers.all(),
      sessions: sessions.all(),
      subscriptions: subscriptions.all(),
      invoices: invoices.all(),
      requests,
    }),
  },
};

function requireSetting(name) {
  if (!settings[name]) throw invalid(`Give ${name} to /control/setup first.`);
}

/** Sets any status, even one that Stripe does not have, or a price, and invoices nothing. */
function force(subscription, { price: priceId, status }) {
  if (priceId) {
    const price = prices.find(priceId, "price");
    if (!price.recurring) throw invalid("The price must be recurring.", "price");
    const [first, ...rest] = subscription.items.data;
    const items = itemsFor(subscription, [{ ...first, price }, ...rest], periodOf(subscription));
    change(subscription, { items });
  }
  if (status && status !== subscription.status) {
    if (status === "canceled") {
      subscription.status = status;
      end(subscription, { reason: "cancellation_requested" });
    } else {
      change(subscription, { status, ended_at: hasEnded({ status }) ? now() : null });
    }
  }
  return subscription;
}

/** A null field counts as absent, which is how an unset Rust `Option` arrives. */
function parseJson(body) {
  try {
    return JSON.parse(body || "{}", (_, value) => value ?? undefined) ?? {};
  } catch {
    throw invalid("The body must be JSON.");
  }
}

/** @param {import("./http.mjs").Request} request */
export async function serveControl(request, response) {
  const { route, id } = match(routes, request);
  sendJson(response, 200, await route.run(check(route.params ?? {}, parseJson(request.body)), id));
}
