// Who has an open incident, and what customers have been told about it.
import "./incidents.css";
import { Hand, Megaphone, MegaphoneOff } from "lucide-react";
import type { Incident } from "../../api/types";
import { Elapsed } from "../../components/Time";
import { toPlainText } from "../../format/markdown";

/** `waiting` is for this person's own acknowledgement, which the server does not have yet. */
export function Holder({ incident, waiting }: { incident: Incident; waiting?: boolean }) {
  const { acknowledged_at, acknowledged_by } = incident;
  return (
    <div className={acknowledged_at ? "standing" : "standing trouble"}>
      <Hand />
      {acknowledged_at ? (
        <span>Acknowledged{acknowledged_by && ` by ${acknowledged_by}`}</span>
      ) : (
        <span>{waiting ? "Your acknowledgement is not sent yet" : "Nobody has this yet"}</span>
      )}
    </div>
  );
}

function whySilent({ is_public, public_url }: Incident) {
  if (!is_public) return "Staff only: customers have been told nothing";
  if (!public_url) return "On no public page: customers have been told nothing";
  return "Customers see the title, and no update yet";
}

export function Told({ incident }: { incident: Incident }) {
  const latest = incident.public_url ? incident.updates[0] : undefined;
  return (
    <div className="standing">
      {latest ? <Megaphone /> : <MegaphoneOff />}
      {latest ? (
        <span className="standing-told">
          Customers told <Elapsed since={latest.created_at} /> ago:{" "}
          <q>{toPlainText(latest.body)}</q>
        </span>
      ) : (
        <span>{whySilent(incident)}</span>
      )}
    </div>
  );
}
