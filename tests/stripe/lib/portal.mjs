// What a customer can do to a subscription in the customer portal.
import { invalid } from "./errors.mjs";
import { finalize, outstanding } from "./invoices.mjs";
import { customers, internal } from "./store.mjs";
import { cancellationAt, change, hasEnded, pay, periodOf } from "./subscriptions.mjs";

export const PORTAL_ACTIONS = ["cancel", "renew", "pay"];

export function portalAction(subscription, action) {
  if (hasEnded(subscription)) throw invalid("This subscription has ended.");
  if (action === "pay") {
    internal(customers.get(subscription.customer)).cardFails = false;
    for (const invoice of outstanding(subscription)) {
      if (invoice.status === "draft") finalize(invoice);
      pay(invoice);
    }
  } else {
    const time = action === "cancel" ? periodOf(subscription).end : null;
    change(subscription, cancellationAt(subscription, time));
  }
  return subscription;
}
