//! Subscriptions, paid through Stripe.
//!
//! Stripe is the one source of truth. A webhook, a return from Checkout and a periodic review all do
//! the same thing: fetch the organization's subscriptions and derive its standing from them (`sync`,
//! `standing`). So the order and number of events cannot matter, and while Stripe is down nothing changes.

mod actions;
pub mod credits;
mod inbound;
mod notices;
mod operator;
mod routes;
mod standing;
mod store;
mod stripe;
mod sync;
mod view;

use axum::http::StatusCode;

pub use self::{
    actions::close,
    inbound::{adopt_missed_payments, review_due},
    stripe::{Stripe, StripeSettings},
};
use crate::{http::Routes, prelude::*};

text_enum! {
    pub enum BillingStatus {
        None = "none",
        Active = "active",
        /// A payment failed. The plan is in force until `grace_ends_at`.
        PastDue = "past_due",
        /// The plan is in force until `ends_at`.
        Cancelled = "cancelled",
        Expired = "expired",
    }
}

impl BillingStatus {
    fn is_in_force(self) -> bool {
        matches!(self, Self::Active | Self::PastDue | Self::Cancelled)
    }
}

record! {
    #[derive(PartialEq, Debug)]
    struct Account in "billing_accounts" of Tenant {
        id: OrganizationId,
        status: BillingStatus,
        subscription_id: Option<String>,
        /// Who pays that subscription: the organization's own customer, or one from a Payment Link.
        customer_id: Option<String>,
        /// The offer that the subscription is for, such as `pro_monthly`.
        plan_id: Option<String>,
        /// Its first payment is still on its way.
        is_pending: bool,
        monthly_cents: i64,
        next_billing_date: Option<Time>,
        ends_at: Option<Time>,
        /// Kept after it has passed, so that a subscription that stays unpaid gets no second grace.
        grace_ends_at: Option<Time>,
        cancel_reason: Option<String>,
        checkout_at: Option<Time>,
        /// A lease on changing things at Stripe.
        busy_until: Option<Time>,
        /// Syncs are numbered as they begin, and one that ends after a later one is discarded.
        syncs_begun: i64,
        sync_applied: i64,
        review_at: Time,
    }
}

impl Account {
    fn new(id: OrganizationId, now: Time) -> Self {
        Self {
            id,
            status: BillingStatus::None,
            subscription_id: None,
            customer_id: None,
            plan_id: None,
            is_pending: false,
            monthly_cents: 0,
            next_billing_date: None,
            ends_at: None,
            grace_ends_at: None,
            cancel_reason: None,
            checkout_at: None,
            busy_until: None,
            syncs_begun: 0,
            sync_applied: 0,
            review_at: now,
        }
    }
}

pub fn routes() -> Routes {
    routes::routes().merge(operator::routes()).merge(credits::routes())
}

fn stripe(app: &App) -> Result<&Stripe> {
    app.stripe.as_ref().ok_or_else(|| match app.config.is_hosted() {
        true => not_for_sale(),
        false => Error::new(
            StatusCode::NOT_FOUND,
            "billing_disabled",
            "This server is self-hosted: it has every feature and no billing.",
        ),
    })
}

fn not_for_sale() -> Error {
    Error::new(
        StatusCode::SERVICE_UNAVAILABLE,
        "billing_not_configured",
        "This plan cannot be bought yet. Ask the operator of this server.",
    )
}
