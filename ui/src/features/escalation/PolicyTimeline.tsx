// A policy as what happens, and when, for as long as nobody acknowledges.
import "./escalation.css";
import type { EscalationStep } from "../../api/types";
import { formatMinutes } from "../../format/duration";
import { count } from "../../format/numbers";
import { TargetChip } from "./TargetChip";
import { type Target, targetsOf } from "./targets";
import { timing } from "./timing";

const when = (minutes: number) => (minutes === 0 ? "At once" : `After ${formatMinutes(minutes)}`);

interface Props {
  steps: EscalationStep[];
  repeats: number;
  known: Target[];
}

export function PolicyTimeline({ steps, repeats, known }: Props) {
  const lines = steps.map((step, place) => {
    const targets = targetsOf(step, known);
    return {
      place,
      targets,
      delay: step.delay_minutes ?? 0,
      skipped: targets.every(({ silent }) => silent),
    };
  });
  const { starts, round, owners } = timing(lines, repeats);
  return (
    <ol className="policy-timeline" aria-label="Steps">
      {lines.map(({ place, targets, skipped }) => (
        <li key={place} data-skipped={skipped}>
          <span>{skipped ? "Skipped" : when(starts[place] ?? 0)}</span>
          <div className="chips">
            {targets.map((target) => (
              <TargetChip key={target.id} target={target} />
            ))}
            {targets.length === 0 && <span className="muted">Nobody</span>}
          </div>
        </li>
      ))}
      {repeats > 0 && round > 0 && (
        <li>
          <span>{when(round)}</span>
          <div>From the top, {count(repeats, "more time")}</div>
        </li>
      )}
      <li>
        <span>{when(owners)}</span>
        <div>Then the owners</div>
      </li>
    </ol>
  );
}
