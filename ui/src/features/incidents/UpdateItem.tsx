// One posted update, and the dialog that corrects it.
import { Pencil } from "lucide-react";
import { useState } from "react";
import { changes } from "../../api/changes";
import { invalid } from "../../api/errors";
import type { IncidentUpdate } from "../../api/types";
import { Button } from "../../components/Button";
import { FormDialog } from "../../components/Dialog";
import { TextArea, TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Markdown } from "../../components/Markdown";
import { Status } from "../../components/Status";
import { Time } from "../../components/Time";
import {
  formatFullTime,
  formatTime,
  fromLocalInput,
  localZone,
  toLocalInput,
} from "../../format/time";
import { correctUpdate } from "./api";
import { INCIDENT_STATUS } from "./status";

export function UpdateItem({ update }: { update: IncidentUpdate }) {
  const [correcting, setCorrecting] = useState(false);
  return (
    <li className="update">
      <header>
        <Status {...INCIDENT_STATUS[update.status]} />
        <span className="hint">
          {update.author && `${update.author} · `}
          <Time at={update.created_at} />
          {update.edited_at && <span title={formatFullTime(update.edited_at)}> · edited</span>}
        </span>
        <Button
          variant="quiet"
          icon={Pencil}
          title="Correct"
          aria-label={`Correct the update of ${formatTime(update.created_at)}`}
          onClick={() => setCorrecting(true)}
        />
      </header>
      <Markdown text={update.body} />
      {correcting && <CorrectionDialog update={update} onClose={() => setCorrecting(false)} />}
    </li>
  );
}

function CorrectionDialog({ update, onClose }: { update: IncidentUpdate; onClose(): void }) {
  const form = useForm(
    { body: update.body, created_at: toLocalInput(update.created_at) },
    async (values, opened) => {
      if (!values.created_at) throw invalid("created_at", "Enter a date and a time.");
      const { body, created_at = "" } = changes(opened, values);
      await correctUpdate(update.id, { body, created_at: fromLocalInput(created_at) });
      onClose();
    },
  );
  return (
    <FormDialog
      title="Correct this update"
      description="Nobody is told again. The page says that it was edited, and the timeline keeps what it said."
      form={form}
      submitLabel="Save correction"
      onClose={onClose}
    >
      <TextArea label="Message" rows={5} {...form.field("body")} />
      <TextField
        label="Posted"
        type="datetime-local"
        hint={`In ${localZone()}.`}
        {...form.field("created_at")}
      />
    </FormDialog>
  );
}
