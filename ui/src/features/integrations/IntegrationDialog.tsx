// Creates an integration or changes one.
import { useState } from "react";
import { changes } from "../../api/changes";
import type { Integration, KeyedIntegration } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { SelectField, TextField } from "../../components/form/fields";
import { RadioGroup } from "../../components/form/RadioGroup";
import { useForm } from "../../components/form/useForm";
import { PolicyField } from "../escalation/PolicyField";
import { serviceOptions, useServices } from "../services/api";
import { AddressDialog } from "./AddressDialog";
import { createIntegration, updateIntegration } from "./api";
import { KINDS } from "./kinds";

export function IntegrationDialog({
  integration,
  onClose,
}: {
  integration?: Integration;
  onClose(): void;
}) {
  const [created, setCreated] = useState<KeyedIntegration>();
  const services = useServices();
  const initial = {
    name: integration?.name ?? "",
    kind: integration?.kind ?? "alertmanager",
    service_id: integration?.service_id ?? "",
    escalation_policy_id: integration?.escalation_policy_id ?? "",
  };
  const toBody = (values: typeof initial) => ({
    ...values,
    service_id: values.service_id || null,
    escalation_policy_id: values.escalation_policy_id || null,
  });
  const form = useForm(initial, async (values, opened) => {
    if (!integration) return setCreated(await createIntegration(toBody(values)));
    await updateIntegration(integration.id, changes(toBody(opened), toBody(values)));
    onClose();
  });

  if (created) return <AddressDialog integration={created} onClose={onClose} />;
  return (
    <FormDialog
      title={integration ? "Edit integration" : "New integration"}
      form={form}
      submitLabel={integration ? "Save" : "Create integration"}
      onClose={onClose}
    >
      <TextField label="Name" {...form.field("name")} />
      {!integration && <RadioGroup label="Sender" options={KINDS} {...form.field("kind")} />}
      <SelectField
        label="Service"
        hint={
          services.error?.message ??
          "Its dependencies and maintenance then apply. Customers see nothing."
        }
        options={{ "": "None", ...serviceOptions(services.data ?? []) }}
        {...form.field("service_id")}
      />
      <PolicyField
        none={
          form.values.service_id ? "The same as the service" : "None: tell every member and channel"
        }
        {...form.field("escalation_policy_id")}
      />
    </FormDialog>
  );
}
