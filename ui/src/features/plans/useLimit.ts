// Knowing of a limit before it is met, and what to offer once it is.
import { ApiError } from "../../api/errors";
import type { Remedy } from "../../components/remedy";
import { useAccess } from "../organizations/context";
import { useCatalogue, useSubscription } from "./api";
import { type Feature, type Quota, refusal, usedOf } from "./limits";

/** Why the plan has no room for one more, or null. `used` defaults to the organization's count. */
export function useLimit(name: Quota | Feature, used?: number) {
  const subscription = useSubscription().data;
  const plans = useCatalogue().data?.plans;
  if (!subscription || !plans) return null;
  return refusal(plans, subscription.plan, name, used ?? usedOf(subscription, name));
}

/** Adds the next step to a limit: the plans for an admin, and an admin for anyone else. */
export function useOffer() {
  const { manage } = useAccess();
  return (reason: string): Remedy =>
    manage
      ? { text: reason, link: { label: "See plans", href: "/billing" } }
      : { text: `${reason} Ask an admin to change the plan.` };
}

export function usePlanRemedy() {
  const offer = useOffer();
  return (error: Error) => {
    if (!(error instanceof ApiError && error.code === "plan_limit")) return null;
    return error.requiredPlan ? offer(error.message) : { text: error.message };
  };
}
