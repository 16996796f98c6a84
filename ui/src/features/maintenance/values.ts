// Between a maintenance, its form and the API's body.
import { invalid } from "../../api/errors";
import type { Maintenance } from "../../api/types";
import { formatDuration, parseDuration } from "../../format/duration";
import { wallClock } from "../../format/time";
import { movedEnd } from "./timing";

const DAY_MS = 86_400_000;
const LONGEST_NOTICE_MINUTES = 30 * 24 * 60;

/** A new one lasts an hour, from about this time tomorrow. */
export function toValues(maintenance: Maintenance | undefined, zone: string) {
  const tomorrow = `${wallClock(Date.now() + DAY_MS, zone).slice(0, 13)}:00`;
  return {
    title: maintenance?.title ?? "",
    body: maintenance?.body ?? "",
    service_ids: maintenance?.service_ids ?? [],
    status_page_id: maintenance?.status_page_id ?? "",
    time_zone: maintenance?.time_zone ?? zone,
    starts_at: maintenance?.local_start.slice(0, 16) ?? tomorrow,
    ends_at:
      maintenance?.local_end.slice(0, 16) ??
      movedEnd("2000-01-01T00:00", "2000-01-01T01:00", tomorrow),
    repeat: maintenance?.repeat ?? "never",
    weekdays: maintenance?.weekdays ?? [],
    repeat_until: maintenance?.repeat_until ?? "",
    notify: maintenance?.notify ?? true,
    notice_minutes: formatDuration((maintenance?.notice_minutes ?? 1440) * 60),
  };
}

export type Values = ReturnType<typeof toValues>;

function readNotice(typed: string) {
  // A bare number would be read as seconds, which nobody means here.
  const seconds = /^\s*[1-9]\d*\s*$/.test(typed) ? null : parseDuration(typed);
  if (seconds === null || seconds / 60 > LONGEST_NOTICE_MINUTES) {
    throw invalid("notice_minutes", "Enter up to 30 days with a unit, such as 30m, 2h or 3d.");
  }
  return Math.round(seconds / 60);
}

export function toBody(values: Values) {
  for (const time of ["starts_at", "ends_at"] as const) {
    if (!values[time]) throw invalid(time, "Enter a date and a time.");
  }
  return {
    ...values,
    status_page_id: values.status_page_id || undefined,
    weekdays: values.repeat === "weekly" ? values.weekdays : [],
    repeat_until: (values.repeat !== "never" && values.repeat_until) || null,
    notice_minutes: values.notify ? readNotice(values.notice_minutes) : undefined,
  };
}
