// Where a check's time went, phase by phase.
import "./monitors.css";
import type { CheckResult } from "../../api/types";
import { formatMillis } from "../../format/numbers";

const PHASES = [
  ["dns_ms", "DNS"],
  ["connect_ms", "Connect"],
  ["tls_ms", "TLS"],
  ["first_byte_ms", "First byte"],
] as const;

export function Timings({ timings }: { timings: CheckResult["timings"] }) {
  const phases = PHASES.flatMap(([name, label]) => {
    const ms = timings[name];
    return ms == null ? [] : { className: `phase-${name}`, label, ms };
  });
  if (phases.length === 0) return null;
  return (
    <div className="timings">
      <div className="timings-bar" aria-hidden>
        {phases.map(({ className, ms }) => (
          // A phase of 0 ms took part of one.
          <span key={className} className={className} style={{ flexGrow: ms + 0.5 }} />
        ))}
      </div>
      <dl>
        {phases.map(({ className, label, ms }) => (
          <div key={className} className={className}>
            <dt>{label}</dt>
            <dd>{formatMillis(ms)}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
