// Adds a subscriber, who is then asked to confirm.
import type { SubscriberKind } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { SelectField, TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { ServicePicker } from "../services/ServicePicker";
import { createSubscriber } from "./api";
import { KINDS, SERVICES_HINT } from "./kinds";

const BLANK = { kind: "email" as SubscriberKind, email: "", url: "", service_ids: [] as string[] };

export function NewSubscriberDialog({ pageId, onClose }: { pageId: string; onClose(): void }) {
  const form = useForm(BLANK, async ({ email, url, ...values }) => {
    const address = values.kind === "email" ? { email: email.trim() } : { url: url.trim() };
    await createSubscriber({ ...values, ...address, status_page_id: pageId || undefined });
    onClose();
  });
  const { kind } = form.values;
  return (
    <FormDialog title="New subscriber" form={form} submitLabel="Add subscriber" onClose={onClose}>
      <SelectField label="Kind" options={KINDS} {...form.field("kind")} />
      {kind === "email" ? (
        <TextField
          label="Email"
          hint="They are mailed a link, and hear nothing more until they confirm."
          inputMode="email"
          {...verbatim}
          {...form.field("email")}
        />
      ) : (
        <TextField
          label={kind === "slack" ? "Slack webhook URL" : "URL"}
          hint="It is sent a link, and nothing more until that is followed. Only its host is shown afterwards."
          inputMode="url"
          {...verbatim}
          {...form.field("url")}
        />
      )}
      <ServicePicker
        label="Services"
        hint={SERVICES_HINT}
        pageId={pageId}
        {...form.field("service_ids")}
      />
    </FormDialog>
  );
}
