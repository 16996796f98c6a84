// Who invited whom, and to do what.
import type { InvitationPreview } from "../../api/types";
import { ROLES } from "../team/roles";

export function Invited({ invitation }: { invitation: InvitationPreview }) {
  const { invited_by, organization, role } = invitation;
  return (
    <p>
      {invited_by} invited you to <strong>{organization}</strong> as {ROLES[role].noun}.{" "}
      <span className="muted">{ROLES[role].description}</span>
    </p>
  );
}
