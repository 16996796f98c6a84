// Creates a template or changes one.
import { changes } from "../../api/changes";
import type { IncidentTemplate } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { SelectField, TextArea, TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { labelsOf } from "../../components/Status";
import { AffectedServices, type Impact } from "../incidents/AffectedServices";
import { INCIDENT_STATUS, SEVERITY } from "../incidents/status";
import { useKnownServices } from "../services/useKnownServices";
import { createTemplate, updateTemplate } from "./api";

export function TemplateDialog({
  template,
  onClose,
}: {
  template?: IncidentTemplate;
  onClose(): void;
}) {
  const { existing } = useKnownServices();
  const initial = {
    name: template?.name ?? "",
    title: template?.title ?? "",
    body: template?.body ?? "",
    status: template?.status ?? "investigating",
    severity: template?.severity ?? "minor",
    service_ids: existing(template?.service_ids ?? []),
    service_status: (template?.service_status ?? "") as Impact,
  };
  const toBody = (values: typeof initial) => ({
    ...values,
    service_status: (values.service_ids.length > 0 && values.service_status) || null,
  });
  const form = useForm(initial, async (values, opened) => {
    if (template) await updateTemplate(template.id, changes(toBody(opened), toBody(values)));
    else await createTemplate(toBody(values));
    onClose();
  });

  return (
    <FormDialog
      title={template ? "Edit template" : "New template"}
      form={form}
      submitLabel={template ? "Save" : "Create template"}
      onClose={onClose}
    >
      <TextField
        label="Name"
        hint="Only your team sees it."
        placeholder="Database failover"
        {...form.field("name")}
      />
      <TextField label="Incident title" optional {...form.field("title")} />
      <TextArea label="Message" hint="Markdown works." rows={4} optional {...form.field("body")} />
      <div className="form-row">
        <SelectField label="Status" options={labelsOf(INCIDENT_STATUS)} {...form.field("status")} />
        <SelectField label="Severity" options={labelsOf(SEVERITY)} {...form.field("severity")} />
      </div>
      <AffectedServices ids={form.field("service_ids")} impact={form.field("service_status")} />
    </FormDialog>
  );
}
