// One member, whose role can be changed and who can be removed.
import { useState } from "react";
import type { Member } from "../../api/types";
import { ConfirmDialog, FormDialog } from "../../components/Dialog";
import { useForm } from "../../components/form/useForm";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Notice } from "../../components/Notice";
import { Tag } from "../../components/Status";
import { useAccess, useOrganization } from "../organizations/context";
import { PausedReason } from "../plans/Limit";
import { removeMember, setRole } from "./api";
import { RoleField } from "./RoleField";
import { ROLES, rolesUpTo } from "./roles";

export function MemberRow({ member }: { member: Member }) {
  const { id, display_name, email, role } = member;
  const organization = useOrganization();
  const { manage } = useAccess();
  const [dialog, setDialog] = useState<"role" | "remove">();
  const close = () => setDialog(undefined);
  const isSelf = id === organization.member_id;
  const items = [
    { label: "Change role", run: () => setDialog("role") },
    !isSelf && { label: "Remove", danger: true, run: () => setDialog("remove") },
  ];
  const menu = rolesUpTo(organization.role).includes(role) ? (
    <Menu subject={display_name} items={items} />
  ) : (
    <span className="no-menu" />
  );

  return (
    <>
      <Row
        title={display_name}
        tags={
          <>
            {isSelf && <Tag>You</Tag>}
            {member.totp_enabled && <Tag tone="ok">Two-factor</Tag>}
          </>
        }
        detail={
          <>
            {email}
            <PausedReason reason={member.paused_reason} />
          </>
        }
        actions={manage && menu}
      >
        {ROLES[role].label}
      </Row>
      {dialog === "role" && <RoleDialog member={member} isSelf={isSelf} onClose={close} />}
      {dialog === "remove" && (
        <ConfirmDialog
          title={`Remove ${display_name}?`}
          description="They lose access at once. The API keys and invitations that they made are deleted with them, so scripts that use those keys stop working."
          submitLabel="Remove member"
          onConfirm={() => removeMember(id)}
          onClose={close}
        />
      )}
    </>
  );
}

interface RoleDialogProps {
  member: Member;
  isSelf: boolean;
  onClose(): void;
}

function RoleDialog({ member, isSelf, onClose }: RoleDialogProps) {
  const form = useForm({ role: member.role }, async ({ role }) => {
    if (role !== member.role) await setRole(member.id, role);
    onClose();
  });
  return (
    <FormDialog
      title={isSelf ? "Change your role" : `Change the role of ${member.display_name}`}
      form={form}
      submitLabel="Change role"
      onClose={onClose}
    >
      <RoleField {...form.field("role")} />
      {isSelf && form.values.role !== member.role && (
        <Notice tone="degraded">Only someone else can give you your present role back.</Notice>
      )}
    </FormDialog>
  );
}
