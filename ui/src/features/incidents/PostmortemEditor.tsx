// Writes a post-mortem. Unsaved text outlasts a visit to another screen.
import { useEffect } from "react";
import type { Incident } from "../../api/types";
import { Button } from "../../components/Button";
import { Form } from "../../components/form/Form";
import { TextArea } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { useWorkspace } from "../organizations/context";
import { writePostmortem } from "./api";
import { draftKey, keepDraft, loadDraft, NO_DRAFT } from "./drafts";
import { WritingAids } from "./WritingAids";

export function usePostmortemDraft(incidentId: string) {
  const key = `${draftKey(useWorkspace().user.id, incidentId)}.postmortem`;
  return { key, hasDraft: loadDraft(key).body !== "" };
}

export function PostmortemEditor({ incident, onClose }: { incident: Incident; onClose(): void }) {
  const { key } = usePostmortemDraft(incident.id);
  const saved = incident.postmortem ?? "";
  function leave() {
    keepDraft(key, NO_DRAFT);
    onClose();
  }
  const form = useForm({ body: loadDraft(key).body || saved }, (values) =>
    writePostmortem(incident.id, values).then(leave),
  );
  const { body } = form.values;
  useEffect(() => keepDraft(key, body === saved ? NO_DRAFT : { body }), [key, body, saved]);
  const isPublished = incident.postmortem_published_at !== null;

  return (
    <Form
      form={form}
      submitLabel={isPublished ? "Save" : "Save draft"}
      secondary={<Button onClick={leave}>Discard changes</Button>}
    >
      <TextArea
        label="Text"
        hint={
          isPublished
            ? "Customers see changes at once. Saving it empty removes it."
            : "Markdown works. Only your team sees it until you publish it."
        }
        rows={12}
        autoFocus
        {...form.field("body")}
      />
      <WritingAids
        body={body}
        about={{ incident_id: incident.id }}
        isPublic={incident.is_public}
        note={
          isPublished
            ? "Subscribers are not told of changes."
            : "Nobody is told until you publish it."
        }
      />
    </Form>
  );
}
