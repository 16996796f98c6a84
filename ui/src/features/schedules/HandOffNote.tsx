// The note that is mailed to whoever comes on call next.
import { useState } from "react";
import type { Schedule } from "../../api/types";
import { Button } from "../../components/Button";
import { FormDialog } from "../../components/Dialog";
import { TextArea } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Section } from "../../components/Screen";
import { Time } from "../../components/Time";
import { leaveNote } from "./api";

export function HandOffNote({ schedule }: { schedule: Schedule }) {
  const { note } = schedule;
  const [writing, setWriting] = useState(false);
  return (
    <Section
      title="Hand-off note"
      aside={
        <Button onClick={() => setWriting(true)}>{note ? "Edit note" : "Leave a note"}</Button>
      }
    >
      <div className="card padded">
        {note ? (
          <>
            <p className="prose">{note.body}</p>
            <p className="hint">
              {note.author}, <Time at={note.written_at} />
            </p>
          </>
        ) : (
          <p className="muted">Tell the next person what to watch for.</p>
        )}
      </div>
      {writing && <NoteDialog schedule={schedule} onClose={() => setWriting(false)} />}
    </Section>
  );
}

function NoteDialog({ schedule: { id, note }, onClose }: { schedule: Schedule; onClose(): void }) {
  const form = useForm({ body: note?.body ?? "" }, ({ body }) => leaveNote(id, body).then(onClose));
  return (
    <FormDialog
      title="Hand-off note"
      description="It is mailed once, to whoever comes on call next."
      form={form}
      submitLabel="Save note"
      onClose={onClose}
    >
      <TextArea
        label="Note"
        hint={note && "Empty it to remove the note."}
        rows={6}
        {...form.field("body")}
      />
    </FormDialog>
  );
}
