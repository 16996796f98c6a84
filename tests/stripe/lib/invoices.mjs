// The life of an invoice: drafted, finalized, then paid, failed or voided.
import { DAY, now } from "./clock.mjs";
import { newInvoice } from "./shapes.mjs";
import { customers, internal, invoices, settings } from "./store.mjs";
import { emit } from "./webhooks.mjs";

export const subscriptionIdOf = (invoice) => invoice.parent.subscription_details.subscription;

export const outstanding = (subscription) =>
  invoices
    .all()
    .filter((invoice) => subscriptionIdOf(invoice) === subscription.id)
    .filter((invoice) => ["draft", "open"].includes(invoice.status));

/** An invoice for `lines` and the prorations that await one. Nothing is stored or emitted. */
export function previewInvoice(subscription, billing_reason, lines, discount = 0) {
  const customer = customers.get(subscription.customer);
  const all = [...internal(subscription).prorations, ...lines];
  const subtotal = all.reduce((sum, line) => sum + line.amount, 0);
  const total = subtotal - discount;
  const due = Math.max(0, total + customer.balance);
  return newInvoice(subscription, all, {
    amount_due: due,
    amount_remaining: due,
    billing_reason,
    customer_email: customer.email,
    customer_name: customer.name,
    starting_balance: customer.balance,
    subtotal,
    total,
  });
}

/** Stores a previewed invoice, which takes the waiting prorations and the customer's credit. */
export function draft(subscription, invoice) {
  internal(subscription).prorations = [];
  customers.get(invoice.customer).balance = endingBalance(invoice);
  emit("invoice.created", invoices.add(invoice));
}

const endingBalance = (invoice) => Math.min(0, invoice.total + invoice.starting_balance);

export function finalize(invoice) {
  const customer = customers.get(invoice.customer);
  const sequence = String(customer.next_invoice_sequence++).padStart(4, "0");
  customer.currency = invoice.currency;
  invoice.ending_balance = endingBalance(invoice);
  invoice.hosted_invoice_url = `${settings.base}/invoice/${invoice.id}`;
  invoice.number = `${customer.invoice_prefix}-${sequence}`;
  invoice.status = "open";
  invoice.status_transitions.finalized_at = now();
  emit("invoice.finalized", invoice);
}

export const canPay = (invoice) =>
  invoice.amount_due === 0 || !internal(customers.get(invoice.customer)).cardFails;

export function markPaid(invoice) {
  stopCollecting(invoice);
  if (invoice.amount_due > 0) invoice.attempt_count += 1;
  invoice.attempted = true;
  invoice.amount_paid = invoice.amount_due;
  invoice.amount_remaining = 0;
  invoice.status = "paid";
  invoice.status_transitions.paid_at = now();
  customers.get(invoice.customer).delinquent = false;
  emit("invoice.paid", invoice);
  emit("invoice.payment_succeeded", invoice);
}

/** @param {number[]} retryDays The days from each failed attempt to the next. */
export function markFailed(invoice, retryDays = []) {
  const days = retryDays[invoice.attempt_count];
  invoice.attempt_count += 1;
  invoice.attempted = true;
  if (days === undefined) stopCollecting(invoice);
  else invoice.next_payment_attempt = now() + days * DAY;
  customers.get(invoice.customer).delinquent = true;
  emit("invoice.payment_failed", invoice);
}

export function markVoid(invoice) {
  stopCollecting(invoice);
  invoice.status = "void";
  invoice.status_transitions.voided_at = now();
  customers.get(invoice.customer).balance += invoice.starting_balance - endingBalance(invoice);
  emit("invoice.voided", invoice);
}

export function stopCollecting(invoice) {
  invoice.auto_advance = false;
  invoice.next_payment_attempt = null;
}
