// One open invitation, which can be sent again or withdrawn.
import { useState } from "react";
import type { Invitation } from "../../api/types";
import { ConfirmDialog } from "../../components/Dialog";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Tag } from "../../components/Status";
import { Time } from "../../components/Time";
import { useAction } from "../../components/useAction";
import { useOrganization } from "../organizations/context";
import { invite, withdrawInvitation } from "./api";
import { ROLES, rolesUpTo } from "./roles";

interface Props {
  invitation: Invitation;
  onInvited(invitation: Invitation): void;
}

export function InvitationRow({ invitation, onInvited }: Props) {
  const { id, email, role, invited_by, expires_at } = invitation;
  const [withdrawing, setWithdrawing] = useState(false);
  const resend = useAction(() => invite({ email, role }).then(onInvited));
  const mayGive = rolesUpTo(useOrganization().role).includes(role);
  const expired = Date.parse(expires_at) <= Date.now();
  const items = [
    mayGive && { label: "Resend", run: resend.run },
    { label: "Withdraw", danger: true, run: () => setWithdrawing(true) },
  ];

  return (
    <>
      <Row
        title={email}
        tags={expired && <Tag tone="degraded">Expired</Tag>}
        detail={
          <>
            Invited by {invited_by} · {expired ? "expired" : "expires"} <Time at={expires_at} />
          </>
        }
        actions={<Menu subject={email} items={items} />}
      >
        {ROLES[role].label}
      </Row>
      {withdrawing && (
        <ConfirmDialog
          title={`Withdraw the invitation to ${email}?`}
          description="Its link stops working."
          submitLabel="Withdraw invitation"
          onConfirm={() => withdrawInvitation(id)}
          onClose={() => setWithdrawing(false)}
        />
      )}
    </>
  );
}
