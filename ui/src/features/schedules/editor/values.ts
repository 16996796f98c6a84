// A schedule's layers as its form holds them, and back.
import { invalid } from "../../../api/errors";
import type { Hours, Layer, Rotation } from "../../../api/types";
import { type Keyed, keyed } from "../../../components/form/items";
import { formatDuration, parseWhole } from "../../../format/duration";
import { wallClock } from "../../../format/time";

export interface LayerValues {
  name: string;
  member_ids: string[];
  rotation: Rotation;
  shift_hours: string;
  starts_at: string;
  limits: Keyed<Hours>[];
}

const LONGEST_SHIFT_HOURS = 2160;

export const layerValues = (layer: Layer): LayerValues => ({
  name: layer.name ?? "",
  member_ids: layer.member_ids,
  rotation: layer.rotation,
  shift_hours: formatDuration((layer.shift_hours ?? 12) * 3_600),
  starts_at: layer.starts_at.slice(0, 16),
  limits: (layer.limits ?? []).map(({ weekdays, from, until }) =>
    keyed({ weekdays, from: from.slice(0, 5), until: until.slice(0, 5) }),
  ),
});

/** It starts on the latest Monday morning, so that its first person is on call at once. */
export function blankLayer(zone: string, now = Date.now()) {
  const day = new Date(`${wallClock(now, zone)}Z`);
  day.setUTCHours(day.getUTCHours() - 9);
  day.setUTCDate(day.getUTCDate() - ((day.getUTCDay() + 6) % 7));
  return layerValues({
    member_ids: [],
    rotation: "weekly",
    starts_at: `${day.toISOString().slice(0, 10)}T09:00`,
  });
}

export const officeHours = (): Hours => ({
  weekdays: ["mon", "tue", "wed", "thu", "fri"],
  from: "09:00",
  until: "17:00",
});

export function toLayer(values: LayerValues, index: number): Layer {
  const { name, member_ids, rotation, starts_at } = values;
  const refusal = (field: keyof LayerValues, why: string) =>
    invalid(`layers[${index}].${field}`, why);
  const shift_hours = rotation === "custom" ? (parseWhole(values.shift_hours, 3_600) ?? 0) : null;
  const limits = values.limits.map(({ weekdays, from, until }) => ({ weekdays, from, until }));
  if (shift_hours !== null && (shift_hours < 1 || shift_hours > LONGEST_SHIFT_HOURS)) {
    throw refusal("shift_hours", "Use whole hours, from 1h to 90d.");
  }
  if (!starts_at) throw refusal("starts_at", "Give a date and a time.");
  if (limits.some(({ weekdays, from, until }) => weekdays.length === 0 || !from || !until)) {
    throw refusal("limits", "Give each time window at least one day, a start and an end.");
  }
  return { name, member_ids, rotation, shift_hours, starts_at, limits };
}
