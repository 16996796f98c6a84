// Instants in the reader's own time zone.

export const localZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

const short: Intl.DateTimeFormatOptions = {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "2-digit",
};
const thisYear = new Intl.DateTimeFormat(undefined, short);
const otherYear = new Intl.DateTimeFormat(undefined, { ...short, year: "numeric" });
const precise = new Intl.DateTimeFormat(undefined, { ...short, second: "2-digit" });
const full = new Intl.DateTimeFormat(undefined, { dateStyle: "full", timeStyle: "long" });
const dateOnly = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const day = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

export function formatTime(instant: string) {
  const date = new Date(instant);
  return (date.getFullYear() === new Date().getFullYear() ? thisYear : otherYear).format(date);
}

export const formatPreciseTime = (instant: string) => precise.format(new Date(instant));

export const formatFullTime = (instant: string) => full.format(new Date(instant));

export const formatDate = (instant: string) => dateOnly.format(new Date(instant));

/** A calendar date such as 2026-03-01, which must not shift with the reader's zone. */
export const formatDay = (date: string) => day.format(new Date(date));

/** The value of a datetime-local input. */
export function toLocalInput(instant: string | null) {
  if (!instant) return "";
  const date = new Date(instant);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export const fromLocalInput = (value: string) =>
  value ? new Date(value).toISOString() : undefined;

/** What the clocks of `zone` show at an instant, as the value of a datetime-local input. */
export const wallClock = (instant: number, timeZone: string) =>
  // Swedish writes dates and times as ISO 8601 does.
  new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" })
    .format(instant)
    .replace(" ", "T");

export const formatSpan = (from: string, to: string) =>
  (new Date(from).getFullYear() === new Date().getFullYear() ? thisYear : otherYear).formatRange(
    new Date(from),
    new Date(to),
  );
