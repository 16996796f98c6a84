// Creates an API key and shows it the one time that it can be seen, or changes one.
import { useState } from "react";
import { changes } from "../../api/changes";
import type { ApiKey } from "../../api/types";
import { CopyDialog } from "../../components/CopyDialog";
import { FormDialog } from "../../components/Dialog";
import { SelectField, TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { createApiKey, KEY_ACCESS, updateApiKey } from "./api";

export function ApiKeyDialog({ apiKey, onClose }: { apiKey?: ApiKey; onClose(): void }) {
  const [secret, setSecret] = useState<string | null>();
  const initial = { name: apiKey?.name ?? "", access: apiKey?.access ?? "read_only" };
  const form = useForm(initial, async (values, opened) => {
    if (!apiKey) return setSecret((await createApiKey(values)).key);
    await updateApiKey(apiKey.id, changes(opened, values));
    onClose();
  });

  if (secret) {
    return (
      <CopyDialog
        title="Copy the API key"
        description={
          <>
            It is shown only this once. Send it as <code>Authorization: Bearer …</code>
          </>
        }
        label="API key"
        value={secret}
        onClose={onClose}
      />
    );
  }
  return (
    <FormDialog
      title={apiKey ? "Edit API key" : "New API key"}
      form={form}
      submitLabel={apiKey ? "Save" : "Create key"}
      onClose={onClose}
    >
      <TextField label="Name" placeholder="Deploy script" {...form.field("name")} />
      <SelectField
        label="Access"
        hint="A key can do no more than the person who made it, and never manages people or keys."
        options={KEY_ACCESS}
        {...form.field("access")}
      />
    </FormDialog>
  );
}
