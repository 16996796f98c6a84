// Shows a screen to those who may use it, and tells anyone else why they cannot.
import { Building2, CirclePause, Lock } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button, ButtonLink } from "../../components/Button";
import { Empty } from "../../components/Empty";
import { Screen } from "../../components/Screen";
import { type Need, useAccess, useWorkspace } from "./context";
import { NewOrganizationDialog } from "./NewOrganizationDialog";

export function Requires({ need, children }: { need: Need; children: ReactNode }) {
  const { organization } = useWorkspace();
  const can = useAccess();
  if (can[need]) return children;
  if (!organization) return <NoOrganization />;
  if (organization.paused_reason) {
    return (
      <Screen narrow title="Your access is paused">
        <Empty
          icon={CirclePause}
          title={`${organization.name} has more members than its plan allows`}
        >
          <p>
            {organization.paused_reason} Until there is room, you cannot see its monitors or
            incidents, and you get no alerts. {!can.manage && "Ask an admin to upgrade."}
          </p>
          <div className="actions">
            <ButtonLink href="/team">View team</ButtonLink>
            {can.manage && (
              <ButtonLink href="/billing" variant="primary">
                See plans
              </ButtonLink>
            )}
          </div>
        </Empty>
      </Screen>
    );
  }
  return (
    <Screen narrow title="For admins only">
      <Empty icon={Lock} title={`You are a member of ${organization.name}`}>
        <p>Members handle incidents. Ask an admin to make this change, or to change your role.</p>
        <div className="actions">
          <ButtonLink href="/team">View team</ButtonLink>
        </div>
      </Empty>
    </Screen>
  );
}

function NoOrganization() {
  const [creating, setCreating] = useState(false);
  return (
    <Screen narrow title="Welcome">
      <Empty icon={Building2} title="You are not in an organization">
        <p>Create one to start monitoring, or open the link in an invitation to join a team.</p>
        <div className="actions">
          <Button variant="primary" onClick={() => setCreating(true)}>
            New organization
          </Button>
        </div>
      </Empty>
      {creating && <NewOrganizationDialog onClose={() => setCreating(false)} />}
    </Screen>
  );
}
