// The screens around a policy's form.
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { usePolicy } from "./api";
import { PolicyForm } from "./PolicyForm";
import { useTargets } from "./targets";

const PARENT = { label: "Escalation policies", href: "/escalation" };

export function NewPolicyScreen() {
  return (
    <Screen title="New policy" parent={PARENT}>
      <LimitNotice reason={useLimit("on_call")} />
      <Loaded query={useTargets()}>{(known) => <PolicyForm known={known} />}</Loaded>
    </Screen>
  );
}

export function EditPolicyScreen({ id }: { id: string }) {
  const targets = useTargets();
  return (
    <Screen title="Edit policy" parent={PARENT}>
      <Loaded query={usePolicy(id)}>
        {(policy) => (
          <Loaded query={targets}>{(known) => <PolicyForm {...{ policy, known }} />}</Loaded>
        )}
      </Loaded>
    </Screen>
  );
}
