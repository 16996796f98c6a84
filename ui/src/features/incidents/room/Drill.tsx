// A drill's room: what was sent and with what result, and the button that ends it.
import { BellRing, CircleCheck, CircleDashed } from "lucide-react";
import { Link } from "wouter";
import type { Incident } from "../../../api/types";
import { useShortcuts } from "../../../components/useShortcuts";
import { AcknowledgeButton } from "../AcknowledgeButton";
import { useResponses } from "../useResponses";
import { Timeline } from "./Timeline";

const STAGES = {
  running: {
    tone: "maintenance",
    icon: BellRing,
    label: "This is a drill. Nothing is wrong.",
    detail: "Check that each page below arrived, then acknowledge.",
  },
  answered: {
    tone: "ok",
    icon: CircleCheck,
    label: "The drill was acknowledged",
    detail: "Nothing more will be sent.",
  },
  lapsed: {
    tone: "degraded",
    icon: CircleDashed,
    label: "The drill ended without an acknowledgement",
    detail: "Nothing more will be sent.",
  },
};

export function Drill({ incident }: { incident: Incident }) {
  const responses = useResponses();
  useShortcuts({ a: () => responses.acknowledge(incident) });
  const ending = incident.acknowledged_at ? "answered" : "lapsed";
  const stage = STAGES[incident.resolved_at ? ending : "running"];
  return (
    <>
      <section className={`response-bar tone-${stage.tone}`} aria-label="Response">
        <div className="response-state">
          <stage.icon />
          <div role="status">
            <strong>{stage.label}</strong>
            <p>{stage.detail}</p>
          </div>
        </div>
        <AcknowledgeButton primary incident={incident} responses={responses} />
      </section>
      <Timeline
        incidentId={incident.id}
        title="What was sent"
        aside={<Link href="/contact">Change how you are paged</Link>}
      />
    </>
  );
}
