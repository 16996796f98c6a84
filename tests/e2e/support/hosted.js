// Runs the real server in hosted mode, billing through the Stripe stand-in.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { startServer } from "./server.js";

const STAND_IN = fileURLToPath(new URL("../../stripe/server.mjs", import.meta.url));
const WEBHOOK_SECRET = "whsec_e2e";

/** `control(method, path, body)` calls the control API that tests/stripe/README.md describes. */
async function startStripe() {
  const child = spawn(process.execPath, [STAND_IN], { stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const [url] = await Promise.race([
    once(createInterface(child.stdout), "line"),
    exited.then(() => []),
  ]);
  if (!url) throw new Error("The Stripe stand-in did not start.");

  async function control(method, path, body) {
    const response = await fetch(`${url}/control${path}`, {
      method,
      headers: { "content-type": "application/json" },
      body: body && JSON.stringify(body),
    });
    const reply = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${reply}`);
    return JSON.parse(reply);
  }

  async function close() {
    child.stdin.end();
    await exited;
  }
  return { url, control, close };
}

/** What `startServer` returns, with the stand-in as `stripe`. `close` stops both. */
export async function startHosted(settings = {}) {
  const stripe = await startStripe();
  const server = await startServer({
    BELFRY_MODE: "hosted",
    BELFRY_ALLOW_TARGETS: "127.0.0.0/8",
    STRIPE_SECRET_KEY: "sk_test_x",
    STRIPE_WEBHOOK_SECRET: WEBHOOK_SECRET,
    STRIPE_API_BASE: stripe.url,
    STRIPE_PRO_MONTHLY_PRICE_ID: "price_pro_monthly",
    STRIPE_PRO_YEARLY_PRICE_ID: "price_pro_yearly",
    STRIPE_TEAM_MONTHLY_PRICE_ID: "price_team_monthly",
    STRIPE_TEAM_YEARLY_PRICE_ID: "price_team_yearly",
    ...settings,
  }).catch(async (error) => {
    await stripe.close();
    throw error;
  });
  await stripe.control("POST", "/setup", {
    webhook_url: `${server.url}/api/v1/billing/webhook`,
    webhook_secret: WEBHOOK_SECRET,
  });
  return { ...server, stripe, close: () => server.close().finally(stripe.close) };
}
