// Prints the Stripe-Signature header that Stripe's own library makes for the body on stdin.
import { text } from "node:stream/consumers";
import Stripe from "stripe";

const [secret, timestamp] = process.argv.slice(2);
if (!secret || !/^[1-9]\d*$/.test(timestamp ?? "")) {
  console.error("usage: node sign.mjs SECRET TIMESTAMP < body");
  process.exit(2);
}
const payload = await text(process.stdin);
console.log(
  Stripe.webhooks.generateTestHeaderString({ payload, secret, timestamp: Number(timestamp) }),
);
