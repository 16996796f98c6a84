// The percentiles of a monitor's response times between two instants.
import "./latency.css";
import { useState } from "react";
import type { Latency } from "../../../api/types";
import { Loaded } from "../../../components/Loaded";
import { count, formatMillis } from "../../../format/numbers";
import { formatTime } from "../../../format/time";
import { useLatency } from "../api";
import { Plot } from "./Plot";
import { LINES } from "./series";

interface Props {
  monitorId: string;
  from: string;
  to: string;
  /** An instant to draw a line at, such as the start of an incident. */
  marked?: string;
}

export function LatencyChart({ monitorId, from, to, marked }: Props) {
  return (
    <Loaded query={useLatency(monitorId, from, to)}>
      {(latency) =>
        latency.points.length === 0 ? (
          <p className="card padded muted">No response times were recorded in this period.</p>
        ) : (
          <Figure latency={latency} marked={marked} />
        )
      }
    </Loaded>
  );
}

function Figure({
  latency,
  marked,
}: {
  latency: Latency & { from: string; to: string };
  marked?: string;
}) {
  const [pointedAt, setPointedAt] = useState<number>();
  const point = latency.points.find(
    ({ started_at }) => Date.parse(started_at) / 1000 === pointedAt,
  );
  const figures = point ?? latency.summary;
  return (
    <div className="card latency">
      <div className="latency-key">
        <dl>
          {LINES.toReversed().map(({ name, label, colour, dash }) => (
            <div key={name}>
              <dt>
                <svg width="18" height="4" aria-hidden="true">
                  <path
                    d="M0 2h18"
                    stroke={`var(${colour})`}
                    strokeWidth="2"
                    strokeDasharray={dash.join(" ")}
                  />
                </svg>
                {label}
              </dt>
              <dd>{figures[name] === null ? "–" : formatMillis(figures[name])}</dd>
            </div>
          ))}
        </dl>
        <p className="hint">
          {point && `${formatTime(point.started_at)} · `}
          {count(figures.passes + figures.failures, "check")}
          {figures.failures > 0 && (
            <span className="trouble">, {figures.failures.toLocaleString()} failed</span>
          )}
        </p>
      </div>
      <Plot latency={latency} marked={marked} onPoint={setPointedAt} />
    </div>
  );
}
