//! From what Stripe holds to an organization's standing. Pure: no database, network or clock.

use std::time::Duration;

use super::{Account, BillingStatus};
use crate::{
    clock::{HOUR, MINUTE, days},
    plans::{Catalogue, Offer},
    prelude::*,
};

const GRACE: Duration = days(7);
pub const GRACE_WARNING: Duration = days(2);
pub const RENEWAL_WARNING: Duration = days(3);

#[derive(Clone)]
pub struct Subscription {
    pub id: String,
    pub customer: String,
    pub status: String,
    pub created: Time,
    pub cancel_at: Option<Time>,
    pub cancel_at_period_end: bool,
    pub ended_at: Option<Time>,
    pub items: Vec<Item>,
    /// Newest first.
    pub invoices: Vec<Invoice>,
}

#[derive(Clone)]
pub struct Item {
    pub id: String,
    pub price: String,
    pub amount: i64,
    pub period_end: Time,
}

#[derive(Clone)]
pub struct Invoice {
    pub id: String,
    pub state: InvoiceState,
    pub is_first: bool,
    pub amount: i64,
    pub currency: String,
    pub url: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum InvoiceState {
    Paid(Time),
    /// Not paid yet, as while a bank debit is on its way.
    Open,
    Failed,
    WrittenOff,
    Void,
}

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Health {
    Paying,
    Behind,
    Pending,
    Unknown,
    Over,
}

impl Subscription {
    /// The plan follows the price id, never the amount, which coupons and periods change.
    pub fn offer<'a>(&'a self, catalogue: &'a Catalogue) -> Option<(&'a Item, &'a Offer)> {
        self.items.iter().find_map(|item| Some((item, catalogue.offer_at(&item.price)?)))
    }

    fn was_ever_paid(&self) -> bool {
        self.invoices.iter().any(|invoice| matches!(invoice.state, InvoiceState::Paid(_)))
    }

    pub fn health(&self) -> Health {
        // With a bank debit, Stripe calls a subscription active before its money arrives, and after it has not.
        let unpaid_first = self.invoices.iter().find(|invoice| invoice.is_first && !self.was_ever_paid());
        let latest = self.invoices.first().map(|invoice| invoice.state);
        match (self.status.as_str(), unpaid_first) {
            ("active" | "past_due" | "unpaid", Some(first))
                if matches!(first.state, InvoiceState::WrittenOff | InvoiceState::Void) =>
            {
                Health::Over
            }
            ("active" | "past_due" | "unpaid", Some(_)) | ("incomplete", _) => Health::Pending,
            ("active", _) if matches!(latest, Some(InvoiceState::Failed | InvoiceState::WrittenOff)) => {
                Health::Behind
            }
            ("active" | "trialing", _) => Health::Paying,
            ("past_due" | "unpaid", _) => Health::Behind,
            ("canceled" | "incomplete_expired" | "paused", _) => Health::Over,
            _ => Health::Unknown,
        }
    }

    pub fn is_live_plan(&self, catalogue: &Catalogue) -> bool {
        self.offer(catalogue).is_some() && self.health() != Health::Over
    }

    /// Whether Stripe may still bill for it.
    pub fn is_open(&self) -> bool {
        !matches!(self.status.as_str(), "canceled" | "incomplete_expired")
    }
}

/// The subscription that counts. One that is in force keeps its place, so that nothing can take it over.
pub(super) fn choose<'a>(
    before: &Account,
    found: &'a [Subscription],
    catalogue: &Catalogue,
) -> Option<&'a Subscription> {
    let is_tracked = |subscription: &Subscription| before.subscription_id.as_ref() == Some(&subscription.id);
    found.iter().filter(|found| is_tracked(found) || found.offer(catalogue).is_some()).min_by_key(
        |subscription| {
            let health = subscription.health();
            let holds_place = is_tracked(subscription)
                && before.status.is_in_force()
                && !matches!(health, Health::Pending | Health::Over);
            // Of live ones the first counts, and of ended ones the last.
            let age = if health == Health::Over { -subscription.created.0 } else { subscription.created.0 };
            (
                !holds_place,
                health,
                health == Health::Over && !subscription.was_ever_paid(),
                age,
                subscription.id.clone(),
            )
        },
    )
}

pub(super) fn derive(
    before: &Account,
    chosen: Option<&Subscription>,
    catalogue: &Catalogue,
    now: Time,
) -> Account {
    let Some(subscription) = chosen else { return before.clone() };
    let health = subscription.health();
    let (item, offer) = match subscription.offer(catalogue) {
        Some((item, offer)) => (Some(item), Some(offer)),
        // The operator has dropped a price that this customer still pays. That is no reason to take their plan.
        None => (subscription.items.first(), before.plan_id.as_deref().and_then(|id| catalogue.offer(id))),
    };
    let (Some(item), false) = (item, health == Health::Unknown) else {
        tracing::warn!(
            subscription = subscription.id,
            status = subscription.status,
            "a subscription is in a state that we do not know"
        );
        return before.clone();
    };
    let is_same = before.subscription_id.as_ref() == Some(&subscription.id);
    let grace_ends_at = before.grace_ends_at.filter(|_| is_same);
    let grace_ends_at = match health {
        Health::Paying | Health::Pending => None,
        Health::Behind => Some(grace_ends_at.unwrap_or(now + GRACE)),
        _ => grace_ends_at,
    };
    let ends_at = subscription
        .ended_at
        .or(subscription.cancel_at)
        .or(subscription.cancel_at_period_end.then_some(item.period_end));
    let status = match health {
        Health::Paying | Health::Behind
            if [ends_at, grace_ends_at].iter().flatten().any(|end| *end <= now) =>
        {
            BillingStatus::Expired
        }
        Health::Paying if ends_at.is_some() => BillingStatus::Cancelled,
        Health::Paying => BillingStatus::Active,
        Health::Behind => BillingStatus::PastDue,
        _ if subscription.was_ever_paid() || before.status != BillingStatus::None => BillingStatus::Expired,
        _ => BillingStatus::None,
    };
    Account {
        status,
        subscription_id: Some(subscription.id.clone()),
        customer_id: Some(subscription.customer.clone()),
        plan_id: offer.map(|offer| offer.id.clone()),
        is_pending: health == Health::Pending,
        monthly_cents: item.amount / offer.map_or(1, |offer| offer.months),
        next_billing_date: Some(item.period_end)
            .filter(|next| status.is_in_force() && ends_at.is_none_or(|end| *next < end)),
        ends_at: ends_at.filter(|_| status != BillingStatus::None),
        grace_ends_at,
        cancel_reason: before.cancel_reason.clone().filter(|_| is_same && status != BillingStatus::Active),
        ..before.clone()
    }
}

/// When to ask Stripe again even if no event comes: at the next moment that changes something, or routinely.
pub(super) fn next_review(account: &Account, now: Time) -> Time {
    // Events do the real work, and Stripe expects few reads for each payment that it handles.
    let unpaid_for =
        account.checkout_at.filter(|_| !account.status.is_in_force()).map(|opened| now.since(opened));
    let routine = match unpaid_for {
        Some(age) if age < HOUR / 2 => MINUTE * 2,
        Some(age) if age < HOUR * 25 => HOUR,
        _ if account.is_pending || account.status.is_in_force() || account.grace_ends_at.is_some() => {
            HOUR * 6
        }
        _ => days(7),
    };
    let moments = [
        account.ends_at,
        account.next_billing_date.map(|date| date + HOUR * 2),
        account.grace_ends_at,
        account.grace_ends_at.map(|end| end - GRACE_WARNING),
        account.next_billing_date.map(|date| date - RENEWAL_WARNING),
    ];
    moments.into_iter().flatten().filter(|moment| *moment > now).fold(now + routine, Time::min)
}
