// The plan in force, how much of it is used, and the plans to move to.
import "./billing.css";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { useCatalogue, useSubscription } from "../plans/api";
import { CurrentPlan } from "./CurrentPlan";
import { Plans } from "./Plans";
import { SmsCredit } from "./SmsCredit";
import { Usage } from "./Usage";

/** The portal changes things elsewhere, and a paused admin has no event stream to hear of it. */
const POLL_MS = 10_000;

export function BillingScreen() {
  const subscription = useSubscription(POLL_MS);
  const catalogue = useCatalogue();
  const { manage } = useAccess();
  return (
    <Screen title="Billing" description={!manage && "Only an admin can change the plan."}>
      <Loaded query={subscription}>
        {(subscription) => (
          <Loaded query={catalogue}>
            {(catalogue) => (
              <>
                <CurrentPlan {...{ subscription, catalogue }} />
                <Usage subscription={subscription} />
                <SmsCredit catalogue={catalogue} />
                <Plans {...{ subscription, catalogue }} />
              </>
            )}
          </Loaded>
        )}
      </Loaded>
    </Screen>
  );
}
