// The built-in prices, and the legacy plan that mirrors each recurring one.
import { Table } from "./store.mjs";

export const prices = new Table("price");

const common = {
  active: true,
  billing_scheme: "per_unit",
  created: 1_700_000_000,
  currency: "usd",
  livemode: false,
  metadata: {},
  nickname: null,
};

for (const [id, product, amount, interval] of [
  ["price_pro_monthly", "prod_pro", 900, "month"],
  ["price_pro_yearly", "prod_pro", 9000, "year"],
  ["price_team_monthly", "prod_team", 2900, "month"],
  ["price_team_yearly", "prod_team", 29000, "year"],
  ["price_setup", "prod_setup", 49500, null],
  ["price_sms_pack", "prod_sms", 1000, null],
  ["price_other", "prod_other", 1500, "month"],
]) {
  prices.add({
    id,
    object: "price",
    ...common,
    lookup_key: null,
    product,
    recurring: interval && { interval, interval_count: 1, usage_type: "licensed" },
    type: interval ? "recurring" : "one_time",
    unit_amount: amount,
    unit_amount_decimal: String(amount),
  });
}

export const planOf = (price) => ({
  id: price.id,
  object: "plan",
  ...common,
  ...price.recurring,
  amount: price.unit_amount,
  amount_decimal: price.unit_amount_decimal,
  product: price.product,
});

/** @typedef {{price: object, quantity: number}} Item */

/** @param {Item} item */
export const costOf = (item) => item.price.unit_amount * item.quantity;

/** @param {Item[]} items Recurring items, which all share one interval. */
export const intervalOf = (items) => items[0].price.recurring.interval;

/** @param {Item[]} items */
export const mixesIntervals = (items) =>
  items.some((item) => item.price.recurring.interval !== intervalOf(items));
