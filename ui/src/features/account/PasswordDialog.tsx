// Asks for the password before a change that a borrowed screen must not be able to make.
import { invalid } from "../../api/errors";
import { FormDialog } from "../../components/Dialog";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";

interface Props {
  title: string;
  description: string;
  submitLabel: string;
  danger?: boolean;
  onConfirm(password: string): Promise<unknown>;
  onClose(): void;
}

export function PasswordDialog({ onConfirm, ...dialog }: Props) {
  const form = useForm({ password: "" }, async ({ password }) => {
    if (!password) throw invalid("password", "Enter your password.");
    await onConfirm(password);
  });
  return (
    <FormDialog role={dialog.danger ? "alertdialog" : "dialog"} form={form} {...dialog}>
      <TextField
        label="Password"
        type="password"
        autoComplete="current-password"
        {...form.field("password")}
      />
    </FormDialog>
  );
}
