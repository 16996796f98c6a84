// Starts a stand-in, Stripe's own client pointed at it, and a webhook endpoint that verifies.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import Stripe from "stripe";
import { API_VERSION } from "../lib/shapes.mjs";

export const SECRET = "whsec_stand_in";
export const START = Date.UTC(2027, 0, 31) / 1000;

export const script = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

export async function start(t, setup) {
  const child = spawn(process.execPath, [script("server.mjs")], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const hook = { status: 200, events: [] };
  const endpoint = createServer(async (request, response) => {
    const signature = request.headers["stripe-signature"];
    // The stand-in's clock is not ours, so only the signature is checked, not its age.
    hook.events.push(
      Stripe.webhooks.constructEvent(await buffer(request), signature, SECRET, Infinity),
    );
    response.writeHead(hook.status).end();
  }).listen(0, "127.0.0.1");
  t.after(async () => {
    child.stdin.end();
    assert.deepEqual(await exited, [0, null]);
    endpoint.close();
  });
  const [base] = await once(createInterface(child.stdout), "line");
  const stripe = new Stripe("sk_test_stand_in", {
    apiVersion: API_VERSION,
    host: "127.0.0.1",
    port: new URL(base).port,
    protocol: "http",
    maxNetworkRetries: 0,
    telemetry: false,
  });

  async function control(path, body) {
    const options = body && { method: "POST", body: JSON.stringify(body) };
    const reply = await fetch(`${base}/control/${path}`, options);
    const json = await reply.json();
    if (!reply.ok) throw new Error(json.error.message);
    return json;
  }
  const webhook_url = `http://127.0.0.1:${endpoint.address().port}/`;
  await control("setup", {
    webhook_url,
    webhook_secret: SECRET,
    now: START,
    auto_deliver: false,
    ...setup,
  });

  async function checkout(prices = ["price_pro_monthly"]) {
    const customer = await stripe.customers.create({ email: "owner@example.com" });
    return stripe.checkout.sessions.create({
      mode: "subscription",
      customer: customer.id,
      line_items: prices.map((price) => ({ price, quantity: 1 })),
      subscription_data: { metadata: { org: "acme" } },
      success_url: `${base}/done?id={CHECKOUT_SESSION_ID}`,
      cancel_url: `${base}/back`,
    });
  }
  const read = (id) => stripe.subscriptions.retrieve(id, { expand: ["latest_invoice"] });
  async function subscribe() {
    const session = await control(`sessions/${(await checkout()).id}/complete`, {});
    return read(session.subscription);
  }
  const advance = (days) => control("advance", { seconds: days * 86_400 });
  const types = async () => (await control("deliver", {})).map((result) => result.type);
  return { base, stripe, hook, control, checkout, read, subscribe, advance, types };
}

export const submit = (url, form) =>
  fetch(url, { method: "POST", body: new URLSearchParams(form), redirect: "manual" });
