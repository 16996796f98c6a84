// Who has an open incident, with the names of the team.
import { Clock } from "lucide-react";
import type { Incident } from "../../api/types";
import { useMembers } from "../team/api";
import { type Holding, holdingOf } from "./holding";

/** `waiting` is for this person's own acknowledgement, which the server does not have yet. */
export function useHolding(incident: Incident, waiting = false): Holding {
  const members = useMembers().data;
  if (waiting && !incident.acknowledged_at) {
    return { label: "Your acknowledgement is not sent yet", tone: "major", icon: Clock };
  }
  return holdingOf(incident, (id) => members?.find((member) => member.id === id)?.display_name);
}
