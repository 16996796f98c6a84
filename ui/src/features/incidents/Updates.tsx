// What customers have been told, and the form that tells them more.
import { useEffect } from "react";
import type { Incident, IncidentStatus } from "../../api/types";
import { Button } from "../../components/Button";
import { Form } from "../../components/form/Form";
import { SelectField, TextArea } from "../../components/form/fields";
import { type FormState, useForm } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import { Section } from "../../components/Screen";
import { labelsOf } from "../../components/Status";
import { useWorkspace } from "../organizations/context";
import { TemplatePicker } from "../templates/TemplatePicker";
import { useReply } from "../unsent/useReply";
import { type Draft, draftKey, keepDraft, loadDraft, NO_DRAFT } from "./drafts";
import { StillDownNotice } from "./StillDownNotice";
import { INCIDENT_STATUS } from "./status";
import { UpdateItem } from "./UpdateItem";
import { WritingAids } from "./WritingAids";

export const audienceOf = ({ public_url }: Incident) =>
  public_url
    ? "Appears on your status page and is sent to subscribers."
    : "Only your team sees this, until the incident is on a public page.";

export function Updates({ incident }: { incident: Incident }) {
  return (
    <Section
      title={incident.public_url ? "Public updates" : "Updates"}
      aside={
        incident.public_url ? "Customers read these" : "Customers read these once it is public"
      }
    >
      <Composer incident={incident} />
      {incident.updates.length > 0 && (
        <ol className="card rows" aria-label="Updates">
          {incident.updates.map((update) => (
            <UpdateItem key={update.id} update={update} />
          ))}
        </ol>
      )}
    </Section>
  );
}

/** With `onClose` it is the body of a dialog. */
export function Composer({ incident, onClose }: { incident: Incident; onClose?(): void }) {
  const reply = useReply();
  const key = draftKey(useWorkspace().user.id, incident.id);
  const form: FormState<Draft> = useForm(loadDraft(key), async (draft) => {
    await reply(incident, { kind: "update", ...draft }, "Update posted");
    // The person may have left the screen by now.
    keepDraft(key, NO_DRAFT);
    form.field("body").onChange("");
    form.field("status").onChange(undefined);
    onClose?.();
  });
  useEffect(() => keepDraft(key, form.values), [key, form.values]);
  const status = form.values.status ?? incident.status;
  const picker = (
    <SelectField<IncidentStatus>
      label="Status"
      options={labelsOf(INCIDENT_STATUS)}
      {...form.field("status")}
      value={status}
    />
  );

  return (
    <div className={onClose ? "composer" : "card composer"}>
      <Form
        form={form}
        submitLabel="Post update"
        secondary={
          <>
            {picker}
            {onClose && <Button onClick={onClose}>Cancel</Button>}
          </>
        }
      >
        <TextArea
          data-composer={incident.id}
          label="Message"
          hint={audienceOf(incident)}
          {...form.field("body")}
        />
        <WritingAids
          body={form.values.body}
          about={{ incident_id: incident.id }}
          isPublic={incident.is_public}
        >
          <TemplatePicker
            body={form.field("body")}
            onPick={(template) => form.field("status").onChange(template.status)}
          />
        </WritingAids>
        {status === "resolved" && !incident.resolved_at && incident.monitor_id && (
          <StillDownNotice monitorId={incident.monitor_id} />
        )}
        {status !== "resolved" && incident.resolved_at && (
          <Notice tone="degraded">Posting with this status reopens the incident.</Notice>
        )}
      </Form>
    </div>
  );
}
