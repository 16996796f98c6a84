//! Fetches an organization's subscriptions from Stripe and stores what follows from them.

use std::time::Duration;

use super::{
    Account, notices,
    standing::{self, Health, Subscription},
    store::{self, Customer},
    view,
};
use crate::{
    change::Actor,
    plans::{self, Catalogue},
    prelude::*,
};

/// A sync that fails is tried again after this.
const RETRY: Duration = Duration::from_secs(120);

pub(super) struct Synced {
    pub account: Account,
    pub subscriptions: Vec<Subscription>,
}

impl Synced {
    /// Subscriptions to a plan that Stripe still bills for, beside the one that counts.
    pub fn others(&self, catalogue: &Catalogue) -> impl Iterator<Item = &Subscription> {
        self.subscriptions.iter().filter(|found| {
            self.account.subscription_id.as_ref() != Some(&found.id) && found.is_live_plan(catalogue)
        })
    }

    /// The subscription that the account follows, unless it has ended for good.
    pub fn current(&self) -> Option<&Subscription> {
        self.subscriptions
            .iter()
            .find(|found| self.account.subscription_id.as_ref() == Some(&found.id) && found.is_open())
    }
}

/// `newcomer` is a Payment Link's customer who names this organization. They become its payer only
/// if it has no subscription in force or pending.
pub(super) async fn sync(app: &App, scope: Scope, newcomer: Option<&str>) -> Result<Synced> {
    let (stripe, catalogue) = (super::stripe(app)?, &app.config.catalogue);
    let mut change = Change::begin(app, scope, None).await?;
    let mut account = store::account(&mut change, app.now()).await?;
    (account.syncs_begun, account.review_at) = (account.syncs_begun + 1, app.now() + RETRY);
    store::put(&mut change, &account).await?;
    let (number, customers) = (account.syncs_begun, store::customers(&mut change).await?);
    change.commit().await?;

    let offered = match newcomer {
        Some(customer) => stripe.subscriptions(customer).await?,
        None => Vec::new(),
    };
    let newcomer = newcomer.filter(|_| offered.iter().any(|found| found.is_live_plan(catalogue)));
    let mut subscriptions = Vec::new();
    for customer in &customers {
        if customer.is_own && newcomer.is_some() {
            // Or a Checkout that was left open could be paid on top of the link.
            stripe.expire_checkouts(&customer.id).await?;
        }
        subscriptions.extend(stripe.subscriptions(&customer.id).await?);
    }

    let mut change =
        Change::begin(app, scope, Some(Actor { id: uuid::Uuid::nil(), name: "Stripe".into() })).await?;
    let now = change.now;
    let before = store::account(&mut change, now).await?;
    if before.sync_applied > number || store::customers(&mut change).await?.len() != customers.len() {
        // Someone who knew more than we do has got here first. Only a newcomer is still ours to settle.
        drop(change);
        return match newcomer {
            Some(_) => Box::pin(sync(app, scope, newcomer)).await,
            None => Ok(Synced { account: before, subscriptions }),
        };
    }
    let derive = |found: &[Subscription]| {
        standing::derive(&before, standing::choose(&before, found, catalogue), catalogue, now)
    };
    if let Some(customer) = newcomer
        && store::owner_of(change.shared(), customer).await?.is_none()
    {
        let without = derive(&subscriptions);
        if !without.status.is_in_force() && !without.is_pending {
            change.insert(&Customer { id: customer.into(), is_own: false }).await?;
            subscriptions.extend(offered);
        } else if store::mark(&mut change, format!("refused {customer}")).await? {
            tracing::warn!(customer, organization = %before.id, "a Payment Link was paid for an organization that has a subscription: refund it in Stripe");
        }
    }

    let mut account = Account { sync_applied: number, ..derive(&subscriptions) };
    account.review_at = standing::next_review(&account, now);
    store::put(&mut change, &account).await?;
    let offer = account.plan_id.as_deref().and_then(|id| catalogue.offer(id));
    let in_force = offer.filter(|_| account.status.is_in_force()).map(|offer| &offer.plan);
    plans::switch(&mut change, &in_force.unwrap_or(catalogue.free()).id).await?;
    if let Some(plan) = in_force {
        store::mark(&mut change, setup_mark(plan)).await?;
    }
    if let Some((offer, chosen)) = offer.zip(standing::choose(&before, &subscriptions, catalogue)) {
        notices::send(&mut change, &account, chosen, offer).await?;
    }
    let (was, is) = (view::Standing::of(app, &before), view::Standing::of(app, &account));
    if was != is {
        change.changed(if account.is_pending { "pending" } else { account.status.as_str() }, &is).await?;
    }
    let synced = Synced { account, subscriptions };
    for other in synced.others(catalogue).filter(|other| other.health() != Health::Behind) {
        if store::mark(&mut change, format!("doubled {}", other.id)).await? {
            tracing::warn!(subscription = other.id, organization = %before.id, "an organization pays twice: cancel and refund this one in Stripe");
        }
    }
    change.commit().await?;
    for lapsed in synced.others(catalogue).filter(|other| other.health() == Health::Behind) {
        // It has been replaced, and would be collected on as soon as a card works.
        stripe.cancel_now(&lapsed.id, None).await?;
    }
    Ok(synced)
}

/// Set once an organization has had a plan, after which its set-up fee is not charged again.
pub fn setup_mark(plan: &plans::Plan) -> String {
    format!("set-up {}", plan.id)
}
