// Filtering, paging and expanding what the API returns.
import { between, check, integer, text } from "./form.mjs";
import { list } from "./shapes.mjs";
import { customers, invoices, subscriptions } from "./store.mjs";

const range = { gt: integer, gte: integer, lt: integer, lte: integer };

export const listParams = {
  created: (value, name) =>
    check(range, typeof value === "string" ? { gte: value, lte: value } : value, name),
  customer: text,
  limit: between(1, 100),
  starting_after: text,
};

/** One page of the objects in `table` that pass `keep` and `listParams`, newest first. */
export function page(url, table, { created = {}, customer, limit = 10, starting_after }, keep) {
  if (customer) customers.find(customer, "customer");
  const { gt = -1, gte = 0, lt = Infinity, lte = Infinity } = created;
  const all = table.all().reverse();
  const start = starting_after ? all.indexOf(table.find(starting_after, "starting_after")) + 1 : 0;
  const found = all
    .slice(start)
    .filter(({ created: time }) => time > gt && time >= gte && time < lt && time <= lte)
    .filter((object) => (!customer || object.customer === customer) && keep(object));
  return list(url, found.slice(0, limit), found.length > limit);
}

const LINKS = {
  customer: customers,
  invoice: invoices,
  latest_invoice: invoices,
  subscription: subscriptions,
};

/** A copy of `object` with the id at the dotted `path` replaced by what it names. */
export function expand(object, path) {
  const [key, ...rest] = path.split(".");
  if (key === "data") {
    return { ...object, data: object.data.map((item) => expand(item, rest.join("."))) };
  }
  const target = LINKS[key].get(object[key]) ?? object[key];
  return { ...object, [key]: target && rest.length > 0 ? expand(target, rest.join(".")) : target };
}
