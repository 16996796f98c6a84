// Who has an open incident, what happens next, and every way to answer it.
import { AlarmClock, Check, ChevronsUp, UserRoundPlus } from "lucide-react";
import { useState } from "react";
import type { Incident } from "../../../api/types";
import { Button } from "../../../components/Button";
import { ConfirmDialog } from "../../../components/Dialog";
import { toast } from "../../../components/Toasts";
import { count } from "../../../format/numbers";
import { AcknowledgeButton } from "../AcknowledgeButton";
import { useHolding } from "../useHolding";
import { useResponses } from "../useResponses";
import { escalate, useFailedDeliveries, useTimeline } from "./api";
import { Countdown } from "./Countdown";
import { ReassignDialog } from "./ReassignDialog";
import { SnoozeDialog } from "./SnoozeDialog";

export function ResponseBar({ incident }: { incident: Incident }) {
  const [dialog, setDialog] = useState<"snooze" | "reassign" | "escalate">();
  const close = () => setDialog(undefined);
  const responses = useResponses();
  const holding = useHolding(incident, responses.isAcknowledging(incident));
  const failed = useFailedDeliveries(incident.id).data?.length ?? 0;

  return (
    <section className={`response-bar tone-${holding.tone}`} aria-label="Response">
      <div className="response-state">
        <holding.icon />
        <div>
          <p role="status">
            <strong>{holding.label}</strong>
          </p>
          <p>
            <Outlook incident={incident} detail={holding.detail} />
          </p>
          {incident.is_flapping && (
            <p>It keeps failing and recovering, so it stays open until ten checks in a row pass.</p>
          )}
          {failed > 0 && (
            <p className="trouble">{count(failed, "message")} did not arrive: see the timeline.</p>
          )}
        </div>
      </div>
      <div className="actions">
        <AcknowledgeButton primary incident={incident} responses={responses} />
        <Button icon={AlarmClock} onClick={() => setDialog("snooze")}>
          Snooze
        </Button>
        <Button icon={UserRoundPlus} onClick={() => setDialog("reassign")}>
          Reassign
        </Button>
        <Button icon={ChevronsUp} onClick={() => setDialog("escalate")}>
          Escalate now
        </Button>
        <Button icon={Check} aria-keyshortcuts="r" onClick={() => responses.resolve(incident)}>
          Resolve
        </Button>
      </div>
      {dialog === "snooze" && <SnoozeDialog incident={incident} onClose={close} />}
      {dialog === "reassign" && <ReassignDialog incident={incident} onClose={close} />}
      {dialog === "escalate" && (
        <ConfirmDialog
          title="Escalate now?"
          description={`The policy's next step is paged at once; with no policy, everybody is told.${incident.acknowledged_at ? " The acknowledgement is withdrawn." : ""}`}
          submitLabel="Escalate"
          danger={false}
          onConfirm={() => escalate(incident.id).then(() => toast("Escalated"))}
          onClose={close}
        />
      )}
    </section>
  );
}

function Outlook({ incident, detail }: { incident: Incident; detail?: string }) {
  const { escalates_at, snoozed_until } = incident;
  const timeline = useTimeline(incident.id).data;
  if (snoozed_until) {
    return (
      <>
        Paging resumes <Countdown to={snoozed_until} />.
      </>
    );
  }
  if (incident.acknowledged_at) return "Paging has stopped.";
  if (incident.held_reason) {
    // The timeline's entry names the service, after a lead-in that the label has already said.
    const why = timeline?.findLast(({ kind }) => kind === "held")?.text.replace(/^[^:]*: /, "");
    return why ? `Because ${why}.` : `${detail}.`;
  }
  return (
    <>
      {detail && `${detail}. `}
      {escalates_at ? (
        <>
          Escalates <Countdown to={escalates_at} />.
        </>
      ) : (
        "It will not escalate by itself."
      )}
    </>
  );
}
