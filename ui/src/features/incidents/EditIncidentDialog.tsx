// Corrects an incident's facts without posting an update.
import { changes } from "../../api/changes";
import { invalid } from "../../api/errors";
import type { Incident } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { SelectField, TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { labelsOf } from "../../components/Status";
import { fromLocalInput, localZone, toLocalInput } from "../../format/time";
import { AffectedServices, type Impact } from "./AffectedServices";
import { updateIncident } from "./api";
import { SEVERITY } from "./status";

const toValues = (incident: Incident) => ({
  title: incident.title,
  severity: incident.severity,
  service_ids: incident.service_ids,
  service_status: (incident.service_status ?? "") as Impact,
  started_at: toLocalInput(incident.started_at),
  resolved_at: toLocalInput(incident.resolved_at),
});

const toBody = (values: ReturnType<typeof toValues>) => ({
  ...values,
  service_status: (values.service_ids.length > 0 && values.service_status) || null,
  started_at: fromLocalInput(values.started_at),
  resolved_at: fromLocalInput(values.resolved_at),
});

export function EditIncidentDialog({ incident, onClose }: { incident: Incident; onClose(): void }) {
  const form = useForm(toValues(incident), async (values, opened) => {
    for (const time of ["started_at", "resolved_at"] as const) {
      if (opened[time] && !values[time]) throw invalid(time, "Enter a date and a time.");
    }
    await updateIncident(incident.id, changes(toBody(opened), toBody(values)));
    onClose();
  });
  const zone = `In ${localZone()}.`;

  return (
    <FormDialog title="Edit incident" form={form} submitLabel="Save" onClose={onClose}>
      <TextField label="Title" {...form.field("title")} />
      <SelectField label="Severity" options={labelsOf(SEVERITY)} {...form.field("severity")} />
      <AffectedServices ids={form.field("service_ids")} impact={form.field("service_status")} />
      <div className="form-row">
        <TextField
          label="Started"
          type="datetime-local"
          hint={zone}
          {...form.field("started_at")}
        />
        {incident.resolved_at && (
          <TextField
            label="Ended"
            type="datetime-local"
            hint={zone}
            {...form.field("resolved_at")}
          />
        )}
      </div>
    </FormDialog>
  );
}
