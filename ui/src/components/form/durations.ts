// Reads a typed duration for the API, or refuses it beside its field.
import { invalid } from "../../api/errors";
import { formatMinutes, parseWhole } from "../../format/duration";

export function minutesOf(field: string, typed: string, least: number, most: number) {
  const minutes = parseWhole(typed, 60);
  if (minutes !== null && minutes >= least && minutes <= most) return minutes;
  throw invalid(
    field,
    `Use whole minutes, from ${formatMinutes(least)} to ${formatMinutes(most)}.`,
  );
}
