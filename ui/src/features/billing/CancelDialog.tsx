// Cancels at the end of the paid period, or at once.
import { useState } from "react";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Form } from "../../components/form/Form";
import { Checkbox, TextArea } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { toast } from "../../components/Toasts";
import { formatDate } from "../../format/time";
import { cancelSubscription } from "./api";
import type { BillingProps } from "./CurrentPlan";
import { Losses } from "./Losses";
import { isInForce } from "./standing";

export function CancelDialog({ catalogue, onClose, ...live }: BillingProps & { onClose(): void }) {
  // The words must not change under the person while the cancellation goes through.
  const [subscription] = useState(live.subscription);
  const { plan_name, status } = subscription;
  const paidUntil = status === "active" ? subscription.next_billing_date : null;
  const form = useForm({ immediate: !paidUntil, reason: "" }, async ({ immediate, reason }) => {
    await cancelSubscription({ immediate, reason: reason.trim() || undefined });
    toast(immediate ? "Subscription ended" : "Subscription cancelled");
    onClose();
  });

  const atOnce = isInForce(subscription)
    ? `${plan_name} ends now, without a refund for the time that is left.`
    : "The subscription ends now, and is not billed again.";
  return (
    <Dialog
      role="alertdialog"
      title="Cancel your subscription?"
      description={
        paidUntil && !form.values.immediate
          ? `You keep ${plan_name} until ${formatDate(paidUntil)}, and are not charged again. You can reactivate until then.`
          : atOnce
      }
      onClose={onClose}
    >
      <Form
        form={form}
        danger
        submitLabel={form.values.immediate ? "End subscription now" : "Cancel subscription"}
        secondary={<Button onClick={onClose}>Go back</Button>}
      >
        {isInForce(subscription) && (
          <Losses
            subscription={{ ...subscription, usage: live.subscription.usage }}
            plan={catalogue.plans[0]}
          />
        )}
        <TextArea label="Reason" rows={2} maxLength={500} optional {...form.field("reason")} />
        {paidUntil && <Checkbox label="End it now instead" {...form.field("immediate")} />}
      </Form>
    </Dialog>
  );
}
