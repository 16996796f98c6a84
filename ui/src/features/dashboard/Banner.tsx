// The overall state, with the monitor counts behind it.
import type { Dashboard } from "../../api/types";
import { TONE_ICONS } from "../../components/Status";
import { count } from "../../format/numbers";
import { isReal } from "../incidents/status";
import { useLive } from "../live/LiveProvider";
import { headline } from "./headline";

export function summary(dashboard: Dashboard) {
  const open_incidents = dashboard.open_incidents.filter(isReal);
  if (open_incidents.length === 0) {
    return dashboard.open_incidents.length > 0 ? "Only a drill is open" : "No open incidents";
  }
  const unanswered = open_incidents.filter(({ acknowledged_at }) => !acknowledged_at);
  const held = unanswered.filter(({ held_reason }) => held_reason).length;
  const states = Object.entries({
    "not acknowledged": unanswered.length - held,
    held,
    snoozed: open_incidents.filter(({ snoozed_until }) => snoozed_until).length,
  }).flatMap(([state, amount]) => (amount > 0 ? `${amount} ${state}` : []));
  return `${count(open_incidents.length, "open incident")}, ${states.join(", ") || "acknowledged"}`;
}

export function Banner({ dashboard }: { dashboard: Dashboard }) {
  const stale = useLive().lostAt !== null;
  const look = headline(dashboard);
  // Green must never be on show when nobody knows whether it is true.
  const tone = stale ? "neutral" : look.tone;
  const Icon = TONE_ICONS[tone];
  const { up, degraded, down, paused, pending } = dashboard.monitor_counts;
  const counts = Object.entries({
    Up: up,
    Degraded: degraded,
    Down: down,
    Paused: paused,
    Pending: pending,
  });

  return (
    <div className={`banner tone-${tone}`}>
      <div className="banner-state" role="status">
        <Icon />
        <div>
          <h2>{stale ? `Last known: ${look.label}` : look.label}</h2>
          <p>{summary(dashboard)}</p>
        </div>
      </div>
      <dl className="banner-counts">
        {counts
          .filter(([label, amount]) => amount > 0 || label === "Up" || label === "Down")
          .map(([label, amount]) => (
            <div key={label}>
              <dt>{label === "Up" ? "Monitors up" : label}</dt>
              <dd>{amount.toLocaleString()}</dd>
            </div>
          ))}
      </dl>
    </div>
  );
}
