// Shifts as bars along one row of the calendar.
import { ArrowLeftRight, TriangleAlert } from "lucide-react";
import type { CSSProperties } from "react";
import type { Shift } from "../../../api/types";
import { formatSpan } from "../../../format/time";
import { overlaps, placed, type Span, spanOf } from "./days";

/** None is red, which is for gaps. */
const HUES = [250, 155, 75, 320, 200, 115, 285, 50];

interface Props {
  name: string;
  /** Whether these are the shifts that are paged. Only among them is a gap a fault. */
  final?: boolean;
  shifts: Shift[];
  span: Span;
  /** Everyone in the schedule, in the order in which they get their colours. */
  people: string[];
  now: number;
}

export function Track({ name, final, shifts, span, people, now }: Props) {
  function bar(shift: Shift) {
    const { member_id, override_id, starts_at, ends_at } = shift;
    const stretch = spanOf(shift);
    // A gap that has passed can no longer be filled, so it is left blank.
    if (!member_id) stretch.from = Math.max(stretch.from, now);
    if (!(member_id || final) || stretch.from >= stretch.to || !overlaps(stretch, span))
      return null;
    const who = shift.name ?? "Nobody";
    const kind = override_id ? "shift-override" : member_id ? "shift-turn" : "shift-gap";
    const words = `${who}${override_id ? " (override)" : ""}, ${formatSpan(starts_at, ends_at)}`;
    const style = {
      ...placed(stretch, span),
      "--hue": HUES[people.indexOf(member_id ?? "") % HUES.length],
    };
    return (
      <li
        key={starts_at}
        className={kind}
        style={style as CSSProperties}
        title={words}
        aria-label={words}
      >
        <span className="shift-label">
          {override_id && <ArrowLeftRight />}
          {!member_id && <TriangleAlert />}
          <span className="truncate">{who}</span>
        </span>
      </li>
    );
  }
  return (
    <div className="calendar-track" data-final={final}>
      <div className="truncate" title={name}>
        {name}
      </div>
      <ol aria-label={name}>{shifts.map(bar)}</ol>
    </div>
  );
}
