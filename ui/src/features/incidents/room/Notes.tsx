// Notes from staff to staff. They share no field, button or look with updates, which customers read.
import { Lock } from "lucide-react";
import { useEffect } from "react";
import { invalid } from "../../../api/errors";
import { Button } from "../../../components/Button";
import { Form } from "../../../components/form/Form";
import { TextArea } from "../../../components/form/fields";
import { type FormState, useForm } from "../../../components/form/useForm";
import { Time } from "../../../components/Time";
import { useWorkspace } from "../../organizations/context";
import { type Draft, draftKey, keepDraft, loadDraft, NO_DRAFT } from "../drafts";
import { addNote, useTimeline } from "./api";

export function Notes({ incidentId }: { incidentId: string }) {
  const notes = useTimeline(incidentId).data?.filter(({ kind }) => kind === "note") ?? [];
  const key = `${draftKey(useWorkspace().user.id, incidentId)}.note`;
  const form: FormState<Draft> = useForm(loadDraft(key), async ({ body }) => {
    if (!body.trim()) throw invalid("body", "Enter a note.");
    await addNote(incidentId, body);
    keepDraft(key, NO_DRAFT);
    form.field("body").onChange("");
  });
  useEffect(() => keepDraft(key, form.values), [key, form.values]);

  return (
    <section className="section" aria-label="Private notes">
      <header>
        <h2 className="with-icon">
          <Lock />
          Private notes
        </h2>
        <div className="hint">Never shown to customers</div>
      </header>
      <div className="notes">
        {notes.length > 0 && (
          <ol aria-label="Notes">
            {notes.map(({ id, text, actor, created_at }) => (
              <li key={id}>
                <p className="prose">{text}</p>
                <p className="hint">
                  {actor && `${actor} · `}
                  <Time at={created_at} />
                </p>
              </li>
            ))}
          </ol>
        )}
        <Form form={form}>
          <TextArea label="Note for your team" rows={2} {...form.field("body")} />
          <div className="form-actions">
            <Button type="submit" icon={Lock} busy={form.busy}>
              Add private note
            </Button>
          </div>
        </Form>
      </div>
    </section>
  );
}
