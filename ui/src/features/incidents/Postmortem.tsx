// An incident's post-mortem: written, then published or withdrawn.
import { useState } from "react";
import type { Incident } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog, FormDialog } from "../../components/Dialog";
import { Checkbox } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Markdown } from "../../components/Markdown";
import { Section } from "../../components/Screen";
import { Time } from "../../components/Time";
import { writePostmortem } from "./api";
import { PostmortemEditor, usePostmortemDraft } from "./PostmortemEditor";

export function Postmortem({ incident }: { incident: Incident }) {
  const { id, postmortem, postmortem_published_at: publishedAt, resolved_at } = incident;
  const { hasDraft } = usePostmortemDraft(id);
  const [editing, setEditing] = useState(hasDraft);
  const [dialog, setDialog] = useState<"publish" | "withdraw">();
  const close = () => setDialog(undefined);
  // While the incident is open, the updates are what matters.
  if (!resolved_at && !postmortem && !editing) return null;

  return (
    <Section
      title="Post-mortem"
      aside={
        publishedAt ? (
          <>
            Published <Time at={publishedAt} />
          </>
        ) : (
          postmortem && "Draft, staff only"
        )
      }
    >
      <div className="card composer form-group">
        {editing ? (
          <PostmortemEditor incident={incident} onClose={() => setEditing(false)} />
        ) : postmortem ? (
          <>
            <Markdown text={postmortem} />
            <div className="form-actions">
              <Button onClick={() => setEditing(true)}>Edit post-mortem</Button>
              {publishedAt && (
                <Button variant="wary" onClick={() => setDialog("withdraw")}>
                  Withdraw
                </Button>
              )}
              {!publishedAt && resolved_at && (
                <Button variant="primary" onClick={() => setDialog("publish")}>
                  Publish post-mortem
                </Button>
              )}
            </div>
          </>
        ) : (
          <div className="writing-aids">
            <p className="muted">What happened, why, and what will change.</p>
            <div>
              <Button onClick={() => setEditing(true)}>Write a post-mortem</Button>
            </div>
          </div>
        )}
      </div>
      {dialog === "publish" && <PublishDialog incident={incident} onClose={close} />}
      {dialog === "withdraw" && (
        <ConfirmDialog
          title="Withdraw the post-mortem?"
          description="It leaves your status page and stays here as a draft. What subscribers were sent cannot be taken back."
          submitLabel="Withdraw post-mortem"
          onConfirm={() => writePostmortem(id, { is_published: false })}
          onClose={close}
        />
      )}
    </Section>
  );
}

function PublishDialog({ incident, onClose }: { incident: Incident; onClose(): void }) {
  const form = useForm({ notify: true }, ({ notify }) =>
    writePostmortem(incident.id, { is_published: true, notify }).then(onClose),
  );
  return (
    <FormDialog
      title="Publish the post-mortem?"
      description={
        incident.public_url
          ? "It appears with the incident on your status page."
          : "Customers see it only once the incident is on a public page."
      }
      form={form}
      submitLabel="Publish now"
      onClose={onClose}
    >
      {incident.public_url && <Checkbox label="Tell subscribers" {...form.field("notify")} />}
    </FormDialog>
  );
}
