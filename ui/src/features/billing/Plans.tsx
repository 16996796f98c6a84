// The plans side by side, each with the step that leads to it.
import { useState } from "react";
import type { Plan } from "../../api/types";
import { Button } from "../../components/Button";
import { Section } from "../../components/Screen";
import { Segments } from "../../components/Segments";
import { useAccess } from "../organizations/context";
import { CancelDialog } from "./CancelDialog";
import { ChangePlanDialog } from "./ChangePlanDialog";
import { CheckoutDialog, useCheckout } from "./CheckoutDialog";
import type { BillingProps } from "./CurrentPlan";
import { type Offer, offerOf, PERIODS, periodOf } from "./offers";
import { PlanCard } from "./PlanCard";
import { isInForce } from "./standing";

export function Plans(props: BillingProps) {
  const { subscription, catalogue } = props;
  const { plans, currency } = catalogue;
  const { manage } = useAccess();
  const [period, setPeriod] = useState(periodOf(subscription.plan_id));
  const [change, setChange] = useState<{ offer: Offer; label: string } | "cancel">();
  const close = () => setChange(undefined);
  const checkout = useCheckout();

  const inForce = isInForce(subscription);
  const currentRank = plans.findIndex(({ id }) => id === subscription.plan);
  const awaitsPayment = subscription.payment_pending || subscription.status === "past_due";

  function step(plan: Plan, rank: number) {
    const offer = offerOf(plan, period, currency);
    if (!manage || awaitsPayment) return null;
    if (rank === 0 && subscription.status === "active") {
      return <Button onClick={() => setChange("cancel")}>Downgrade to {plan.name}</Button>;
    }
    if (!offer || (inForce && offer.id === subscription.plan_id)) return null;
    const label =
      rank === currentRank
        ? `Switch to ${offer.period}`
        : `${rank > currentRank ? "Upgrade" : "Downgrade"} to ${plan.name}`;
    return (
      <Button
        variant={rank === currentRank + 1 ? "primary" : "default"}
        busy={checkout.isPending}
        onClick={() => (inForce ? setChange({ offer, label }) : checkout.mutate(offer))}
      >
        {label}
      </Button>
    );
  }

  return (
    <Section
      title="Plans"
      aside={
        <Segments label="Billing period" options={PERIODS} value={period} onChange={setPeriod} />
      }
    >
      {manage && awaitsPayment && (
        <p className="muted">The plan can be changed once the open payment has gone through.</p>
      )}
      <ul className="plans" aria-label="Plans">
        {plans.map((plan, rank) => (
          <PlanCard key={plan.id} {...{ plan, period, ...props }}>
            {step(plan, rank)}
          </PlanCard>
        ))}
      </ul>
      {!checkout.isIdle && <CheckoutDialog checkout={checkout} currency={currency} />}
      {change === "cancel" && <CancelDialog {...props} onClose={close} />}
      {typeof change === "object" && <ChangePlanDialog {...change} {...props} onClose={close} />}
    </Section>
  );
}
