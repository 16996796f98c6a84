// Invites someone by their address.
import type { Invitation, Role } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { invite } from "./api";
import { RoleField } from "./RoleField";

interface Props {
  onInvited(invitation: Invitation): void;
  onClose(): void;
}

export function InviteDialog({ onInvited, onClose }: Props) {
  const form = useForm({ email: "", role: "member" as Role }, async ({ email, role }) =>
    onInvited(await invite({ email: email.trim(), role })),
  );
  return (
    <FormDialog title="Invite someone" form={form} submitLabel="Send invitation" onClose={onClose}>
      <TextField
        label="Email"
        hint="The link works for this address only, for seven days."
        inputMode="email"
        {...verbatim}
        {...form.field("email")}
      />
      <RoleField {...form.field("role")} />
    </FormDialog>
  );
}
