//! Hosted mode: plans, and the real Stripe client against the stand-in in `stripe/`.

mod catalogue;
mod checkout;
mod downgrade;
mod lifecycle;
mod limits;
mod payment_links;
mod samples;
mod webhooks;
