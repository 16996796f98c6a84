// The news about the subscription that shows above every screen.
import { useEffect, useState } from "react";
import { useLocation } from "wouter";
import type { Subscription } from "../../api/types";
import { Button, ButtonLink } from "../../components/Button";
import { Notice } from "../../components/Notice";
import { formatDate } from "../../format/time";
import { useAccess } from "../organizations/context";
import { useSubscription } from "../plans/api";
import { reloadMe } from "../session/api";
import { accessEndsAt, isInForce, isSuspended } from "./standing";

export function BillingNotices() {
  const subscription = useSubscription().data;
  if (!subscription) return null;
  return (
    <>
      <Activated subscription={subscription} />
      <Unpaid subscription={subscription} />
    </>
  );
}

/** Appears when a plan comes into force while the console is open, however it was paid for. */
function Activated({ subscription }: { subscription: Subscription }) {
  const inForce = isInForce(subscription);
  const [wasWithout, setWasWithout] = useState(!inForce);
  if (!inForce && !wasWithout) setWasWithout(true);
  if (inForce && wasWithout && subscription.status !== "active") setWasWithout(false);
  const shown = inForce && wasWithout;

  useEffect(() => {
    if (!shown) return;
    window.scrollTo(0, 0);
    // A paused admin who has just paid has no event stream to say that they are back in.
    void reloadMe();
  }, [shown]);

  if (!shown) return null;
  const dismiss = <Button onClick={() => setWasWithout(false)}>Dismiss</Button>;
  return (
    <Notice tone="ok" role="alert" action={dismiss}>
      <strong>Subscription activated</strong>. You are on {subscription.plan_name} now.
    </Notice>
  );
}

function Unpaid({ subscription }: { subscription: Subscription }) {
  const { manage } = useAccess();
  const [location] = useLocation();
  const suspended = isSuspended(subscription);
  const until = accessEndsAt(subscription);
  // The billing screen says the same, next to the remedy.
  if (location === "/billing" || !(suspended || subscription.status === "past_due")) return null;
  return (
    <Notice tone="major" action={manage && <ButtonLink href="/billing">Fix payment</ButtonLink>}>
      {suspended
        ? `An invoice is unpaid, so you are on ${subscription.plan_name} and whatever exceeds it is paused.`
        : `The last payment failed. ${subscription.plan_name} ends${until ? ` on ${formatDate(until)}` : ""} unless the invoice is paid.`}
      {!manage && " Ask an admin to update the payment method."}
    </Notice>
  );
}
