// The subscription's state, and what can be done about it.
import { useState } from "react";
import type { Catalogue, Subscription } from "../../api/types";
import { Button } from "../../components/Button";
import { ExternalLink } from "../../components/ExternalLink";
import { Section } from "../../components/Screen";
import { Status } from "../../components/Status";
import { useAction } from "../../components/useAction";
import { platform } from "../../platform";
import { useAccess } from "../organizations/context";
import { reactivate, startPortal } from "./api";
import { CancelDialog } from "./CancelDialog";
import { findOffer } from "./offers";
import { explain, isInForce, isSuspended, lookOf } from "./standing";

export interface BillingProps {
  subscription: Subscription;
  catalogue: Catalogue;
}

export function CurrentPlan({ subscription, catalogue }: BillingProps) {
  const { status, plan_name, payment_pending, has_customer } = subscription;
  const { manage } = useAccess();
  const [cancelling, setCancelling] = useState(false);
  const [portalUrl, setPortalUrl] = useState<string>();
  const resume = useAction(reactivate, "Subscription reactivated");
  const portal = useAction(async () => {
    const { portal_url } = await startPortal();
    setPortalUrl(portal_url);
    await platform.openExternal(portal_url);
  });

  const offer = findOffer(catalogue, subscription.plan_id);
  const inForce = isInForce(subscription);
  const owes = status === "past_due" || isSuspended(subscription);
  const isEnding = inForce && subscription.ends_at !== null;
  const paidName = offer?.plan.name ?? "Your plan";

  return (
    <Section title="Current plan">
      <div className="card padded current-plan">
        <div>
          <div className="actions">
            <h3>{plan_name}</h3>
            {inForce && offer && (
              <span className="muted">
                {offer.price} {offer.per}
              </span>
            )}
            <Status {...lookOf(subscription)} />
          </div>
          <p className="muted">
            {explain(subscription, paidName, catalogue.plans[0]?.name ?? "Free")}
          </p>
          {portalUrl && (
            <p className="hint" role="status">
              Nothing opened? <ExternalLink href={portalUrl}>Open the billing portal</ExternalLink>
            </p>
          )}
        </div>
        {manage && (
          <div className="actions">
            {(inForce || owes || payment_pending) && (
              <Button onClick={() => setCancelling(true)}>
                {isEnding ? "End now" : "Cancel subscription"}
              </Button>
            )}
            {has_customer && (
              <Button
                variant={owes ? "primary" : "default"}
                busy={portal.busy}
                onClick={() => portal.run()}
              >
                {owes ? "Update payment method" : "Payment method and invoices"}
              </Button>
            )}
            {isEnding && (
              <Button variant="primary" busy={resume.busy} onClick={() => resume.run()}>
                Reactivate
              </Button>
            )}
          </div>
        )}
      </div>
      {cancelling && (
        <CancelDialog {...{ subscription, catalogue }} onClose={() => setCancelling(false)} />
      )}
    </Section>
  );
}
