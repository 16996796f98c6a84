import { expect, test } from "vitest";
import { timing } from "./timing";

test("a skipped step adds no wait, and the owners come after every repeat", () => {
  const steps = [
    { delay: 5, skipped: false },
    { delay: 60, skipped: true },
    { delay: 10, skipped: false },
  ];
  expect(timing(steps, 2)).toEqual({ starts: [0, null, 5], round: 15, owners: 45 });
});

test("with nobody to page, the owners are paged at once", () => {
  expect(timing([{ delay: 5, skipped: true }], 3).owners).toBe(0);
});
