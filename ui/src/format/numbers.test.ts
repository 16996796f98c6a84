// Uptime is never flattered by rounding.
import { expect, test } from "vitest";
import { formatPercent } from "./numbers";

test.each([
  [100, "100%"],
  [99.999, "99.99%"],
  [99.99, "99.99%"],
  [99.1, "99.10%"],
  [0.29, "0.29%"],
  [0, "0.00%"],
])("%d shows as %s", (percent, text) => {
  expect(formatPercent(percent)).toBe(text);
});
