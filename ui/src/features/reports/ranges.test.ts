// Ranges across the ends of months and years.
import { expect, test } from "vitest";
import { daysOf } from "./ranges";

test.each([
  ["last30", "2026-01-10", "2025-12-12", "2026-01-10"],
  ["thisMonth", "2026-03-01", "2026-03-01", "2026-03-01"],
  ["lastMonth", "2028-03-31", "2028-02-01", "2028-02-29"],
  ["thisQuarter", "2026-06-30", "2026-04-01", "2026-06-30"],
  ["lastQuarter", "2026-02-15", "2025-10-01", "2025-12-31"],
] as const)("%s on %s", (range, today, from, to) => {
  expect(daysOf(range, today)).toEqual({ from, to });
});
