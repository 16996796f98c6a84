// The people in the organization, and those who are invited.
import { useState } from "react";
import type { Invitation } from "../../api/types";
import { CopyDialog } from "../../components/CopyDialog";
import { CreateButton } from "../../components/CreateButton";
import { PagedList, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { toast } from "../../components/Toasts";
import { useAccess } from "../organizations/context";
import { WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { useInvitations, useMembers } from "./api";
import { InvitationRow } from "./InvitationRow";
import { InviteDialog } from "./InviteDialog";
import { MemberRow } from "./MemberRow";
import { Membership } from "./Membership";

export function TeamScreen() {
  const query = useMembers();
  const { manage } = useAccess();
  const limit = useLimit("members");
  const [inviting, setInviting] = useState(false);
  const [byHand, setByHand] = useState<Invitation>();
  const close = () => setInviting(false);

  function onInvited(invitation: Invitation) {
    close();
    if (invitation.url) setByHand(invitation);
    else toast(`Invitation sent to ${invitation.email}`);
  }

  return (
    <Screen
      title="Team"
      description="Members handle incidents. Admins also configure and invite. Owners also transfer and delete."
      actions={manage && <CreateButton onClick={() => setInviting(true)}>Invite</CreateButton>}
    >
      <Section title="Members">
        <Loaded query={query}>
          {(members) => (
            <Rows label="Members">
              {members.map((member) => (
                <MemberRow key={member.id} member={member} />
              ))}
            </Rows>
          )}
        </Loaded>
      </Section>
      {manage && <Invitations onInvited={onInvited} />}
      {query.data && <Membership members={query.data} />}
      {inviting && (
        <WithinLimit reason={limit} onClose={close}>
          <InviteDialog onInvited={onInvited} onClose={close} />
        </WithinLimit>
      )}
      {byHand?.url && (
        <CopyDialog
          title="Pass this link on"
          description={`This server does not send mail, so give the link to ${byHand.email} yourself. It is shown only this once.`}
          label="Invitation link"
          value={byHand.url}
          onClose={() => setByHand(undefined)}
        />
      )}
    </Screen>
  );
}

function Invitations({ onInvited }: { onInvited(invitation: Invitation): void }) {
  return (
    <Section title="Invitations">
      <PagedList
        label="Invitations"
        query={useInvitations()}
        empty={<p className="card padded muted">No open invitations.</p>}
      >
        {(invitation) => <InvitationRow key={invitation.email} {...{ invitation, onInvited }} />}
      </PagedList>
    </Section>
  );
}
