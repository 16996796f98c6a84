// The escalation policies, each as a timeline.
import { ListOrdered } from "lucide-react";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { CreateWithinLimit } from "../plans/CreateWithinLimit";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { usePolicies } from "./api";
import { PolicyCard } from "./PolicyCard";
import { useTargets } from "./targets";

export function PoliciesScreen() {
  const { configure } = useAccess();
  const limit = useLimit("on_call");
  const targets = useTargets();
  return (
    <Screen
      title="Escalation policies"
      description="Who is paged, and in which order, until someone acknowledges."
      actions={
        configure && (
          <CreateWithinLimit reason={limit} href="/escalation/new">
            New policy
          </CreateWithinLimit>
        )
      }
    >
      <LimitNotice reason={limit} />
      <Loaded query={usePolicies()}>
        {(policies) =>
          policies.length === 0 ? (
            <Empty icon={ListOrdered} title="No policies yet">
              Without a policy, every member and channel hears of every incident. With one, a
              service wakes one person at a time.
            </Empty>
          ) : (
            <Loaded query={targets}>
              {(known) =>
                policies.map((policy) => <PolicyCard key={policy.id} {...{ policy, known }} />)
              }
            </Loaded>
          )
        }
      </Loaded>
    </Screen>
  );
}
