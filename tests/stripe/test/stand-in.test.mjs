// Drives the stand-in through Stripe's own Node client.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import Stripe from "stripe";
import { isLoopback } from "../lib/webhooks.mjs";
import { SECRET, START, script, start, submit } from "./support.mjs";

const switchTo = (subscription, price, rest) => ({
  items: [{ id: subscription.items.data[0].id, price }],
  expand: ["latest_invoice"],
  ...rest,
});

test("Checkout takes a fee and a coupon, and sends signed events by itself", async (t) => {
  const { base, checkout, control, hook, read, stripe } = await start(t, {
    auto_deliver: true,
    now: null,
  });
  const { id, url } = await checkout(["price_pro_monthly", "price_setup"]);
  assert.match(await (await fetch(url)).text(), /Test stand-in.*>Pay<.*>Cancel</s);
  assert.equal((await submit(url, { outcome: "cancel" })).headers.get("location"), `${base}/back`);
  assert.equal((await submit(url, { outcome: "declined" })).status, 402);
  const paid = await submit(url, { outcome: "paid", coupon_percent: 50 });
  assert.equal(paid.headers.get("location"), `${base}/done?id=${id}`);
  while (hook.events.length < 7) await sleep(10);
  assert.deepEqual(
    hook.events.map((event) => `${event.type} ${event.data.object.status}`),
    [
      "customer.subscription.created incomplete",
      "invoice.created draft",
      "invoice.finalized open",
      "invoice.paid paid",
      "invoice.payment_succeeded paid",
      "customer.subscription.updated active",
      "checkout.session.completed complete",
    ],
  );
  const subscription = await read((await stripe.checkout.sessions.retrieve(id)).subscription);
  assert.equal(subscription.items.data.length, 1);
  assert.equal(subscription.metadata.org, "acme");
  assert.equal(subscription.latest_invoice.amount_paid, 25_200);
  const { body, signature } = await control(`events/${hook.events[0].id}/signed`);
  assert.equal(Stripe.webhooks.constructEvent(body, signature, SECRET).id, hook.events[0].id);
  await assert.rejects(stripe.checkout.sessions.expire(id), { statusCode: 400 });
});

test("events can be refused, reordered, repeated and dropped", async (t) => {
  const { control, hook, subscribe } = await start(t);
  await subscribe();
  const [first, second] = (await control("events")).map((event) => event.id);
  hook.status = 500;
  assert.equal((await control("deliver", { ids: [first] }))[0].status, 500);
  assert.equal((await control("events"))[0].delivered, 0);
  hook.status = 200;
  await control("deliver", { ids: [second, first, second] });
  assert.deepEqual(
    hook.events.map((event) => event.id),
    [first, second, first, second],
  );
  assert.equal((await control("drop", {})).length, 5);
  assert.deepEqual(await control("deliver", {}), []);
  const { body, signature } = await control(`events/${first}/signed`);
  const theirs = execFileSync(process.execPath, [script("sign.mjs"), SECRET, START], {
    input: body,
  });
  assert.equal(String(theirs).trim(), signature);
});

test("only loopback addresses count as loopback", () => {
  for (const host of ["127.0.0.1:1", "localhost", "[::1]"]) assert.ok(isLoopback(`http://${host}`));
  for (const host of ["example.invalid", "127.0.0.1.invalid", "localhost@example.invalid"]) {
    assert.ok(!isLoopback(`http://${host}`));
  }
});

test("bad requests, idempotency keys and outages", async (t) => {
  const { base, control, stripe } = await start(t);
  assert.equal((await fetch(`${base}/v1/subscriptions`)).status, 401);
  await assert.rejects(stripe.customers.create({ colour: "red" }), { code: "parameter_unknown" });
  await assert.rejects(stripe.customers.retrieve("cus_none"), { code: "resource_missing" });
  await assert.rejects(stripe.subscriptions.list({ expand: ["latest_invoice"] }), /expanded/);

  await control("outage", { mode: "error", count: 1 });
  await assert.rejects(stripe.customers.create({}), { type: "StripeAPIError" });
  await control("outage", { mode: "hang" });
  await assert.rejects(stripe.customers.create({}, { timeout: 50 }), /timeout/);
  await control("outage", { mode: "lose_reply" });
  const create = (name) => stripe.customers.create({ name }, { idempotencyKey: "once" });
  await assert.rejects(create("Acme"), { type: "StripeConnectionError" });
  await control("outage", { mode: "off" });
  const { id } = await create("Acme");
  await assert.rejects(create("Other"), { type: "StripeIdempotencyError" });
  const { customers, requests } = await control("state");
  assert.deepEqual(
    customers.map((customer) => customer.id),
    [id],
  );
  assert.equal(requests.at(-1).idempotency_key, "once");
});

test("lists page newest first, and sessions expire after a day", async (t) => {
  const { advance, checkout, stripe } = await start(t);
  const ids = [(await checkout()).id];
  await advance(1);
  ids.unshift((await checkout()).id);
  ids.unshift((await checkout()).id);
  const listed = async (params) =>
    (await stripe.checkout.sessions.list(params).autoPagingToArray({ limit: 9 })).map(
      ({ id }) => id,
    );
  assert.deepEqual(await listed({ limit: 1 }), ids);
  assert.deepEqual(await listed({ created: { gte: START + 1 } }), ids.slice(0, 2));
  assert.deepEqual(await listed({ status: "expired" }), ids.slice(2));
});

test("a delayed payment settles days later, or fails", async (t) => {
  const { advance, checkout, control, read } = await start(t);
  for (const [stays_active, paid, expected] of [
    [false, true, "active paid"],
    [false, false, "incomplete_expired void"],
    [true, false, "active void"],
  ]) {
    const { id } = await checkout();
    const session = await control(`sessions/${id}/complete`, { outcome: "unpaid", stays_active });
    assert.equal(session.payment_status, "unpaid");
    await advance(4);
    await control(`sessions/${id}/settle`, { paid });
    const { status, latest_invoice } = await read(session.subscription);
    assert.equal(`${status} ${latest_invoice.status}`, expected);
  }
});

test("plan changes prorate, and a new interval restarts the period", async (t) => {
  const { advance, read, stripe, subscribe } = await start(t);
  const before = await subscribe();
  const update = (params) => stripe.subscriptions.update(before.id, params);
  await advance(14);
  const team = await update(switchTo(before, "price_team_monthly"));
  assert.equal(team.latest_invoice.id, before.latest_invoice.id);
  await advance(14);
  const renewed = await read(before.id);
  assert.equal(renewed.latest_invoice.amount_paid, 2900 + 1000);
  assert.equal(renewed.items.data[0].current_period_end, Date.UTC(2027, 2, 31) / 1000);
  const yearly = await update(switchTo(before, "price_team_yearly"));
  assert.equal(yearly.latest_invoice.amount_paid, 29_000 - 2900);
  assert.equal(yearly.items.data[0].current_period_end, Date.UTC(2028, 1, 28) / 1000);
  assert.equal((await update({ items: [{ price: "price_pro_yearly" }] })).items.data.length, 2);
});

test("payment_behavior decides what a declined upgrade does", async (t) => {
  const { advance, control, read, stripe, subscribe } = await start(t);
  const before = await subscribe();
  const upgrade = (payment_behavior) =>
    stripe.subscriptions.update(
      before.id,
      switchTo(before, "price_team_monthly", {
        payment_behavior,
        proration_behavior: "always_invoice",
      }),
    );
  await control(`customers/${before.customer}/card`, { works: false });
  await assert.rejects(upgrade("error_if_incomplete"), { type: "StripeCardError" });
  assert.deepEqual(await read(before.id), before);
  assert.ok((await upgrade("pending_if_incomplete")).pending_update);
  await advance(1);
  assert.deepEqual((await read(before.id)).items, before.items);
  assert.equal((await upgrade("allow_incomplete")).status, "past_due");
});

test("a failed renewal is retried, then left unpaid or canceled", async (t) => {
  const { advance, control, read, subscribe } = await start(t);
  const { id, customer } = await subscribe();
  await control(`customers/${customer}/card`, { works: false });
  for (const [days, expected] of [
    [28, "past_due 1"],
    [3, "past_due 2"],
    [5, "past_due 3"],
    [7, "unpaid 4"],
    [30, "unpaid 0"],
  ]) {
    await advance(days);
    const { status, latest_invoice } = await read(id);
    assert.equal(`${status} ${latest_invoice.attempt_count}`, expected);
  }
  assert.equal((await control(`subscriptions/${id}/portal`, { action: "pay" })).status, "active");
  await control("setup", { after_retries: "canceled" });
  await control(`customers/${customer}/card`, { works: false });
  await advance(60);
  assert.equal((await read(id)).cancellation_details.reason, "payment_failed");
});

test("cancelling in the portal, at the period's end, and at once", async (t) => {
  const { advance, control, read, stripe, subscribe, types } = await start(t);
  const { id, customer, items } = await subscribe();
  const update = (params) => stripe.subscriptions.update(id, params);
  const { url } = await stripe.billingPortal.sessions.create({ customer });
  await submit(url, { action: "cancel" });
  assert.match(await (await fetch(url)).text(), /Renew subscription/);
  assert.equal((await read(id)).cancel_at_period_end, false);
  assert.equal(
    (await update({ cancel_at_period_end: false })).cancel_at,
    items.data[0].current_period_end,
  );
  assert.equal((await update({ cancel_at: "" })).cancel_at, null);
  await update({ cancel_at_period_end: true });
  await control("drop", {});
  await advance(40);
  assert.deepEqual(await types(), ["customer.subscription.deleted"]);
  await assert.rejects(update({ cancel_at: "" }), /canceled subscription/);
  assert.equal((await stripe.subscriptions.list({ customer })).data.length, 0);
  assert.equal((await stripe.subscriptions.list({ customer, status: "all" })).data.length, 1);

  const other = await subscribe();
  const forced = await control(`subscriptions/${other.id}`, {
    status: "novel",
    price: "price_other",
  });
  assert.equal(`${forced.status} ${forced.items.data[0].price.id}`, "novel price_other");
  const ended = await stripe.subscriptions.cancel(other.id, {
    cancellation_details: { comment: "Bye" },
  });
  assert.equal(`${ended.status} ${ended.cancellation_details.comment}`, "canceled Bye");
});

test("a Payment Link makes a new customer on payment", async (t) => {
  const { base, control } = await start(t);
  const { url } = await fetch(
    `${base}/buy/price_team_yearly?client_reference_id=org-1&prefilled_email=a@example.com`,
  );
  assert.deepEqual((await control("state")).customers, []);
  await submit(url, { outcome: "paid" });
  const { customers, sessions } = await control("state");
  assert.equal(customers[0].email, "a@example.com");
  assert.equal(sessions[0].customer, customers[0].id);
  assert.equal(sessions[0].client_reference_id, "org-1");
});
