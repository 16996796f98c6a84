// Schedules in words, and windows that move.
import { expect, test } from "vitest";
import { describeRepeat, movedEnd } from "./timing";

const sunday = {
  weekdays: [],
  local_start: "2026-03-01T03:00:00",
  time_zone: "America/New_York",
  repeat_until: null,
};

test("a weekly window without weekdays falls on the day of the first", () => {
  expect(describeRepeat({ ...sunday, repeat: "weekly" })).toBe(
    "Weekly on Sun at 03:00 America/New York",
  );
  expect(describeRepeat({ ...sunday, repeat: "weekly", weekdays: ["mon", "thu"] })).toContain(
    "on Mon, Thu at",
  );
  expect(describeRepeat({ ...sunday, repeat: "never" })).toBeNull();
});

test("a window keeps its length when it moves, and its end while the start is half typed", () => {
  expect(movedEnd("2026-03-01T03:00", "2026-03-01T04:30", "2026-03-31T23:00")).toBe(
    "2026-04-01T00:30",
  );
  expect(movedEnd("2026-03-01T03:00", "2026-03-01T04:30", "")).toBe("2026-03-01T04:30");
});
