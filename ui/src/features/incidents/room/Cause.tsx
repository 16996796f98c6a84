// What the monitor saw or the alert said. It is another system's text, and is only ever shown as text.
import { Link } from "wouter";
import type { Incident } from "../../../api/types";
import { Section } from "../../../components/Screen";
import { Evidence } from "../../monitors/Evidence";

export function Cause({ incident }: { incident: Incident }) {
  const { cause, evidence, monitor_id } = incident;
  if (!cause && !evidence) return null;
  return (
    <Section title="Cause" aside="Staff only">
      <div className="card cause">
        <div className="cause-line">
          <code className="prose">{cause}</code>
          {monitor_id && <Link href={`/monitors/${monitor_id}`}>View monitor</Link>}
        </div>
        {evidence && <Evidence evidence={evidence} />}
      </div>
    </Section>
  );
}
