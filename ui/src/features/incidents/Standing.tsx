// Who has an open incident, and what customers have been told about it.
import "./incidents.css";
import { Megaphone, MegaphoneOff } from "lucide-react";
import type { Incident } from "../../api/types";
import { Elapsed } from "../../components/Time";
import { toPlainText } from "../../format/markdown";
import { useHolding } from "./useHolding";

export function Holder({ incident, waiting }: { incident: Incident; waiting?: boolean }) {
  const { label, detail, tone, icon: Icon } = useHolding(incident, waiting);
  return (
    <div className={tone === "major" ? "standing trouble" : "standing"}>
      <Icon />
      <span>
        {label}
        {detail && ` · ${detail}`}
      </span>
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
