// Resolves an incident with a last update.
import type { Incident } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { TextArea } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { useReply } from "../unsent/useReply";
import { StillDownNotice } from "./StillDownNotice";
import { audienceOf } from "./Updates";

export function ResolveDialog({ incident, onClose }: { incident: Incident; onClose(): void }) {
  const reply = useReply();
  const form = useForm({ body: "This incident has been resolved." }, async ({ body }) => {
    await reply(incident, { kind: "update", body, status: "resolved" }, "Incident resolved");
    onClose();
  });
  return (
    <FormDialog
      title="Resolve this incident?"
      description={incident.title}
      form={form}
      submitLabel="Resolve incident"
      onClose={onClose}
    >
      {incident.monitor_id && <StillDownNotice monitorId={incident.monitor_id} />}
      <TextArea label="Closing message" hint={audienceOf(incident)} {...form.field("body")} />
    </FormDialog>
  );
}
