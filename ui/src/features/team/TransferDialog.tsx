// Hands the organization to another member.
import { invalid } from "../../api/errors";
import type { Member } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { SelectField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { toast } from "../../components/Toasts";
import { transferOrganization } from "../organizations/api";
import { useOrganization } from "../organizations/context";

export function TransferDialog({ others, onClose }: { others: Member[]; onClose(): void }) {
  const { id, name } = useOrganization();
  const form = useForm({ member_id: "" }, async ({ member_id }) => {
    if (!member_id) throw invalid("member_id", "Choose the new owner.");
    await transferOrganization(id, member_id);
    toast("Ownership transferred");
    onClose();
  });
  const options = others.map(({ id, display_name, email }) => [id, `${display_name} (${email})`]);
  return (
    <FormDialog
      role="alertdialog"
      title={`Transfer ${name}?`}
      description="You become an admin. Only an owner can make you an owner again."
      form={form}
      submitLabel="Transfer ownership"
      danger
      onClose={onClose}
    >
      <SelectField<string>
        label="New owner"
        options={{ "": "Choose a member", ...Object.fromEntries(options) }}
        {...form.field("member_id")}
      />
    </FormDialog>
  );
}
