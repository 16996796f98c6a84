// The pages that a browser sees: Checkout, Payment Links, the customer portal and invoices.
import { completeSession, openSession } from "./checkout.mjs";
import { StripeError } from "./errors.mjs";
import { between, check, clearable, oneOf, parseForm, required, text } from "./form.mjs";
import { match } from "./http.mjs";
import { PORTAL_ACTIONS, portalAction } from "./portal.mjs";
import { costOf, prices } from "./prices.mjs";
import { internal, invoices, portals, sessions, subscriptions } from "./store.mjs";
import { hasEnded } from "./subscriptions.mjs";

const escaped = (value) => String(value).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
const dollars = (cents) => `$${(cents / 100).toFixed(2)}`;
const button = (name, value, label) => `<button name="${name}" value="${value}">${label}</button>`;
const notice = (title, message, status) => ({ title, status, html: `<p>${escaped(message)}</p>` });

function payPage(session, warning = "") {
  if (session.status !== "open")
    return notice("Checkout", `This session is ${session.status}.`, 410);
  const rows = internal(session).items.map(
    (item) => `<li>${item.price.id}: ${dollars(costOf(item))}</li>`,
  );
  const coupon = '<p><label>Coupon, percent off <input name="coupon_percent"></label></p>';
  return {
    title: "Checkout",
    status: warning ? 402 : 200,
    html: `${warning}<ul>${rows.join("")}</ul><p>Total: ${dollars(session.amount_total)}</p>
      <form method="post">${session.allow_promotion_codes ? coupon : ""}
      ${button("outcome", "paid", "Pay")} ${button("outcome", "cancel", "Cancel")}</form>`,
  };
}

function submitPayment(id, form) {
  const session = sessions.find(id);
  const params = check(
    {
      coupon_percent: clearable(between(0, 100)),
      outcome: oneOf("paid", "unpaid", "declined", "cancel"),
    },
    form,
  );
  if (session.status !== "open") return payPage(session);
  if (params.outcome === "cancel") {
    return { location: session.cancel_url, ...notice("Cancelled", "Nothing was paid.") };
  }
  completeSession(session, params);
  if (session.status === "open")
    return payPage(session, '<p role="alert">Your card was declined.</p>');
  const location = session.success_url?.replaceAll("{CHECKOUT_SESSION_ID}", session.id);
  return { location, ...notice("Thank you", "Your order is complete.") };
}

function followPaymentLink(priceId, { client_reference_id: reference = "", prefilled_email }) {
  const session = openSession({
    // Stripe silently drops a reference with other characters.
    client_reference_id: /^[\w-]{1,200}$/.test(reference) ? reference : null,
    line_items: [{ price: priceId, quantity: 1 }],
    mode: prices.find(priceId).recurring ? "subscription" : "payment",
    payment_link: `plink_${priceId}`,
  });
  internal(session).prefilledEmail = prefilled_email || null;
  return { location: session.url };
}

const subscriptionsOf = (portal) =>
  subscriptions.all().filter((found) => found.customer === portal.customer && !hasEnded(found));

function portalPage(portal) {
  const forms = subscriptionsOf(portal).map(
    ({ id, items, status, cancel_at }) => `<form method="post">
      <p>${items.data.map((item) => item.price.id).join(", ")}: ${escaped(status)}
      ${cancel_at ? `until ${new Date(cancel_at * 1000).toUTCString()}` : ""}</p>
      <input type="hidden" name="subscription" value="${id}">
      ${cancel_at ? button("action", "renew", "Renew subscription") : button("action", "cancel", "Cancel subscription")}
      ${button("action", "pay", "Fix payment method")}</form>`,
  );
  const back = portal.return_url ? `<p><a href="${escaped(portal.return_url)}">Return</a></p>` : "";
  return { title: "Customer portal", html: (forms.join("") || "<p>No subscription.</p>") + back };
}

function submitPortal(id, form) {
  const portal = portals.find(id);
  const params = check({ action: required(oneOf(...PORTAL_ACTIONS)), subscription: text }, form);
  const subscription = subscriptionsOf(portal).findLast(
    (found) => !params.subscription || found.id === params.subscription,
  );
  if (!subscription) return notice("Customer portal", "No such subscription.", 404);
  portalAction(subscription, params.action);
  return { location: portal.url };
}

const routes = {
  "GET /pay/:id": (id) => payPage(sessions.find(id)),
  "POST /pay/:id": submitPayment,
  "GET /buy/:id": followPaymentLink,
  "GET /portal/:id": (id) => portalPage(portals.find(id)),
  "POST /portal/:id": submitPortal,
  "GET /invoice/:id"(id) {
    const { number, amount_due, status } = invoices.find(id);
    return notice(`Invoice ${number}`, `${dollars(amount_due)}, ${status}`);
  },
};

function render(request) {
  try {
    const { route, id } = match(routes, request);
    return route(id, parseForm(request.method === "GET" ? request.query : request.body));
  } catch (error) {
    if (error instanceof StripeError) return notice("Error", error.message, error.status);
    throw error;
  }
}

/** @param {import("./http.mjs").Request} request */
export function servePage(request, response) {
  const { location, title, html, status = 200 } = render(request);
  if (location) return response.writeHead(303, { location: new URL(location).href }).end();
  response.writeHead(status, { "content-type": "text/html; charset=utf-8" });
  response.end(`<!doctype html><html lang="en"><title>${title} · Stripe test stand-in</title>
    <main><p><strong>Test stand-in. This is not Stripe, and no money moves.</strong></p>
    <h1>${title}</h1>${html}</main></html>`);
}
