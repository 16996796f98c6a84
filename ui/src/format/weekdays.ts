// The days of the week, as the API names them and as people read them.
import type { Weekday } from "../api/types";

export const WEEKDAYS: Record<Weekday, string> = {
  mon: "Mon",
  tue: "Tue",
  wed: "Wed",
  thu: "Thu",
  fri: "Fri",
  sat: "Sat",
  sun: "Sun",
};

export const WEEK = Object.keys(WEEKDAYS) as Weekday[];

/** "Mon–Fri" for a run of three days or more, and otherwise "Mon, Thu". */
export function formatWeekdays(days: Weekday[]) {
  const names = WEEK.filter((day) => days.includes(day)).map((day) => WEEKDAYS[day]);
  const places = days.map((day) => WEEK.indexOf(day));
  const isRun = Math.max(...places) - Math.min(...places) + 1 === names.length;
  if (names.length === WEEK.length) return "Every day";
  return isRun && names.length > 2 ? `${names[0]}–${names.at(-1)}` : names.join(", ");
}
