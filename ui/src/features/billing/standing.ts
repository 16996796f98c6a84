// A subscription's state, in words.
import { Hourglass } from "lucide-react";
import type { BillingStanding, BillingStatus } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { formatDate } from "../../format/time";

export const BILLING_STATUS: Record<BillingStatus, StatusLook> = {
  none: { label: "No subscription", tone: "neutral" },
  active: { label: "Active", tone: "ok" },
  past_due: { label: "Past due", tone: "major" },
  cancelled: { label: "Cancelled", tone: "degraded" },
  expired: { label: "Expired", tone: "neutral" },
};

export const lookOf = ({ status, payment_pending }: BillingStanding): StatusLook =>
  payment_pending
    ? { label: "Payment pending", tone: "degraded", icon: Hourglass }
    : BILLING_STATUS[status];

export const isInForce = ({ status }: BillingStanding) => status !== "none" && status !== "expired";

/** Grace has run out, but Stripe still holds the invoice, and paying it restores the plan. */
export const isSuspended = ({ status, grace_ends_at, ends_at }: BillingStanding) =>
  status === "expired" && grace_ends_at !== null && ends_at === null;

/** A subscription that was cancelled while behind can end before its grace does. */
export const accessEndsAt = ({ grace_ends_at, ends_at }: BillingStanding) =>
  [grace_ends_at, ends_at].filter((at) => at !== null).sort()[0] ?? null;

const on = (at: string | null) => (at ? ` on ${formatDate(at)}` : "");

/** `paid` and `free` are the names of the subscription's plan and of the lowest one. */
export function explain(standing: BillingStanding, paid: string, free: string) {
  if (standing.payment_pending) {
    return `${paid} starts as soon as your bank confirms the payment, which can take a few days.`;
  }
  if (isSuspended(standing)) {
    return `${paid} was suspended${on(standing.grace_ends_at)} over an unpaid invoice. Nothing was deleted: pay it or choose a plan, and everything comes back.`;
  }
  switch (standing.status) {
    case "none":
      return "Upgrade when you need more room.";
    case "active":
      return `Renews${on(standing.next_billing_date)}.`;
    case "past_due":
      return `The last payment failed. You move to ${free}${on(accessEndsAt(standing))} unless the invoice is paid.`;
    case "cancelled":
      return `You keep ${paid} until it ends${on(standing.ends_at)}, and then move to ${free}.`;
    case "expired":
      return `${paid} ended${on(accessEndsAt(standing))}. Nothing was deleted: choose a plan, and everything comes back.`;
  }
}
