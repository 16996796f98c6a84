// Resolves an incident with a last update.
import type { Incident } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { TextArea } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { postUpdate } from "./api";
import { StillDownNotice } from "./StillDownNotice";
import { audienceOf } from "./Updates";

export function ResolveDialog({ incident, onClose }: { incident: Incident; onClose(): void }) {
  const form = useForm({ body: "This incident has been resolved." }, async ({ body }) => {
    await postUpdate(incident.id, { body, status: "resolved" });
    onClose();
  });
  return (
    <FormDialog
      title="Resolve this incident?"
      form={form}
      submitLabel="Resolve incident"
      onClose={onClose}
    >
      {incident.monitor_id && <StillDownNotice monitorId={incident.monitor_id} />}
      <TextArea label="Closing message" hint={audienceOf(incident)} {...form.field("body")} />
    </FormDialog>
  );
}
