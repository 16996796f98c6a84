// The Stripe endpoints: the parameters that each takes and what it does.
import { expireSession, openSession } from "./checkout.mjs";
import { missing } from "./errors.mjs";
import {
  between,
  boolean,
  clearable,
  email,
  integer,
  mergeMetadata,
  metadata,
  oneOf,
  required,
  text,
  textUpTo,
  url,
} from "./form.mjs";
import { subscriptionIdOf } from "./invoices.mjs";
import { listParams, page } from "./lists.mjs";
import { newCustomer, newPortal } from "./shapes.mjs";
import { customers, invoices, portals, sessions, subscriptions } from "./store.mjs";
import { end, hasEnded, STATUSES } from "./subscriptions.mjs";
import { updateSubscription } from "./update.mjs";

const quantity = between(1, 999_999);
const customerParams = {
  description: clearable(text),
  email: clearable(email),
  metadata,
  name: clearable(textUpTo(256)),
};
const cancellation_details = {
  comment: clearable(text),
  feedback: clearable(
    oneOf(
      "customer_service",
      "low_quality",
      "missing_features",
      "other",
      "switched_service",
      "too_complex",
      "too_expensive",
      "unused",
    ),
  ),
};
const cancelTime = (value, name) =>
  ["max_period_end", "min_period_end"].includes(value) ? value : integer(value, name);

const sessionLinks = ["customer", "invoice", "subscription", "subscription.latest_invoice"];
const subscriptionLinks = ["customer", "latest_invoice"];
const inList = (links) => links.map((link) => `data.${link}`);

const retrieve = (table, expands) => ({ expands, run: (_, id) => table.find(id) });

const editCustomer = (customer, params) =>
  Object.assign(customer, params, { metadata: mergeMetadata(customer.metadata, params.metadata) });

function hasStatus(subscription, status) {
  if (!status) return subscription.status !== "canceled";
  if (status === "ended") return hasEnded(subscription);
  return status === "all" || subscription.status === status;
}

/** @type {Record<string, {params?: object, expands?: string[], run: (params: object, id?: string) => object}>} */
export const endpoints = {
  "POST /v1/customers": {
    params: customerParams,
    run: (params) => customers.add(editCustomer(newCustomer(), params)),
  },
  "GET /v1/customers/:id": retrieve(customers),
  "POST /v1/customers/:id": {
    params: customerParams,
    run: (params, id) => editCustomer(customers.find(id), params),
  },

  "POST /v1/checkout/sessions": {
    params: {
      allow_promotion_codes: boolean,
      allowed_payment_method_types: [text],
      cancel_url: url,
      client_reference_id: textUpTo(200),
      customer: text,
      customer_email: email,
      line_items: required([{ price: required(text), quantity: required(quantity) }]),
      metadata,
      mode: required(oneOf("payment", "subscription")),
      subscription_data: { metadata },
      success_url: url,
    },
    expands: sessionLinks,
    run: openSession,
  },
  "GET /v1/checkout/sessions": {
    params: { ...listParams, status: oneOf("complete", "expired", "open") },
    expands: inList(sessionLinks),
    run: (params) =>
      page(
        "/v1/checkout/sessions",
        sessions,
        params,
        ({ status }) => !params.status || status === params.status,
      ),
  },
  "GET /v1/checkout/sessions/:id": retrieve(sessions, sessionLinks),
  "POST /v1/checkout/sessions/:id/expire": { run: (_, id) => expireSession(sessions.find(id)) },

  "GET /v1/subscriptions": {
    params: { ...listParams, status: oneOf("all", "ended", ...STATUSES) },
    expands: inList(subscriptionLinks),
    run: (params) =>
      page("/v1/subscriptions", subscriptions, params, (found) => hasStatus(found, params.status)),
  },
  "GET /v1/subscriptions/:id": retrieve(subscriptions, subscriptionLinks),
  "POST /v1/subscriptions/:id": {
    params: {
      add_invoice_items: [{ price: required(text) }],
      cancel_at: clearable(cancelTime),
      cancel_at_period_end: boolean,
      cancellation_details,
      items: [{ id: text, price: text, quantity }],
      metadata,
      payment_behavior: oneOf(
        "allow_incomplete",
        "default_incomplete",
        "error_if_incomplete",
        "pending_if_incomplete",
      ),
      proration_behavior: oneOf("always_invoice", "create_prorations", "none"),
    },
    expands: subscriptionLinks,
    run: (params, id) => updateSubscription(subscriptions.find(id), params),
  },
  "DELETE /v1/subscriptions/:id": {
    params: { cancellation_details },
    expands: subscriptionLinks,
    run(params, id) {
      const subscription = subscriptions.find(id);
      if (hasEnded(subscription)) throw missing("subscription", id);
      Object.assign(subscription, {
        cancel_at: null,
        cancel_at_period_end: false,
        canceled_at: null,
      });
      end(subscription, { reason: "cancellation_requested", ...params.cancellation_details });
      return subscription;
    },
  },

  "GET /v1/invoices": {
    params: {
      ...listParams,
      status: oneOf("draft", "open", "paid", "uncollectible", "void"),
      subscription: text,
    },
    expands: ["data.customer"],
    run: ({ status, subscription, ...params }) =>
      page(
        "/v1/invoices",
        invoices,
        params,
        (invoice) =>
          (!status || invoice.status === status) &&
          (!subscription || subscriptionIdOf(invoice) === subscription),
      ),
  },
  "GET /v1/invoices/:id": retrieve(invoices, ["customer"]),

  "POST /v1/billing_portal/sessions": {
    params: { customer: required(text), return_url: url },
    run(params) {
      customers.find(params.customer, "customer");
      return portals.add(newPortal(params));
    },
  },
};
