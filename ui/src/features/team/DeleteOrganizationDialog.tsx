// Deletes the organization, once its name has been typed.
import { invalid } from "../../api/errors";
import { FormDialog } from "../../components/Dialog";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { toast } from "../../components/Toasts";
import { deleteOrganization } from "../organizations/api";
import { useOrganization, useWorkspace } from "../organizations/context";

export function DeleteOrganizationDialog({ onClose }: { onClose(): void }) {
  const { id, name } = useOrganization();
  const { depart, hosted } = useWorkspace();
  const form = useForm({ typed: "" }, async ({ typed }) => {
    if (typed.trim() !== name) throw invalid("typed", `Type ${name} exactly.`);
    await depart(() => deleteOrganization(id));
    toast(`${name} was deleted`);
  });
  const subscription = hosted ? " Any subscription ends at once, without a refund." : "";
  return (
    <FormDialog
      role="alertdialog"
      title={`Delete ${name}?`}
      description={`Its status pages go offline, and its monitors, incidents and subscribers are deleted for everyone.${subscription} This cannot be undone.`}
      form={form}
      submitLabel="Delete organization"
      danger
      onClose={onClose}
    >
      <TextField
        label="Organization name"
        hint={`Type ${name} to confirm.`}
        {...verbatim}
        {...form.field("typed")}
      />
    </FormDialog>
  );
}
