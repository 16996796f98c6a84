// Tells the team that this person has the incident.
import { Hand } from "lucide-react";
import type { Incident } from "../../api/types";
import { Button } from "../../components/Button";
import type { Responses } from "./useResponses";

interface Props {
  incident: Incident;
  responses: Responses;
  primary?: boolean;
}

export function AcknowledgeButton({ incident, responses, primary }: Props) {
  if (!responses.canAcknowledge(incident)) return null;
  return (
    <Button
      variant={primary ? "primary" : "default"}
      icon={Hand}
      busy={responses.busy}
      aria-keyshortcuts="a"
      onClick={() => responses.acknowledge(incident)}
    >
      Acknowledge
    </Button>
  );
}
