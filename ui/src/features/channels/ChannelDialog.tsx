// Creates a webhook and shows its secret the one time that it can be seen, or changes one.
import { useState } from "react";
import type { Channel } from "../../api/types";
import { CopyDialog } from "../../components/CopyDialog";
import { FormDialog } from "../../components/Dialog";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { createChannel, updateChannel } from "./api";

export function ChannelDialog({ channel, onClose }: { channel?: Channel; onClose(): void }) {
  const [secret, setSecret] = useState<string | null>();
  const form = useForm({ name: channel?.name ?? "", url: "" }, async ({ name, url }) => {
    if (channel) {
      await updateChannel(channel.id, { name, url: url.trim() || undefined });
      onClose();
    } else {
      setSecret((await createChannel({ kind: "webhook", name, url: url.trim() })).secret);
    }
  });

  if (secret) {
    return (
      <CopyDialog
        title="Copy the signing secret"
        description="It is shown only this once. Your receiver uses it to verify each request, with any Standard Webhooks library."
        onClose={onClose}
        label="Signing secret"
        value={secret}
      />
    );
  }

  return (
    <FormDialog
      title={channel ? "Edit webhook" : "New webhook"}
      form={form}
      submitLabel={channel ? "Save" : "Create channel"}
      onClose={onClose}
    >
      <TextField label="Name" {...form.field("name")} />
      <TextField
        label="URL"
        hint={
          channel
            ? `Leave it empty to keep the saved address at ${channel.url_host}.`
            : "It may hold a credential, so only its host is shown afterwards."
        }
        optional={Boolean(channel)}
        inputMode="url"
        {...verbatim}
        {...form.field("url")}
      />
    </FormDialog>
  );
}
