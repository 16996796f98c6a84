// Acknowledging, updating and resolving, for buttons, keys and the palette alike.
import { createContext, type RefObject, use } from "react";
import type { Incident } from "../../api/types";
import { useAction } from "../../components/useAction";
import { useShortcuts } from "../../components/useShortcuts";
import { useWorkspace } from "../organizations/context";
import { useUnsent } from "../unsent/store";
import { useReply } from "../unsent/useReply";

export interface Asked {
  dialog: "update" | "resolve";
  incident: Incident;
}

export const AskContext = createContext<((asked: Asked) => void) | null>(null);

export function useResponses() {
  const ask = use(AskContext);
  if (!ask) throw new Error("useResponses is only for screens inside IncidentDialogs");
  const reply = useReply();
  const unsent = useUnsent(useWorkspace().user.id);
  const { run, busy } = useAction((incident: Incident) =>
    reply(incident, { kind: "acknowledge" }, "Incident acknowledged"),
  );
  const isAcknowledging = ({ id }: Incident) =>
    unsent.some(
      ({ kind, incidentId, refusal }) => kind === "acknowledge" && incidentId === id && !refusal,
    );
  // Acknowledging a snoozed incident takes it for good.
  const canAcknowledge = (incident: Incident) =>
    (!incident.acknowledged_at || incident.snoozed_until !== null) &&
    !incident.resolved_at &&
    !isAcknowledging(incident);

  return {
    busy,
    isAcknowledging,
    canAcknowledge,
    acknowledge(incident: Incident) {
      if (canAcknowledge(incident) && !busy) run(incident);
    },
    update(incident: Incident) {
      const onScreen = document.querySelector<HTMLElement>(`[data-composer="${incident.id}"]`);
      if (onScreen) onScreen.focus();
      else ask({ dialog: "update", incident });
    },
    resolve(incident: Incident) {
      if (!incident.resolved_at) ask({ dialog: "resolve", incident });
    },
  };
}

export type Responses = ReturnType<typeof useResponses>;

/** The A, U and R keys: anywhere on the screen, or only while the focus is `within` an element. */
export function useResponseKeys(incident: Incident, within?: RefObject<HTMLElement | null>) {
  const responses = useResponses();
  const on = (respond: (incident: Incident) => void) => () => {
    if (!within || within.current?.contains(document.activeElement)) respond(incident);
  };
  useShortcuts({ a: on(responses.acknowledge), u: on(responses.update), r: on(responses.resolve) });
  return responses;
}
