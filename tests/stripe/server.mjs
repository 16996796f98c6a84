// Starts the Stripe stand-in on loopback, prints its base URL, and exits when stdin closes.
import { createServer } from "node:http";
import { serveApi } from "./lib/api.mjs";
import { serveControl } from "./lib/control.mjs";
import { StripeError } from "./lib/errors.mjs";
import { readRequest, sendJson } from "./lib/http.mjs";
import { servePage } from "./lib/pages.mjs";
import { catchUp } from "./lib/schedule.mjs";
import { settings } from "./lib/store.mjs";
import { deliverInBackground } from "./lib/webhooks.mjs";

const server = createServer(async (incoming, response) => {
  response.once("close", deliverInBackground);
  try {
    const request = await readRequest(incoming);
    catchUp();
    if (request.path.startsWith("/v1/")) serveApi(request, response);
    else if (request.path.startsWith("/control/")) await serveControl(request, response);
    else servePage(request, response);
  } catch (error) {
    if (error instanceof StripeError) return sendJson(response, error.status, error.body);
    console.error(error);
    sendJson(response, 500, { error: { type: "api_error", message: String(error) } });
  }
});

// Closing idle connections would race with a client that is about to reuse one.
server.keepAliveTimeout = 0;
server.listen(0, "127.0.0.1", () => {
  settings.base = `http://127.0.0.1:${server.address().port}`;
  console.log(settings.base);
});
process.stdin.on("close", () => process.exit(0)).on("end", () => process.exit(0));
process.stdin.resume();
