// The life of a subscription: changes of state, renewal, collection and its end.
import { isDeepStrictEqual } from "node:util";
import { nextBillingDate, now } from "./clock.mjs";
import {
  canPay,
  draft,
  finalize,
  markFailed,
  markPaid,
  markVoid,
  outstanding,
  previewInvoice,
  stopCollecting,
  subscriptionIdOf,
} from "./invoices.mjs";
import { costOf, intervalOf } from "./prices.mjs";
import { newItem, newLine } from "./shapes.mjs";
import { internal, settings, subscriptions } from "./store.mjs";
import { emit } from "./webhooks.mjs";

export const STATUSES = [
  "active",
  "canceled",
  "incomplete",
  "incomplete_expired",
  "past_due",
  "paused",
  "trialing",
  "unpaid",
];

export const hasEnded = ({ status }) => ["canceled", "incomplete_expired"].includes(status);

export function periodOf(subscription) {
  const [item] = subscription.items.data;
  return { start: item.current_period_start, end: item.current_period_end };
}

export const periodFrom = (start, items, anchor = start) => ({
  start,
  end: nextBillingDate(anchor, intervalOf(items), start),
});

export const itemsFor = (subscription, items, period) => ({
  ...subscription.items,
  data: items.map((item) => newItem(subscription, item, period)),
});

export const linesFor = (items, period) => items.map((item) => newLine(item, costOf(item), period));

/** Sets `fields`, and emits `customer.subscription.updated` if any of them differs. */
export function change(subscription, fields) {
  const previous = Object.keys(fields)
    .filter((key) => !isDeepStrictEqual(subscription[key], fields[key]))
    .map((key) => [key, subscription[key]]);
  Object.assign(subscription, fields);
  if (previous.length > 0) {
    emit("customer.subscription.updated", subscription, Object.fromEntries(previous));
  }
}

/** The fields that schedule the end for `time`, or call it off when `time` is null. */
export const cancellationAt = (subscription, time, atPeriodEnd = false) => ({
  cancel_at: time,
  cancel_at_period_end: atPeriodEnd,
  canceled_at: time === null ? null : now(),
  cancellation_details:
    time === null
      ? { comment: null, feedback: null, reason: null }
      : { ...subscription.cancellation_details, reason: "cancellation_requested" },
});

/** Ends the subscription now. One that was never paid for expires instead. */
export function end(subscription, details) {
  const neverPaid = subscription.status === "incomplete";
  for (const invoice of outstanding(subscription)) {
    if (neverPaid) markVoid(invoice);
    else stopCollecting(invoice);
  }
  if (neverPaid) return change(subscription, { status: "incomplete_expired", ended_at: now() });
  Object.assign(subscription, {
    canceled_at: subscription.canceled_at ?? now(),
    cancellation_details: { ...subscription.cancellation_details, ...details },
    ended_at: now(),
    pending_update: null,
    status: "canceled",
  });
  emit("customer.subscription.deleted", subscription);
}

export function nextCycle(subscription) {
  const items = subscription.items.data;
  const past = periodOf(subscription);
  const period = periodFrom(past.end, items, subscription.billing_cycle_anchor);
  const invoice = previewInvoice(subscription, "subscription_cycle", linesFor(items, period));
  Object.assign(invoice, { period_start: past.start, period_end: past.end });
  return { invoice, items: itemsFor(subscription, items, period) };
}

export function renew(subscription) {
  const { invoice, items } = nextCycle(subscription);
  // An unpaid subscription keeps cycling, but its invoices stay drafts.
  invoice.auto_advance = subscription.status !== "unpaid";
  const status = subscription.status === "trialing" ? "active" : subscription.status;
  change(subscription, { items, latest_invoice: invoice.id, status });
  draft(subscription, invoice);
  if (!invoice.auto_advance) return;
  finalize(invoice);
  collect(invoice);
}

/** Charges the card for an open invoice, and moves the subscription by the result. */
export function collect(invoice) {
  if (canPay(invoice)) return pay(invoice);
  const subscription = subscriptions.get(subscriptionIdOf(invoice));
  markFailed(invoice, settings.retry_days);
  if (invoice.next_payment_attempt !== null) {
    if (subscription.status === "active") change(subscription, { status: "past_due" });
  } else if (settings.after_retries === "canceled") {
    end(subscription, { reason: "payment_failed" });
  } else {
    change(subscription, { status: "unpaid" });
  }
}

/** Pays an invoice. Paying the latest, or the last one owed, makes the subscription active. */
export function pay(invoice) {
  const subscription = subscriptions.get(subscriptionIdOf(invoice));
  markPaid(invoice);
  if (subscription.pending_update && internal(subscription).pending.invoice === invoice) {
    change(subscription, { ...internal(subscription).pending.fields, pending_update: null });
    emit("customer.subscription.pending_update_applied", subscription);
  }
  const behind = ["incomplete", "past_due", "unpaid"].includes(subscription.status);
  const settled = subscription.latest_invoice === invoice.id || !outstanding(subscription).length;
  if (behind && settled) change(subscription, { status: "active" });
}

export function discardPendingUpdate(subscription) {
  markVoid(internal(subscription).pending.invoice);
  change(subscription, { pending_update: null });
}
