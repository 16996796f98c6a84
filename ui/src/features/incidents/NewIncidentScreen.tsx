// Opens an incident by hand, or records one that is already over.
import { useLocation } from "wouter";
import type { IncidentStatus, IncidentTemplate, Severity } from "../../api/types";
import { ButtonLink } from "../../components/Button";
import { Form } from "../../components/form/Form";
import { Checkbox, SelectField, TextArea, TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Screen } from "../../components/Screen";
import { labelsOf } from "../../components/Status";
import { fromLocalInput, localZone } from "../../format/time";
import { PageField } from "../pages/PageField";
import { useKnownServices } from "../services/useKnownServices";
import { TemplatePicker } from "../templates/TemplatePicker";
import { AffectedServices, type Impact } from "./AffectedServices";
import { createIncident } from "./api";
import { INCIDENT_STATUS, SEVERITY } from "./status";
import { WritingAids } from "./WritingAids";

const BLANK = {
  title: "",
  body: "",
  status: "investigating" as IncidentStatus,
  severity: "minor" as Severity,
  service_ids: [] as string[],
  service_status: "" as Impact,
  status_page_id: "",
  is_public: true,
  started_at: "",
  resolved_at: "",
};

function toBody(values: typeof BLANK) {
  const hasServices = values.service_ids.length > 0;
  return {
    ...values,
    body: values.body.trim() || undefined,
    service_status: (hasServices && values.service_status) || undefined,
    status_page_id: (!hasServices && values.status_page_id) || undefined,
    started_at: fromLocalInput(values.started_at),
    resolved_at: values.status === "resolved" ? fromLocalInput(values.resolved_at) : undefined,
  };
}

export function NewIncidentScreen() {
  const [, navigate] = useLocation();
  const form = useForm(BLANK, async (values) => {
    const incident = await createIncident(toBody(values));
    navigate(`/incidents/${incident.id}`, { replace: true });
  });
  const timeHint = `In ${localZone()}. Empty means now.`;
  const { existing } = useKnownServices();
  const { service_ids, status_page_id } = toBody(form.values);

  function fillFrom(template: IncidentTemplate) {
    if (template.title) form.field("title").onChange(template.title);
    form.field("status").onChange(template.status);
    form.field("severity").onChange(template.severity);
    if (template.service_ids.length === 0) return;
    form.field("service_ids").onChange(existing(template.service_ids));
    form.field("service_status").onChange((template.service_status ?? "") as Impact);
  }

  return (
    <Screen narrow title="New incident" parent={{ label: "Incidents", href: "/incidents" }}>
      <div className="card padded">
        <Form
          form={form}
          submitLabel="Create incident"
          secondary={<ButtonLink href="/incidents">Cancel</ButtonLink>}
        >
          <TemplatePicker body={form.field("body")} onPick={fillFrom} />
          <TextField
            label="Title"
            placeholder="Payments are failing"
            autoFocus
            {...form.field("title")}
          />
          <TextArea
            label="Message"
            hint="The first update: what you know, and what you are doing about it. Markdown works."
            optional
            {...form.field("body")}
          />
          <WritingAids
            body={form.values.body}
            about={{ service_ids, status_page_id }}
            isPublic={form.values.is_public}
          />
          <div className="form-row">
            <SelectField
              label="Status"
              options={labelsOf(INCIDENT_STATUS)}
              {...form.field("status")}
            />
            <SelectField
              label="Severity"
              options={labelsOf(SEVERITY)}
              {...form.field("severity")}
            />
          </div>
          <AffectedServices ids={form.field("service_ids")} impact={form.field("service_status")} />
          {form.values.service_ids.length === 0 && <PageField {...form.field("status_page_id")} />}
          <div className="form-row">
            <TextField
              label="Started"
              type="datetime-local"
              hint={`${timeHint} For one that is over, set the status to Resolved.`}
              optional
              {...form.field("started_at")}
            />
            {form.values.status === "resolved" && (
              <TextField
                label="Ended"
                type="datetime-local"
                hint={timeHint}
                optional
                {...form.field("resolved_at")}
              />
            )}
          </div>
          <Checkbox
            label="Publish"
            hint="Show it on the status page and tell subscribers. Otherwise only your team sees it."
            {...form.field("is_public")}
          />
        </Form>
      </div>
    </Screen>
  );
}
