// Amounts read as prices do.
import { expect, test } from "vitest";
import { formatMoney } from "./money";

test.each([
  [900, "usd", "$9"],
  [2_416, "usd", "$24.16"],
  [750, "eur", "€7.50"],
  [1_200, "jpy", "¥1,200"],
])("%i %s is %s", (amount, currency, text) => {
  expect(formatMoney(amount, currency, "en-US")).toBe(text);
});
