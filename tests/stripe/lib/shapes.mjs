// New Stripe objects, with every field that async-stripe's typed structs require.
import { DAY, now } from "./clock.mjs";
import { planOf } from "./prices.mjs";
import { newId, settings } from "./store.mjs";

export const API_VERSION = "2026-09-30.endive";

const head = (prefix, object) => ({ id: newId(prefix), object, created: now(), livemode: false });

export const list = (url, data, has_more = false) => ({ object: "list", data, has_more, url });

export function newCustomer(fields) {
  const start = head("cus", "customer");
  return {
    ...start,
    balance: 0,
    currency: null,
    delinquent: false,
    description: null,
    email: null,
    invoice_prefix: start.id.slice(-8).toUpperCase(),
    metadata: {},
    name: null,
    next_invoice_sequence: 1,
    ...fields,
  };
}

export function newSession(fields) {
  const start = head("cs_test", "checkout.session");
  return {
    ...start,
    allow_promotion_codes: null,
    automatic_tax: { enabled: false, liability: null, status: null },
    cancel_url: null,
    client_reference_id: null,
    currency: "usd",
    custom_fields: [],
    custom_text: { after_submit: null, shipping_address: null, submit: null },
    customer: null,
    customer_details: null,
    customer_email: null,
    expires_at: start.created + DAY,
    invoice: null,
    payment_intent: null,
    payment_link: null,
    payment_method_types: ["card"],
    payment_status: "unpaid",
    shipping_options: [],
    status: "open",
    subscription: null,
    success_url: null,
    total_details: { amount_discount: 0, amount_shipping: 0, amount_tax: 0 },
    url: `${settings.base}/pay/${start.id}`,
    ...fields,
  };
}

export function newSubscription(fields) {
  const start = head("sub", "subscription");
  return {
    ...start,
    automatic_tax: { enabled: false, liability: null },
    billing_cycle_anchor: start.created,
    billing_mode: { type: "flexible", flexible: null },
    billing_schedules: [],
    cancel_at: null,
    cancel_at_period_end: false,
    canceled_at: null,
    cancellation_details: { comment: null, feedback: null, reason: null },
    collection_method: "charge_automatically",
    currency: "usd",
    default_payment_method: newId("pm"),
    discounts: [],
    ended_at: null,
    invoice_settings: { issuer: { type: "self" } },
    items: list(`/v1/subscription_items?subscription=${start.id}`, []),
    latest_invoice: null,
    pause_collection: null,
    pending_update: null,
    start_date: start.created,
    status: "incomplete",
    trial_end: null,
    trial_start: null,
    ...fields,
  };
}

export const newItem = (subscription, { id, created, price, quantity }, period) => ({
  id: id ?? newId("si"),
  object: "subscription_item",
  created: created ?? now(),
  current_period_end: period.end,
  current_period_start: period.start,
  discounts: [],
  metadata: {},
  plan: planOf(price),
  price,
  quantity,
  subscription: subscription.id,
});

export const newLine = ({ price, quantity }, amount, period, description) => ({
  id: newId("il"),
  object: "line_item",
  amount,
  currency: "usd",
  description: description ?? `${quantity} × ${price.id}`,
  discountable: true,
  discounts: [],
  livemode: false,
  metadata: {},
  period,
  pricing: { type: "price_details", price_details: { price: price.id, product: price.product } },
  quantity,
  subtotal: amount,
});

export function newInvoice(subscription, lines, fields) {
  const start = head("in", "invoice");
  return {
    ...start,
    amount_overpaid: 0,
    amount_paid: 0,
    amount_shipping: 0,
    attempt_count: 0,
    attempted: false,
    auto_advance: true,
    automatic_tax: { enabled: false, liability: null, status: null },
    collection_method: "charge_automatically",
    currency: "usd",
    customer: subscription.customer,
    default_tax_rates: [],
    discounts: [],
    ending_balance: null,
    hosted_invoice_url: null,
    issuer: { type: "self" },
    lines: list(
      `/v1/invoices/${start.id}/lines`,
      lines.map((line) => ({ ...line, invoice: start.id })),
    ),
    metadata: {},
    next_payment_attempt: null,
    number: null,
    parent: {
      type: "subscription_details",
      quote_details: null,
      subscription_details: { metadata: subscription.metadata, subscription: subscription.id },
    },
    payment_settings: { default_mandate: null, payment_method_types: null },
    period_end: start.created,
    period_start: start.created,
    post_payment_credit_notes_amount: 0,
    pre_payment_credit_notes_amount: 0,
    status: "draft",
    status_transitions: {
      finalized_at: null,
      marked_uncollectible_at: null,
      paid_at: null,
      voided_at: null,
    },
    ...fields,
  };
}

export function newPortal(fields) {
  const start = head("bps", "billing_portal.session");
  return {
    ...start,
    configuration: "bpc_default",
    flow: null,
    locale: null,
    return_url: null,
    url: `${settings.base}/portal/${start.id}`,
    ...fields,
  };
}

export const newEvent = (type, data, request) => ({
  ...head("evt", "event"),
  api_version: API_VERSION,
  data,
  pending_webhooks: 1,
  request: request ?? { id: null, idempotency_key: null },
  type,
});
