// Sets up push through ntfy.
import { useState } from "react";
import type { Contact } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { updateContact } from "./api";

function unguessableTopic() {
  const bytes = crypto.getRandomValues(new Uint8Array(10));
  return `belfry-${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

export function PushDialog({ contact, onClose }: { contact: Contact; onClose(): void }) {
  const [topic] = useState(unguessableTopic);
  const form = useForm({ topic, url: "", token: "" }, async ({ topic, url, token }) => {
    await updateContact({
      push: { topic: topic.trim(), url: url.trim() || undefined, token: token.trim() || undefined },
    });
    onClose();
  });
  const replaces = contact.push_host
    ? ` All of this replaces what is saved for ${contact.push_host}.`
    : "";
  return (
    <FormDialog
      title="Push through ntfy"
      description={`Install the ntfy app on your phone, and subscribe to the topic.${replaces}`}
      form={form}
      submitLabel="Save"
      onClose={onClose}
    >
      <TextField
        label="Topic"
        hint="Whoever knows it can read your pages, so it is never shown again."
        {...verbatim}
        {...form.field("topic")}
      />
      <TextField
        label="Server"
        hint="Only if it is not ntfy.sh."
        optional
        inputMode="url"
        {...verbatim}
        {...form.field("url")}
      />
      <TextField
        label="Access token"
        hint="For a protected topic."
        optional
        {...verbatim}
        {...form.field("token")}
      />
    </FormDialog>
  );
}
