import { expect, test } from "vitest";
import { cut, period, placed, wholeWeeks } from "./days";

const at = (local: string) => new Date(local).getTime();
const days = (from: string, to: string) => ({ from: at(`${from}T00:00`), to: at(`${to}T00:00`) });

test("a Sunday belongs to the week that began on Monday", () => {
  expect(period("week", at("2026-03-29T23:00"), 0)).toEqual(days("2026-03-23", "2026-03-30"));
});

test("the month after January 31 is February, filled out to whole weeks", () => {
  const february = period("month", at("2026-01-31T12:00"), 1);
  expect(february).toEqual(days("2026-02-01", "2026-03-01"));
  expect(wholeWeeks(february)).toEqual(days("2026-01-26", "2026-03-02"));
  expect(cut(wholeWeeks(february), 7)).toHaveLength(5);
});

test("a shift is cut off at the edges of its row", () => {
  expect(placed({ from: -50, to: 50 }, { from: 0, to: 200 })).toEqual({ left: "0%", width: "25%" });
  expect(placed({ from: 150, to: 900 }, { from: 0, to: 200 })).toEqual({
    left: "75%",
    width: "25%",
  });
});
