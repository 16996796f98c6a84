// Sends the person to Stripe's pay page, and waits here for the payment.
import { type UseMutationResult, useMutation } from "@tanstack/react-query";
import { messageOf } from "../../api/errors";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { ExternalLink } from "../../components/ExternalLink";
import { Notice } from "../../components/Notice";
import { toast } from "../../components/Toasts";
import { platform } from "../../platform";

/** An event usually tells of the payment first; this covers a stream that is down. */
export const PAYMENT_POLL_MS = 2_000;

export function usePayment<Order>(start: (order: Order) => Promise<{ checkout_url: string }>) {
  return useMutation({
    async mutationFn(order: Order) {
      const { checkout_url } = await start(order);
      platform.openExternal(checkout_url).catch((error) => toast(messageOf(error), "error"));
      return checkout_url;
    },
  });
}

interface Props<Order> {
  payment: UseMutationResult<string, Error, Order>;
  /** What is bought, and for how much. */
  description: string;
}

export function PaymentDialog<Order>({ payment, description }: Props<Order>) {
  const { data: url, error, reset } = payment;
  return (
    <Dialog
      title={error ? "The payment page could not be opened" : "Finish paying in your browser"}
      description={description}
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
          <Button variant="primary" onClick={() => payment.mutate(payment.variables)}>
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
