// Updating a subscription: plan changes with proration, and scheduled cancellation.
import { HOUR, now } from "./clock.mjs";
import { declined, invalid, missing } from "./errors.mjs";
import { mergeMetadata } from "./form.mjs";
import { canPay, draft, finalize, markFailed, previewInvoice } from "./invoices.mjs";
import { costOf, intervalOf, mixesIntervals, prices } from "./prices.mjs";
import { newLine } from "./shapes.mjs";
import { internal } from "./store.mjs";
import {
  cancellationAt,
  change,
  collect,
  discardPendingUpdate,
  hasEnded,
  itemsFor,
  linesFor,
  periodFrom,
  periodOf,
} from "./subscriptions.mjs";

export function updateSubscription(subscription, params) {
  refuseImpossible(subscription, params);
  const { fields, period, prorations, lines } = planChange(subscription, params);
  Object.assign(fields, cancellation(subscription, params, period));
  if (params.cancellation_details) {
    const details = fields.cancellation_details ?? subscription.cancellation_details;
    fields.cancellation_details = { ...details, ...params.cancellation_details };
  }
  if ("metadata" in params) fields.metadata = mergeMetadata(subscription.metadata, params.metadata);

  for (const { price } of params.add_invoice_items ?? []) {
    prorations.push(...linesFor([{ price: prices.find(price), quantity: 1 }], period));
  }

  const always = params.proration_behavior === "always_invoice" && prorations.length > 0;
  if (always || lines.length > 0) {
    invoiceNow(subscription, fields, [...prorations, ...lines], params.payment_behavior);
  } else {
    if (subscription.pending_update && params.items) discardPendingUpdate(subscription);
    internal(subscription).prorations.push(...prorations);
    change(subscription, fields);
  }
  return subscription;
}

function refuseImpossible(subscription, params) {
  const beyond = (...allowed) => Object.keys(params).find((key) => !allowed.includes(key));
  if (hasEnded(subscription) && beyond("cancellation_details", "metadata")) {
    throw invalid("A canceled subscription can only update its cancellation_details and metadata.");
  }
  if (subscription.status === "incomplete" && beyond("metadata")) {
    throw invalid("A subscription in `incomplete` status can only update its metadata.");
  }
  if ("cancel_at" in params && "cancel_at_period_end" in params) {
    throw invalid("Received both cancel_at_period_end and cancel_at. Please pass in only one.");
  }
  const extra = beyond(
    "payment_behavior",
    "proration_behavior",
    "items",
    "metadata",
    "cancel_at_period_end",
  );
  if (params.payment_behavior === "pending_if_incomplete" && extra) {
    throw invalid(`\`${extra}\` is not supported with \`pending_if_incomplete\`.`, extra);
  }
}

/** The items after `edits`. An edit without an id adds an item. */
function editedItems(subscription, edits) {
  const items = subscription.items.data.map((item) => ({ ...item }));
  for (const [index, edit] of edits.entries()) {
    const param = `items[${index}]`;
    const item = edit.id ? items.find(({ id }) => id === edit.id) : {};
    if (!item) throw missing("subscription item", edit.id, `${param}[id]`);
    if (edit.price || !edit.id) item.price = prices.find(edit.price, `${param}[price]`);
    if (!item.price.recurring) throw invalid("This field only accepts recurring prices.", param);
    item.quantity = edit.quantity ?? (edit.price ? 1 : item.quantity);
    if (!edit.id) items.push(item);
  }
  if (new Set(items.map((item) => item.price.id)).size < items.length) {
    throw invalid("Cannot add multiple subscription items with the same price.", "items");
  }
  if (mixesIntervals(items)) throw invalid("All prices must have the same interval.", "items");
  return items;
}

/** What a change of items sets and costs. A new interval restarts the period. */
function planChange(subscription, params) {
  const current = periodOf(subscription);
  if (!params.items) return { fields: {}, period: current, prorations: [], lines: [] };
  const before = subscription.items.data;
  const after = editedItems(subscription, params.items);
  const restarts = intervalOf(after) !== intervalOf(before);
  const period = restarts ? periodFrom(now(), after) : current;

  const rest = { start: now(), end: current.end };
  const share = Math.max(0, rest.end - rest.start) / (current.end - current.start);
  const same = (a, b) => a.price.id === b.price.id && a.quantity === b.quantity;
  const prorate = (items, others, sign, label) =>
    items
      .filter((item) => !others.some((other) => same(item, other)))
      .map((item) =>
        newLine(
          item,
          sign * Math.round(costOf(item) * share),
          rest,
          `${label} time on ${item.price.id}`,
        ),
      );
  const credits = prorate(before, after, -1, "Unused");
  const debits = restarts ? [] : prorate(after, before, 1, "Remaining");
  return {
    fields: {
      items: itemsFor(subscription, after, period),
      ...(restarts && { billing_cycle_anchor: period.start }),
    },
    period,
    prorations: params.proration_behavior === "none" ? [] : [...credits, ...debits],
    lines: restarts ? linesFor(after, period) : [],
  };
}

function cancellation(subscription, params, period) {
  if ("cancel_at" in params) {
    const time = typeof params.cancel_at === "string" ? period.end : params.cancel_at;
    if (time !== null && time <= now()) throw invalid("Must be in the future.", "cancel_at");
    return cancellationAt(subscription, time);
  }
  if (params.cancel_at_period_end) return cancellationAt(subscription, period.end, true);
  // `cancel_at_period_end=false` does not undo a `cancel_at` that was set directly.
  if (!subscription.cancel_at_period_end) return {};
  if (params.cancel_at_period_end === false) return cancellationAt(subscription, null);
  return { cancel_at: period.end };
}

function invoiceNow(subscription, fields, lines, behavior) {
  const preview = () => previewInvoice(subscription, "subscription_update", lines);
  if (behavior === "error_if_incomplete" && !canPay(preview())) throw declined();
  if (subscription.pending_update) discardPendingUpdate(subscription);
  const invoice = preview();
  const held = behavior === "pending_if_incomplete" && !canPay(invoice);
  if (held) {
    internal(subscription).pending = { fields, invoice };
    const pending_update = {
      billing_cycle_anchor: fields.billing_cycle_anchor ?? null,
      expires_at: Math.min(now() + 23 * HOUR, periodOf(subscription).end),
      subscription_items: fields.items.data,
    };
    change(subscription, { latest_invoice: invoice.id, pending_update });
  } else {
    change(subscription, { ...fields, latest_invoice: invoice.id });
  }
  draft(subscription, invoice);
  finalize(invoice);
  if (held) markFailed(invoice);
  else if (behavior === "default_incomplete" && invoice.amount_due > 0) {
    change(subscription, { status: "past_due" });
  } else collect(invoice);
}
