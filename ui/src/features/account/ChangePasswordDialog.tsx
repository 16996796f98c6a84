// Changes the password.
import { FormDialog } from "../../components/Dialog";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { toast } from "../../components/Toasts";
import { changePassword } from "./api";

export function ChangePasswordDialog({ onClose }: { onClose(): void }) {
  const form = useForm({ current_password: "", new_password: "" }, async (values) => {
    await changePassword(values);
    toast("Password changed");
    onClose();
  });
  return (
    <FormDialog
      title="Change password"
      description="Your other devices are signed out, and get no alerts until you sign in on them again."
      form={form}
      submitLabel="Change password"
      onClose={onClose}
    >
      <TextField
        label="Current password"
        type="password"
        autoComplete="current-password"
        {...form.field("current_password")}
      />
      <TextField
        label="New password"
        hint="At least 8 characters."
        type="password"
        autoComplete="new-password"
        {...form.field("new_password")}
      />
    </FormDialog>
  );
}
