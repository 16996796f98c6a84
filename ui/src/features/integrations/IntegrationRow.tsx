// One integration: where its alerts go, and whether they arrive.
import { useState } from "react";
import type { Integration, KeyedIntegration } from "../../api/types";
import { ConfirmDialog, FormDialog } from "../../components/Dialog";
import { useForm } from "../../components/form/useForm";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Status, type StatusLook } from "../../components/Status";
import { Time } from "../../components/Time";
import { usePolicies } from "../escalation/api";
import { useAccess } from "../organizations/context";
import { useServices } from "../services/api";
import { AddressDialog } from "./AddressDialog";
import { deleteIntegration, replaceKey } from "./api";
import { IntegrationDialog } from "./IntegrationDialog";
import { KINDS } from "./kinds";

function lookOf({ last_error, last_received_at }: Integration): StatusLook {
  if (last_error) return { label: "Refused", tone: "major" };
  return last_received_at
    ? { label: "Receiving", tone: "ok" }
    : { label: "Not used yet", tone: "neutral" };
}

export function IntegrationRow({ integration }: { integration: Integration }) {
  const { id, name, kind, service_id, escalation_policy_id, last_error, last_received_at } =
    integration;
  const [dialog, setDialog] = useState<"edit" | "replace" | "delete">();
  const close = () => setDialog(undefined);
  const { configure } = useAccess();
  const service = useServices().data?.find(({ id }) => id === service_id);
  const policyId = escalation_policy_id ?? service?.escalation_policy_id;
  const policy = usePolicies().data?.find(({ id }) => id === policyId);
  const facts = [
    KINDS[kind].label,
    service?.name,
    policyId ? policy && `pages by ${policy.name}` : "tells everybody",
  ];
  const items = [
    { label: "Edit", run: () => setDialog("edit") },
    { label: "Replace key", run: () => setDialog("replace") },
    { label: "Delete", danger: true, run: () => setDialog("delete") },
  ];
  return (
    <>
      <Row
        title={name}
        lead={<Status {...lookOf(integration)} />}
        detail={
          <>
            {facts.filter(Boolean).join(" · ")}
            {last_error && <div className="trouble">{last_error}</div>}
          </>
        }
        actions={configure && <Menu subject={name} items={items} />}
      >
        {last_received_at && (
          <span>
            Last received <Time at={last_received_at} />
          </span>
        )}
      </Row>
      {dialog === "edit" && <IntegrationDialog integration={integration} onClose={close} />}
      {dialog === "replace" && <ReplaceKeyDialog integration={integration} onClose={close} />}
      {dialog === "delete" && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          description="Its address stops working at once. Its open incidents stay open, for people to resolve."
          submitLabel="Delete integration"
          onConfirm={() => deleteIntegration(id)}
          onClose={close}
        />
      )}
    </>
  );
}

function ReplaceKeyDialog({ integration, onClose }: { integration: Integration; onClose(): void }) {
  const [replaced, setReplaced] = useState<KeyedIntegration>();
  const form = useForm({}, () => replaceKey(integration.id).then(setReplaced));
  if (replaced) return <AddressDialog integration={replaced} onClose={onClose} />;
  return (
    <FormDialog
      role="alertdialog"
      title={`Replace the key of ${integration.name}?`}
      description="The old address stops working at once, so no alert arrives until the sender has the new one."
      form={form}
      submitLabel="Replace key"
      danger
      onClose={onClose}
    />
  );
}
