// The days that a calendar shows, on the reader's clocks, and where shifts fall among them.
import type { Shift } from "../../../api/types";

export type View = "week" | "month";

/** Not always 24 hours to a day: the clocks may change. */
export interface Span {
  from: number;
  to: number;
}

const midnight = (date: Date, days = 0) =>
  new Date(date.getFullYear(), date.getMonth(), date.getDate() + days);

const mondayOf = (date: Date) => midnight(date, -((date.getDay() + 6) % 7));

/** The week or the month that is `offset` away from the present one. */
export function period(view: View, now: number, offset: number): Span {
  const today = new Date(now);
  const start = (step: number) =>
    view === "week"
      ? midnight(mondayOf(today), step * 7)
      : new Date(today.getFullYear(), today.getMonth() + step);
  return { from: start(offset).getTime(), to: start(offset + 1).getTime() };
}

export const wholeWeeks = ({ from, to }: Span): Span => ({
  from: mondayOf(new Date(from)).getTime(),
  to: midnight(mondayOf(new Date(to - 1)), 7).getTime(),
});

/** Cuts a span into pieces of so many days. */
export function cut({ from, to }: Span, days: number) {
  const pieces: Span[] = [];
  for (let start = from; start < to; ) {
    const end = midnight(new Date(start), days).getTime();
    pieces.push({ from: start, to: end });
    start = end;
  }
  return pieces;
}

export const spanOf = (shift: Shift): Span => ({
  from: Date.parse(shift.starts_at),
  to: Date.parse(shift.ends_at),
});

export const overlaps = (a: Span, b: Span) => a.from < b.to && a.to > b.from;

/** The style that lays the part of `span` that is `within` a row across that row. */
export function placed(span: Span, within: Span) {
  const share = (instant: number) =>
    Math.min(Math.max((instant - within.from) / (within.to - within.from), 0), 1) * 100;
  return { left: `${share(span.from)}%`, width: `${share(span.to) - share(span.from)}%` };
}
