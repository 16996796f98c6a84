// Sends the person to Stripe's pay page, and waits here for the payment.
import { useMutation } from "@tanstack/react-query";
import { useEffect } from "react";
import { messageOf } from "../../api/errors";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { ExternalLink } from "../../components/ExternalLink";
import { Notice } from "../../components/Notice";
import { toast } from "../../components/Toasts";
import { platform } from "../../platform";
import { useSubscription } from "../plans/api";
import { startCheckout } from "./api";
import { type Offer, setupFeeOwed } from "./offers";
import { isInForce } from "./standing";

/** `billing.changed` usually comes first; this covers a stream that is down. */
const POLL_MS = 2_000;

export const useCheckout = () =>
  useMutation({
    async mutationFn(offer: Offer) {
      const { checkout_url } = await startCheckout(offer.id);
      platform.openExternal(checkout_url).catch((error) => toast(messageOf(error), "error"));
      return checkout_url;
    },
  });

interface Props {
  checkout: ReturnType<typeof useCheckout>;
  currency: string;
}

export function CheckoutDialog({ checkout, currency }: Props) {
  const { data: url, error, variables: offer, reset } = checkout;
  const subscription = useSubscription(POLL_MS).data;
  const isOver = subscription && (isInForce(subscription) || subscription.payment_pending);

  useEffect(() => {
    if (isOver) reset();
  }, [isOver, reset]);

  if (!offer) return null;
  const fee = subscription && setupFeeOwed(offer.plan, subscription, currency);
  return (
    <Dialog
      title={error ? "The payment page could not be opened" : "Finish paying in your browser"}
      description={`${offer.plan.name}, ${offer.price} ${offer.per}${fee ? `, plus ${fee} once for set-up` : ""}.`}
      onClose={reset}
    >
      {error ? (
        <Notice tone="major" role="alert">
          {error.message}
        </Notice>
      ) : (
        <p role="status">
          {url
            ? "Waiting for your payment at Stripe. This screen updates by itself. If no page opened, open it from here."
            : "Preparing the payment page…"}
        </p>
      )}
      <div className="form-actions">
        <Button onClick={reset}>Close</Button>
        {error && (
          <Button variant="primary" onClick={() => checkout.mutate(offer)}>
            Try again
          </Button>
        )}
        {url && (
          <ExternalLink button href={url}>
            Open payment page
          </ExternalLink>
        )}
      </div>
    </Dialog>
  );
}
