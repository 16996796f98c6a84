// One policy: what uses it, and its steps.
import { useId, useState } from "react";
import type { EscalationPolicy } from "../../api/types";
import { ButtonLink } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Menu } from "../../components/Menu";
import { useIntegrations } from "../integrations/api";
import { useAccess } from "../organizations/context";
import { useServices } from "../services/api";
import { deletePolicy } from "./api";
import { PolicyTimeline } from "./PolicyTimeline";
import type { Target } from "./targets";

const NAMED = 8;

function useUsers(policyId: string) {
  const services = useServices().data;
  const integrations = useIntegrations().data;
  if (!services || !integrations) return null;
  const names = [...services, ...integrations]
    .filter((user) => user.escalation_policy_id === policyId)
    .map(({ name }) => name);
  if (names.length === 0)
    return "Not used yet. Choose it when you edit a service or an integration.";
  const rest = names.length > NAMED ? ` and ${names.length - NAMED} more` : "";
  return `Used by ${names.slice(0, NAMED).join(", ")}${rest}`;
}

export function PolicyCard({ policy, known }: { policy: EscalationPolicy; known: Target[] }) {
  const { id, name, steps, repeat_count } = policy;
  const [deleting, setDeleting] = useState(false);
  const { configure } = useAccess();
  const titleId = useId();
  return (
    <section className="card policy" aria-labelledby={titleId}>
      <header>
        <div>
          <h2 id={titleId}>{name}</h2>
          <p className="hint">{useUsers(id)}</p>
        </div>
        {configure && (
          <>
            <ButtonLink href={`/escalation/${id}/edit`}>Edit</ButtonLink>
            <Menu
              subject={name}
              items={[{ label: "Delete", danger: true, run: () => setDeleting(true) }]}
            />
          </>
        )}
      </header>
      <PolicyTimeline steps={steps} repeats={repeat_count} known={known} />
      {deleting && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          description="Its services go back to telling every member and channel, also in the middle of an escalation."
          submitLabel="Delete policy"
          onConfirm={() => deletePolicy(id)}
          onClose={() => setDeleting(false)}
        />
      )}
    </section>
  );
}
