// What every API request goes through: the log, outages, authentication and idempotency.
import { isDeepStrictEqual } from "node:util";
import { DAY, now } from "./clock.mjs";
import { endpoints } from "./endpoints.mjs";
import { invalid, StripeError } from "./errors.mjs";
import { check, parseForm, text } from "./form.mjs";
import { match, sendJson } from "./http.mjs";
import { expand } from "./lists.mjs";
import { API_VERSION } from "./shapes.mjs";
import { newId } from "./store.mjs";
import { causedBy } from "./webhooks.mjs";

export const requests = [];
export const outage = { mode: "off", count: 0 };

const firstReplies = new Map();

/** @param {import("./http.mjs").Request} request */
export function serveApi(request, response) {
  const call = {
    id: newId("req"),
    method: request.method,
    path: request.path,
    params: parseForm(`${request.query}&${request.body}`),
    idempotency_key: request.headers["idempotency-key"] ?? null,
    outage: takeOutage(),
    status: null,
  };
  requests.push(call);
  if (call.outage === "hang") return;
  const reply = attempt(() => {
    if (call.outage === "error") {
      throw new StripeError(500, "An unknown error occurred", { type: "api_error" });
    }
    if (!/^Bearer sk_test_\S+$/.test(request.headers.authorization ?? "")) {
      throw new StripeError(401, "Invalid API Key provided.");
    }
    return answer(call);
  });
  call.status = reply.status;
  if (call.outage === "lose_reply") return response.destroy();
  sendJson(response, reply.status, reply.body, {
    "request-id": call.id,
    "stripe-version": API_VERSION,
    ...(reply.replayed && { "idempotent-replayed": "true" }),
  });
}

function takeOutage() {
  if (outage.mode === "off" || outage.count === 0) return null;
  outage.count -= 1;
  return outage.mode;
}

function attempt(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof StripeError) return { status: error.status, body: error.body };
    throw error;
  }
}

function answer(call) {
  const key = call.method === "POST" ? call.idempotency_key : null;
  const asked = { path: call.path, params: call.params };
  const first = firstReplies.get(key);
  if (first && now() < first.expires) {
    if (isDeepStrictEqual(first.asked, asked)) return { ...first.reply, replayed: true };
    const message = `Keys for idempotent requests can only be used with the same parameters they were first used with. Try using a key other than '${key}'.`;
    throw new StripeError(400, message, { type: "idempotency_error" });
  }

  // A request that fails validation does not use up its key.
  const { route, id } = match(endpoints, call);
  const { expand: paths = [], ...params } = check({ ...route.params, expand: [text] }, call.params);
  const unknown = paths.find((path) => !route.expands?.includes(path));
  if (unknown) throw invalid(`This property cannot be expanded (${unknown}).`);

  const reply = attempt(() => {
    const object = causedBy({ id: call.id, idempotency_key: key }, () => route.run(params, id));
    return { status: 200, body: structuredClone(paths.reduce(expand, object)) };
  });
  if (key) firstReplies.set(key, { asked, reply, expires: now() + DAY });
  return reply;
}
