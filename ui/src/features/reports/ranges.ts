// The usual ranges of a report, as calendar days.

export const RANGES = {
  last30: "Last 30 days",
  thisMonth: "This month",
  lastMonth: "Last month",
  thisQuarter: "This quarter",
  lastQuarter: "Last quarter",
  custom: "Custom",
};
export type Range = keyof typeof RANGES;

/** The first and the last day. `today` is a date such as 2026-03-01. */
export function daysOf(range: Exclude<Range, "custom">, today: string) {
  const now = new Date(today);
  const month = now.getUTCMonth();
  const quarter = month - (month % 3);
  const day = (inMonth: number, date: number) =>
    new Date(Date.UTC(now.getUTCFullYear(), inMonth, date)).toISOString().slice(0, 10);
  return {
    last30: { from: day(month, now.getUTCDate() - 29), to: today },
    thisMonth: { from: day(month, 1), to: today },
    lastMonth: { from: day(month - 1, 1), to: day(month, 0) },
    thisQuarter: { from: day(quarter, 1), to: today },
    lastQuarter: { from: day(quarter - 3, 1), to: day(quarter, 0) },
  }[range];
}
