// What the monitor saw or the alert said. It is another system's text, and is only ever shown as text.
import { Link } from "wouter";
import type { Incident } from "../../../api/types";
import { Section } from "../../../components/Screen";
import { formatMillis } from "../../../format/numbers";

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
        {evidence && <Evidence {...evidence} />}
      </div>
    </Section>
  );
}

function Evidence(evidence: NonNullable<Incident["evidence"]>) {
  const { status_code, first_byte_ms, response_time_ms, excerpt } = evidence;
  const figures = {
    Reply: status_code === null ? "None" : `HTTP ${status_code}`,
    "First byte": first_byte_ms === null ? "–" : formatMillis(first_byte_ms),
    Total: formatMillis(response_time_ms),
  };
  return (
    <>
      <dl className="evidence">
        {Object.entries(figures).map(([label, value]) => (
          <div key={label}>
            <dt className="hint">{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {excerpt && (
        <figure className="excerpt">
          <figcaption className="hint">The reply began</figcaption>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so a keyboard must reach it. */}
          <pre className="mono prose" tabIndex={0}>
            {excerpt}
          </pre>
        </figure>
      )}
    </>
  );
}
