// Adding a probe, renaming it, and replacing its token.
import { useState } from "react";
import type { KeyedProbe, Probe } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { createProbe, renameProbe, replaceToken } from "./api";
import { nounOf } from "./status";
import { TokenDialog } from "./TokenDialog";

export function NewProbeDialog({ isRegion, onClose }: { isRegion: boolean; onClose(): void }) {
  const [created, setCreated] = useState<KeyedProbe>();
  const form = useForm({ name: "" }, ({ name }) => createProbe(isRegion, name).then(setCreated));
  if (created) return <TokenDialog probe={created} onClose={onClose} />;
  return (
    <FormDialog
      title={`New ${nounOf(isRegion)}`}
      description={
        isRegion
          ? "Every organization's monitors are checked from it, unless they name their places."
          : "It checks only the monitors that name it under Check from."
      }
      form={form}
      submitLabel={`Add ${nounOf(isRegion)}`}
      onClose={onClose}
    >
      <TextField
        label="Name"
        placeholder={isRegion ? "Frankfurt" : "Office network"}
        {...form.field("name")}
      />
    </FormDialog>
  );
}

interface Props {
  probe: Probe;
  onClose(): void;
}

export function RenameDialog({ probe, onClose }: Props) {
  const form = useForm({ name: probe.name }, ({ name }) => renameProbe(probe, name).then(onClose));
  return (
    <FormDialog
      title={`Rename ${nounOf(probe.is_region)}`}
      form={form}
      submitLabel="Save"
      onClose={onClose}
    >
      <TextField label="Name" {...form.field("name")} />
    </FormDialog>
  );
}

export function ReplaceTokenDialog({ probe, onClose }: Props) {
  const [replaced, setReplaced] = useState<KeyedProbe>();
  const form = useForm({}, () => replaceToken(probe).then(setReplaced));
  if (replaced) return <TokenDialog probe={replaced} onClose={onClose} />;
  return (
    <FormDialog
      role="alertdialog"
      title={`Replace the token of ${probe.name}?`}
      description="The old token stops working at once, so nothing is checked from there until it is started with the new one."
      form={form}
      submitLabel="Replace token"
      danger
      onClose={onClose}
    />
  );
}
