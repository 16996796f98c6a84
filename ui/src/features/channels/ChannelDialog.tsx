// Creates a channel of any kind or changes one. A webhook's secret is shown the one time it can be.
import { useState } from "react";
import { changes } from "../../api/changes";
import type { Channel } from "../../api/types";
import { CopyDialog } from "../../components/CopyDialog";
import { FormDialog } from "../../components/Dialog";
import { Checkbox, SelectField, TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { labelsOf } from "../../components/Status";
import { createChannel, updateChannel } from "./api";
import { BLANK_TARGET, KINDS, type TargetField } from "./kinds";

const SHOWN_AGAIN: TargetField["name"][] = ["chat_id", "phone", "email"];

/** What stands in an empty field of a saved channel. */
function kept({ name, optional }: TargetField, { url_host, recipient }: Channel) {
  if (name === "url") return `Unchanged, at ${url_host}`;
  if (SHOWN_AGAIN.includes(name)) return `Unchanged: ${recipient}`;
  return optional ? "Unchanged" : "Unchanged, and never shown";
}

export function ChannelDialog({ channel, onClose }: { channel?: Channel; onClose(): void }) {
  const [secret, setSecret] = useState<string>();
  const initial = {
    kind: channel?.kind ?? "webhook",
    name: channel?.name ?? "",
    is_always_told: channel?.is_always_told ?? false,
    ...BLANK_TARGET,
  };
  const toBody = ({ kind, name, is_always_told, ...typed }: typeof initial) => {
    const given = KINDS[kind].fields.map(({ name }) => [name, typed[name].trim() || undefined]);
    return {
      ...(Object.fromEntries(given) as Partial<typeof BLANK_TARGET>),
      kind,
      name,
      is_always_told,
    };
  };
  const form = useForm(initial, async (values, opened) => {
    const saved = channel
      ? await updateChannel(channel.id, changes(toBody(opened), toBody(values)))
      : await createChannel(toBody(values));
    if (saved.secret) setSecret(saved.secret);
    else onClose();
  });
  const { label, fields } = KINDS[form.values.kind];

  function changeKind(kind: Channel["kind"]) {
    // One service's address or token must never be sent to another.
    for (const { name } of fields) form.field(name).onChange("");
    form.field("kind").onChange(kind);
    form.dismiss();
  }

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
      title={channel ? `Edit ${label} channel` : "New channel"}
      description={
        channel
          ? "A field left empty keeps what is saved."
          : "Tokens, keys, topics and full URLs are never shown again."
      }
      form={form}
      submitLabel={channel ? "Save" : "Create channel"}
      onClose={onClose}
    >
      <div className="form-row">
        {!channel && (
          <SelectField
            label="Kind"
            options={labelsOf(KINDS)}
            {...form.field("kind")}
            onChange={changeKind}
          />
        )}
        <TextField label="Name" {...form.field("name")} />
      </div>
      {fields.map((field) => (
        <TextField
          key={field.name}
          placeholder={channel && kept(field, channel)}
          {...field}
          {...verbatim}
          {...form.field(field.name)}
        />
      ))}
      <Checkbox
        label="Always told"
        hint="Also of incidents whose escalation policy does not name it."
        {...form.field("is_always_told")}
      />
    </FormDialog>
  );
}
