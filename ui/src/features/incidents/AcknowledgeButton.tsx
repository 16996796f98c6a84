// Tells the team that this person has the incident.
import { Hand } from "lucide-react";
import type { Incident } from "../../api/types";
import { Button } from "../../components/Button";
import { useAction } from "../../components/useAction";
import { acknowledgeIncident } from "./api";

export function AcknowledgeButton({
  incident,
  primary,
}: {
  incident: Incident;
  primary?: boolean;
}) {
  const acknowledge = useAction(acknowledgeIncident, "Incident acknowledged");
  if (incident.acknowledged_at || incident.resolved_at) return null;
  return (
    <Button
      variant={primary ? "primary" : "default"}
      icon={Hand}
      busy={acknowledge.busy}
      onClick={() => acknowledge.run(incident.id)}
    >
      Acknowledge
    </Button>
  );
}
