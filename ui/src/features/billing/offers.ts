// A plan at one of its prices.
import type { Catalogue, Plan, Subscription } from "../../api/types";
import { formatMoney } from "../../format/money";

export const PERIODS = { monthly: "Monthly", yearly: "Yearly" };
export type Period = keyof typeof PERIODS;

export interface Offer {
  /** The `plan_id` that buys it. */
  id: string;
  plan: Plan;
  period: Period;
  price: string;
  per: string;
}

/** A plan that is sold for only one period is offered for that one. Null if it has no price. */
export function offerOf(plan: Plan, wanted: Period, currency: string): Offer | null {
  for (const period of [wanted, "monthly", "yearly"] as const) {
    const cents = plan[`${period}_cents`];
    if (cents == null) continue;
    const per = period === "monthly" ? "a month" : "a year";
    return { id: `${plan.id}_${period}`, plan, period, price: formatMoney(cents, currency), per };
  }
  return null;
}

export const periodOf = (planId: string | null): Period =>
  planId?.endsWith("_yearly") ? "yearly" : "monthly";

/** The offer behind a `plan_id`, unless it has left the catalogue. */
export const findOffer = ({ plans, currency }: Catalogue, planId: string | null) =>
  plans.map((plan) => offerOf(plan, periodOf(planId), currency)).find((it) => it?.id === planId);

export const setupFeeOwed = (plan: Plan, { setup_fees_paid }: Subscription, currency: string) =>
  plan.setup_fee_cents && !setup_fees_paid.includes(plan.id)
    ? formatMoney(plan.setup_fee_cents, currency)
    : null;
