// Records events, signs them and delivers them to the webhook endpoint.
import { createHmac } from "node:crypto";
import { request } from "node:http";
import { isIPv4 } from "node:net";
import { now } from "./clock.mjs";
import { newEvent } from "./shapes.mjs";
import { settings, Table } from "./store.mjs";

const TIMEOUT_MS = 20_000;

export const events = new Table("event");

const outbox = [];
let background = Promise.resolve();
let cause = null;

/** Runs `work`, naming the API request `origin` in the events that it emits. */
export function causedBy(origin, work) {
  cause = origin;
  try {
    return work();
  } finally {
    cause = null;
  }
}

/** Records an event holding `object` as it is now. */
export function emit(type, object, previous_attributes) {
  const event = newEvent(type, { object, previous_attributes }, cause);
  const record = events.add({
    id: event.id,
    type,
    created: event.created,
    object_id: object.id,
    attempts: 0,
    delivered: 0,
    dropped: false,
    body: JSON.stringify(event, null, 2),
  });
  if (settings.auto_deliver && settings.webhook_url) outbox.push(record);
}

export const undelivered = () => events.all().filter((event) => !event.delivered && !event.dropped);

export function signed({ body }) {
  const time = now();
  const mac = createHmac("sha256", settings.webhook_secret).update(`${time}.${body}`);
  return { body, signature: `t=${time},v1=${mac.digest("hex")}` };
}

export function isLoopback(address) {
  const { protocol, hostname } = new URL(address);
  if (protocol !== "http:") return false;
  return isIPv4(hostname) ? hostname.startsWith("127.") : ["localhost", "[::1]"].includes(hostname);
}

/** Posts one event, following no redirect. The status is 0 when no reply came. */
export async function deliver(event) {
  const { body, signature } = signed(event);
  const options = {
    method: "POST",
    agent: false,
    signal: AbortSignal.timeout(TIMEOUT_MS),
    headers: { "content-type": "application/json; charset=utf-8", "stripe-signature": signature },
  };
  const status = await new Promise((resolve) => {
    request(settings.webhook_url, options, (reply) => resolve(reply.resume().statusCode))
      .on("error", () => resolve(0))
      .end(body);
  });
  event.attempts += 1;
  if (status >= 200 && status < 300) event.delivered += 1;
  return { id: event.id, type: event.type, status };
}

/** Tries each newly emitted event once, in order. Resolves when all have been tried. */
export function deliverInBackground() {
  for (const event of outbox.splice(0)) {
    background = background.then(() => (event.dropped ? null : deliver(event)));
  }
  return background;
}
