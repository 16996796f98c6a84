import { expect, test } from "vitest";
import { blankLayer, toLayer } from "./values";

test.each([
  ["2026-03-08T23:59Z", "2026-03-02T09:00"],
  ["2026-03-09T00:00Z", "2026-03-09T09:00"],
])("at %s, a new layer in Tokyo has been running since %s", (now, start) => {
  expect(blankLayer("Asia/Tokyo", Date.parse(now)).starts_at).toBe(start);
});

test("a custom turn is typed in hours or days, and must be whole hours", () => {
  const hours = (shift_hours: string) =>
    toLayer({ ...blankLayer("UTC"), rotation: "custom", shift_hours }, 0).shift_hours;
  expect(["12", "12h", "2 days"].map(hours)).toEqual([12, 12, 48]);
  for (const typed of ["", "0", "90m", "91d"]) expect(() => hours(typed)).toThrow("whole hours");
});
