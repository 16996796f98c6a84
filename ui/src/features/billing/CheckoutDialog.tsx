// Pays for a plan, and closes once it is in force.
import { useEffect } from "react";
import { useSubscription } from "../plans/api";
import { startCheckout } from "./api";
import { type Offer, setupFeeOwed } from "./offers";
import { PAYMENT_POLL_MS, PaymentDialog, usePayment } from "./PaymentDialog";
import { isInForce } from "./standing";

export const useCheckout = () => usePayment((offer: Offer) => startCheckout(offer.id));

interface Props {
  checkout: ReturnType<typeof useCheckout>;
  currency: string;
}

export function CheckoutDialog({ checkout, currency }: Props) {
  const { variables: offer, reset } = checkout;
  const subscription = useSubscription(PAYMENT_POLL_MS).data;
  const isOver = subscription && (isInForce(subscription) || subscription.payment_pending);

  useEffect(() => {
    if (isOver) reset();
  }, [isOver, reset]);

  if (!offer) return null;
  const fee = subscription && setupFeeOwed(offer.plan, subscription, currency);
  return (
    <PaymentDialog
      payment={checkout}
      description={`${offer.plan.name}, ${offer.price} ${offer.per}${fee ? `, plus ${fee} once for set-up` : ""}.`}
    />
  );
}
