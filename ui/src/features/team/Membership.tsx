// The ways out: leaving the organization, handing it over, and deleting it.
import { useState } from "react";
import type { Member } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Row, Rows } from "../../components/List";
import { Section } from "../../components/Screen";
import { toast } from "../../components/Toasts";
import { useAccess, useOrganization, useWorkspace } from "../organizations/context";
import { removeMember } from "./api";
import { DeleteOrganizationDialog } from "./DeleteOrganizationDialog";
import { TransferDialog } from "./TransferDialog";

export function Membership({ members }: { members: Member[] }) {
  const { name, member_id } = useOrganization();
  const { depart } = useWorkspace();
  const { own } = useAccess();
  const [dialog, setDialog] = useState<"leave" | "transfer" | "delete">();
  const close = () => setDialog(undefined);
  const others = members.filter(({ id }) => id !== member_id);
  const mayLeave = others.some(({ role }) => role === "owner");

  return (
    <Section title="Organization">
      <Rows label="Organization">
        <Row
          title="Leave"
          detail={
            mayLeave
              ? "You need a new invitation to come back."
              : "You are the only owner. Make someone else an owner first."
          }
          actions={
            <Button disabled={!mayLeave} onClick={() => setDialog("leave")}>
              Leave
            </Button>
          }
        />
        {own && others.length > 0 && (
          <Row
            title="Transfer ownership"
            detail="Another member becomes an owner, and you become an admin."
            actions={<Button onClick={() => setDialog("transfer")}>Transfer</Button>}
          />
        )}
        {own && (
          <Row
            title="Delete organization"
            detail="Its pages, monitors, incidents and subscribers go with it."
            actions={
              <Button variant="wary" onClick={() => setDialog("delete")}>
                Delete
              </Button>
            }
          />
        )}
      </Rows>
      {dialog === "leave" && (
        <ConfirmDialog
          title={`Leave ${name}?`}
          description="You lose access and get no more alerts. The API keys and invitations that you made there are deleted."
          submitLabel="Leave organization"
          onConfirm={() =>
            depart(() => removeMember(member_id)).then(() => toast(`You left ${name}`))
          }
          onClose={close}
        />
      )}
      {dialog === "transfer" && <TransferDialog others={others} onClose={close} />}
      {dialog === "delete" && <DeleteOrganizationDialog onClose={close} />}
    </Section>
  );
}
