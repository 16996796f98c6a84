// A layer in words.
import type { Layer } from "../../api/types";
import { formatDuration } from "../../format/duration";
import { formatWeekdays } from "../../format/weekdays";

// A layer's times are readings of the schedule's clocks, so they must not shift with the reader's.
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "short", timeZone: "UTC" });
const weekday = new Intl.DateTimeFormat(undefined, { weekday: "long", timeZone: "UTC" });
const timeOfDay = (time: string) => clock.format(new Date(`2000-01-01T${time}Z`));

export const layerName = (layer: Layer | undefined, index: number) =>
  layer?.name || `Layer ${index + 1}`;

export function spellRotation({ rotation, shift_hours, starts_at }: Layer) {
  const first = new Date(`${starts_at}Z`);
  if (rotation === "custom") return `Hands off every ${formatDuration((shift_hours ?? 0) * 3_600)}`;
  return `Hands off every ${rotation === "daily" ? "day" : weekday.format(first)} at ${clock.format(first)}`;
}

export const spellHours = ({ limits = [] }: Layer) =>
  limits
    .map(
      ({ weekdays, from, until }) =>
        `${formatWeekdays(weekdays)}, ${timeOfDay(from)} to ${timeOfDay(until)}`,
    )
    .join("; ") || "Around the clock";
