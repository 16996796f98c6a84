// A report's numbers in words, and the error budget as a bar.
import type { ReportFigures } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { formatDuration } from "../../format/duration";

export const spellSeconds = (seconds: number | null) =>
  seconds === null ? "–" : formatDuration(seconds, 2);

/** Three decimals, rounded down, so that a missed 99.995% never reads as met. */
export function spellUptime(percent: number | null) {
  if (percent === null) return "–";
  return percent >= 100 ? "100%" : `${(Math.floor(percent * 1000 + 1e-6) / 1000).toFixed(3)}%`;
}

export function verdictOf({ meets_target }: ReportFigures): StatusLook {
  if (meets_target === null) return { tone: "neutral", label: "No data" };
  return meets_target ? { tone: "ok", label: "Met" } : { tone: "major", label: "Missed" };
}

export function Budget({ figures }: { figures: ReportFigures }) {
  const { allowed_downtime_seconds: allowed, downtime_seconds: used, meets_target } = figures;
  if (allowed === null || meets_target === null) return null;
  const share = used === 0 ? 0 : Math.min(1, used / allowed);
  return (
    <div className={`budget tone-${verdictOf(figures).tone}`}>
      {used > allowed
        ? `${spellSeconds(used - allowed)} over a budget of ${spellSeconds(allowed)}`
        : `${spellSeconds(allowed - used)} left of a budget of ${spellSeconds(allowed)}`}
      <div className="budget-bar">
        <span style={{ width: `${share * 100}%` }} />
      </div>
    </div>
  );
}
