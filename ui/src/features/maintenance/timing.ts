// A maintenance's schedule, in words and in the arithmetic of its form.
import type { Maintenance, Repeat } from "../../api/types";
import { formatDay } from "../../format/time";
import { WEEKDAYS } from "../../format/weekdays";

export const REPEATS: Record<Repeat, string> = {
  never: "Never",
  daily: "Daily",
  weekly: "Weekly",
  monthly: "Monthly",
};

type Timing = Pick<
  Maintenance,
  "repeat" | "weekdays" | "local_start" | "time_zone" | "repeat_until"
>;

/** Clock times are counted as if in UTC, where no hour is skipped or repeated. */
const asUtc = (local: string) => Date.parse(`${local}Z`);

/** "Weekly on Mon, Thu at 03:00 Europe/Rome", or null for a single window. */
export function describeRepeat({ repeat, weekdays, local_start, time_zone, repeat_until }: Timing) {
  if (repeat === "never") return null;
  const first = new Date(asUtc(local_start));
  const days =
    weekdays.map((day) => WEEKDAYS[day]).join(", ") ||
    Object.values(WEEKDAYS).at(first.getUTCDay() - 1);
  const on = { daily: "", weekly: ` on ${days}`, monthly: ` on day ${first.getUTCDate()}` }[repeat];
  const until = repeat_until ? `, until ${formatDay(repeat_until)}` : "";
  return `${REPEATS[repeat]}${on} at ${local_start.slice(11, 16)} ${time_zone.replaceAll("_", " ")}${until}`;
}

/** The end that keeps a window's length when its start moves. */
export function movedEnd(start: string, end: string, newStart: string) {
  const moved = new Date(asUtc(newStart) + asUtc(end) - asUtc(start));
  return Number.isNaN(moved.getTime()) ? end : moved.toISOString().slice(0, 16);
}
