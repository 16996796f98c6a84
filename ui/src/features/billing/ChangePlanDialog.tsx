// Confirms a change of plan, which takes effect and is charged at once.
import { ConfirmDialog } from "../../components/Dialog";
import { toast } from "../../components/Toasts";
import { changePlan } from "./api";
import type { BillingProps } from "./CurrentPlan";
import { Losses } from "./Losses";
import { type Offer, setupFeeOwed } from "./offers";

type Props = BillingProps & { offer: Offer; label: string; onClose(): void };

export function ChangePlanDialog({ offer, label, subscription, catalogue, onClose }: Props) {
  const { plan, price, per } = offer;
  const fee = setupFeeOwed(plan, subscription, catalogue.currency);
  return (
    <ConfirmDialog
      title={`${label}?`}
      description={`${plan.name} costs ${price} ${per} and starts now. The change is prorated: your unused time is credited, and any difference is charged to your payment method today.`}
      submitLabel="Change plan"
      danger={false}
      onConfirm={() => changePlan(offer.id).then(() => toast("Plan changed"))}
      onClose={onClose}
    >
      {fee && <p>A one-time set-up fee of {fee} is charged as well.</p>}
      {subscription.status === "cancelled" && <p>This also undoes your cancellation.</p>}
      <Losses subscription={subscription} plan={plan} />
    </ConfirmDialog>
  );
}
