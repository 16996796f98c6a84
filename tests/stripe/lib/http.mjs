// Reading requests, matching routes and writing replies.
import { text } from "node:stream/consumers";
import { StripeError } from "./errors.mjs";

/** @typedef {{method: string, path: string, query: string, headers: object, body: string}} Request */

/** @returns {Promise<Request>} */
export async function readRequest(incoming) {
  const { method, headers } = incoming;
  const [path, ...query] = incoming.url.split("?");
  return { method, path, query: query.join("?"), headers, body: await text(incoming) };
}

/** Finds the request's entry in a table keyed like "GET /things/:id", and the id in its path. */
export function match(routes, { method, path }) {
  for (const [pattern, route] of Object.entries(routes)) {
    const found = new RegExp(`^${pattern.replace(":id", "([^/]+)")}$`).exec(`${method} ${path}`);
    if (found) return { route, id: found[1] };
  }
  throw new StripeError(404, `Unrecognized request URL (${method}: ${path}).`);
}

export function sendJson(response, status, body, headers) {
  response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(JSON.stringify(body, null, 2));
}
