// Everything the stand-in remembers. Objects are kept in the shape that the API sends.
import { randomBytes } from "node:crypto";
import { missing } from "./errors.mjs";

/** Objects of one kind by id, oldest first. */
export class Table extends Map {
  constructor(kind) {
    super();
    this.kind = kind;
  }

  add(object) {
    this.set(object.id, object);
    return object;
  }

  /** @param {string} [param] The parameter that held the id, unless it came in the path. */
  find(id, param) {
    if (!this.has(id)) throw missing(this.kind, id, param);
    return this.get(id);
  }

  all() {
    return [...this.values()];
  }
}

export const customers = new Table("customer");
export const sessions = new Table("checkout.session");
export const subscriptions = new Table("subscription");
export const invoices = new Table("invoice");
export const portals = new Table("billing_portal.session");

export const settings = {
  base: "",
  webhook_url: null,
  webhook_secret: null,
  auto_deliver: true,
  after_retries: "unpaid",
  retry_days: [3, 5, 7],
};

const privateFields = new WeakMap();

/** What Stripe knows about an object but does not send, such as whether a card works. */
export function internal(object) {
  if (!privateFields.has(object)) privateFields.set(object, {});
  return privateFields.get(object);
}

export const newId = (prefix) => `${prefix}_${randomBytes(12).toString("hex")}`;
