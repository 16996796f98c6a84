// Does what falls due as time passes, in order and each at its own time.
import { expireSession } from "./checkout.mjs";
import { asOf, DAY, now } from "./clock.mjs";
import { internal, invoices, sessions, subscriptions } from "./store.mjs";
import {
  collect,
  discardPendingUpdate,
  end,
  hasEnded,
  nextCycle,
  periodOf,
  renew,
} from "./subscriptions.mjs";
import { emit } from "./webhooks.mjs";

const UPCOMING_NOTICE = 7 * DAY;

export function catchUp() {
  const until = now();
  for (;;) {
    const [next] = [...tasks()].filter(([time]) => time <= until).sort(([a], [b]) => a - b);
    if (!next) return;
    asOf(...next);
  }
}

/** Yields `[time, work]`. Of two tasks at the same time, the one yielded first runs first. */
function* tasks() {
  for (const session of sessions.values()) {
    if (session.status === "open") yield [session.expires_at, () => expireSession(session)];
  }
  for (const invoice of invoices.values()) {
    if (invoice.next_payment_attempt) yield [invoice.next_payment_attempt, () => collect(invoice)];
  }
  for (const subscription of subscriptions.values()) {
    if (!hasEnded(subscription)) yield* subscriptionTasks(subscription);
  }
}

function* subscriptionTasks(subscription) {
  const { cancel_at, pending_update, status } = subscription;
  const { expiresAt, announced } = internal(subscription);
  if (pending_update) yield [pending_update.expires_at, () => expirePendingUpdate(subscription)];
  if (cancel_at) yield [cancel_at, () => end(subscription)];
  if (status === "incomplete" && expiresAt) yield [expiresAt, () => end(subscription)];
  if (status === "incomplete" || status === "paused") return;
  const renewal = periodOf(subscription).end;
  if (announced !== renewal) yield [renewal - UPCOMING_NOTICE, () => announce(subscription)];
  yield [renewal, () => renew(subscription)];
}

function expirePendingUpdate(subscription) {
  discardPendingUpdate(subscription);
  emit("customer.subscription.pending_update_expired", subscription);
}

function announce(subscription) {
  const renewal = periodOf(subscription).end;
  internal(subscription).announced = renewal;
  if (subscription.cancel_at && subscription.cancel_at <= renewal) return;
  const { invoice } = nextCycle(subscription);
  emit("invoice.upcoming", {
    ...invoice,
    id: undefined,
    billing_reason: "upcoming",
    next_payment_attempt: renewal,
  });
}
