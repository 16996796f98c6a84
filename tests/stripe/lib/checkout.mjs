// Checkout Sessions: opening, paying, settling a delayed payment, and expiry.
import { HOUR, now } from "./clock.mjs";
import { invalid } from "./errors.mjs";
import { mergeMetadata } from "./form.mjs";
import { draft, finalize, markFailed, markVoid, previewInvoice } from "./invoices.mjs";
import { costOf, mixesIntervals, prices } from "./prices.mjs";
import { newCustomer, newSession, newSubscription } from "./shapes.mjs";
import { customers, internal, invoices, newId, sessions, subscriptions } from "./store.mjs";
import { change, itemsFor, linesFor, pay, periodFrom } from "./subscriptions.mjs";
import { emit } from "./webhooks.mjs";

export function openSession({ line_items, subscription_data, metadata, ...fields }) {
  if (fields.customer) customers.find(fields.customer, "customer");
  if (fields.customer && fields.customer_email) {
    throw invalid("You may only specify one of these parameters: customer, customer_email.");
  }
  const items = line_items.map(({ price, quantity }, index) => ({
    price: prices.find(price, `line_items[${index}][price]`),
    quantity,
  }));
  const recurring = items.filter((item) => item.price.recurring);
  if (fields.mode === "subscription" && recurring.length === 0) {
    throw invalid("You must provide at least one recurring price in `subscription` mode.");
  }
  if (fields.mode === "payment" && (recurring.length > 0 || subscription_data)) {
    throw invalid("`payment` mode takes neither a recurring price nor `subscription_data`.");
  }
  if (mixesIntervals(recurring)) {
    throw invalid("Checkout does not support multiple prices with different billing intervals.");
  }
  const amount = items.reduce((sum, item) => sum + costOf(item), 0);
  const session = newSession({
    ...fields,
    amount_subtotal: amount,
    amount_total: amount,
    metadata: mergeMetadata({}, metadata),
  });
  Object.assign(internal(session), { items, recurring, subscription_data });
  return sessions.add(session);
}

function requireOpen(session) {
  if (session.status !== "open") {
    throw invalid(`This Checkout Session has a status of \`${session.status}\`, not \`open\`.`);
  }
}

export function expireSession(session) {
  requireOpen(session);
  emit("checkout.session.expired", Object.assign(session, { status: "expired", url: null }));
  return session;
}

/** A declined card leaves the session open and creates nothing. */
export function completeSession(session, { outcome = "paid", coupon_percent, stays_active }) {
  requireOpen(session);
  if (outcome === "declined") return session;
  const discount = Math.round((session.amount_subtotal * (coupon_percent ?? 0)) / 100);
  session.amount_total -= discount;
  session.total_details.amount_discount = discount;
  const free = session.amount_total === 0;
  const paid = outcome === "paid" || free;

  const email = session.customer_email ?? internal(session).prefilledEmail ?? "buyer@example.com";
  const customer = customers.get(session.customer) ?? customers.add(newCustomer({ email }));
  customer.email ??= email;
  internal(customer).cardFails = false;
  session.customer = customer.id;
  session.customer_details = { email: customer.email, name: customer.name };

  if (session.mode === "subscription") {
    const { subscription, invoice } = subscribe(session, discount);
    if (paid) pay(invoice);
    else if (stays_active) change(subscription, { status: "active" });
  } else if (!free) {
    session.payment_intent = newId("pi");
  }
  if (paid) session.payment_status = free ? "no_payment_required" : "paid";
  internal(session).settling = !paid;
  emit("checkout.session.completed", Object.assign(session, { status: "complete", url: null }));
  return session;
}

function subscribe(session, discount) {
  const { items, recurring, subscription_data } = internal(session);
  const subscription = newSubscription({
    customer: session.customer,
    metadata: mergeMetadata({}, subscription_data?.metadata),
  });
  const period = periodFrom(subscription.billing_cycle_anchor, recurring);
  subscription.items = itemsFor(subscription, recurring, period);
  internal(subscription).prorations = [];
  const invoice = previewInvoice(
    subscription,
    "subscription_create",
    linesFor(items, period),
    discount,
  );
  subscription.latest_invoice = invoice.id;
  emit("customer.subscription.created", subscriptions.add(subscription));
  draft(subscription, invoice);
  finalize(invoice);
  Object.assign(session, { subscription: subscription.id, invoice: invoice.id });
  return { subscription, invoice };
}

/** Ends a delayed bank payment. If it fails, an active subscription stays active. */
export function settleSession(session, { paid }) {
  if (!internal(session).settling) throw invalid("This Checkout Session awaits no payment.");
  internal(session).settling = false;
  const invoice = invoices.get(session.invoice);
  if (invoice?.status === "open") {
    if (paid) pay(invoice);
    else failFirstInvoice(subscriptions.get(session.subscription), invoice);
  }
  if (paid) session.payment_status = "paid";
  emit(`checkout.session.async_payment_${paid ? "succeeded" : "failed"}`, session);
  return session;
}

function failFirstInvoice(subscription, invoice) {
  markFailed(invoice);
  if (subscription.status !== "incomplete") markVoid(invoice);
  else internal(subscription).expiresAt = Math.max(now(), subscription.created + 23 * HOUR);
}
