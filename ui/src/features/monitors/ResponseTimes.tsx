// A bar per recent check: as tall as it was slow, and hatched to the top if it failed.
import "./monitors.css";
import type { CheckResult, MonitorKind } from "../../api/types";
import { Section } from "../../components/Screen";
import { Time } from "../../components/Time";
import { count, formatMillis } from "../../format/numbers";
import { formatPreciseTime } from "../../format/time";
import { describeResult, MONITOR_STATUS } from "./status";

/** The server keeps this many passes, so further back the record has gaps. */
const SHOWN = 60;

export function ResponseTimes({ results, kind }: { results: CheckResult[]; kind: MonitorKind }) {
  const shown = results.slice(0, SHOWN).toReversed();
  const times = shown
    .filter(({ status }) => status !== "down")
    .map((result) => result.response_time_ms)
    .toSorted((a, b) => a - b);
  const slowest = times.at(-1) ?? 0;
  const median = times[Math.floor(times.length / 2)];
  const summary =
    median === undefined
      ? "No check passed"
      : `Median ${formatMillis(median)} · slowest ${formatMillis(slowest)}`;
  const height = ({ status, response_time_ms }: CheckResult) =>
    status === "down" ? "100%" : `${(100 * response_time_ms) / Math.max(slowest, 1)}%`;

  return (
    <Section title="Check by check" aside={summary}>
      <div className="card chart">
        <div
          className="chart-bars"
          role="img"
          aria-label={`${count(shown.length, "check")}, ${shown.length - times.length} failed. ${summary}`}
        >
          {shown.map((result) => (
            <span
              key={result.checked_at + result.location}
              className={`tone-${MONITOR_STATUS[result.status].tone}`}
              style={{ height: height(result) }}
              title={`${formatPreciseTime(result.checked_at)}: ${describeResult(result, kind)}`}
            />
          ))}
        </div>
        <p className="hint">
          {count(shown.length, "check")} since {shown[0] && <Time at={shown[0].checked_at} />},
          oldest first
        </p>
      </div>
    </Section>
  );
}
