//! What admins do to their subscription. Each asks Stripe what is so, acts there, and syncs.

use std::time::Duration;

use axum::http::StatusCode;

use super::{
    Account, BillingStatus,
    standing::{Health, Subscription},
    store::{self, Customer},
    stripe,
    sync::{Synced, setup_mark, sync},
    view::Standing,
};
use crate::{change::Actor, clock::MINUTE, orgs, plans::Offer, prelude::*, text};

pub enum Action {
    Checkout { plan_id: String, email: String },
    ChangePlan { plan_id: String },
    Cancel { immediate: bool, reason: Option<String> },
    Reactivate,
}

/// Runs an action, and returns Checkout's address if it was that. An organization's actions take
/// turns on all nodes, so that a double click cannot make two customers or two open Checkouts.
pub async fn perform(app: &App, scope: Scope, actor: Actor, action: Action) -> Result<Option<String>> {
    stripe(app)?;
    let app = app.clone();
    // In a task, so that a client that hangs up leaves neither the turn taken nor the work half done.
    tokio::spawn(async move {
        take_turn(&app, scope).await?;
        let outcome = run(&app, scope, actor, action).await;
        let released = edit(&app, scope, |account| account.busy_until = None).await;
        outcome.and_then(|url| released.map(|()| url))
    })
    .await?
}

async fn edit<T>(app: &App, scope: Scope, work: impl FnOnce(&mut Account) -> T) -> Result<T> {
    let mut change = Change::begin(app, scope, None).await?;
    let mut account = store::account(&mut change, app.now()).await?;
    let outcome = work(&mut account);
    store::put(&mut change, &account).await?;
    change.commit().await.map(|()| outcome)
}

async fn take_turn(app: &App, scope: Scope) -> Result {
    for _ in 0..100 {
        let claim = |account: &mut Account| {
            let is_free = account.busy_until.is_none_or(|until| until <= app.now());
            is_free.then(|| account.busy_until = Some(app.now() + MINUTE * 2)).is_some()
        };
        if edit(app, scope, claim).await? {
            return Ok(());
        }
        tokio::time::sleep(Duration::from_millis(200)).await;
    }
    Err(Error::conflict("Another change to this subscription is under way. Try again in a minute."))
}

async fn run(app: &App, scope: Scope, actor: Actor, action: Action) -> Result<Option<String>> {
    let (verb, url) = match action {
        Action::Checkout { plan_id, email } => {
            ("checkout_opened", Some(checkout(app, scope, for_sale(app, &plan_id)?, &email).await?))
        }
        Action::ChangePlan { plan_id } => {
            ("plan_changed", change_plan(app, scope, for_sale(app, &plan_id)?).await.map(|()| None)?)
        }
        Action::Cancel { immediate, reason } => {
            ("cancel_requested", cancel(app, scope, immediate, reason).await.map(|()| None)?)
        }
        Action::Reactivate => ("reactivated", reactivate(app, scope).await.map(|()| None)?),
    };
    if url.is_none() {
        // Stripe has accepted it, so "your plan stays as it is" would be untrue. The review catches up.
        sync(app, scope, None).await.map_err(|error| Error {
            detail: "Stripe has accepted the change. It will show here within minutes.".into(),
            ..error
        })?;
    }
    let mut change = Change::begin(app, scope, Some(actor)).await?;
    let standing = Standing::of(app, &store::account(&mut change, app.now()).await?);
    change.audit(verb, &standing).await?;
    change.commit().await.map(|()| url)
}

fn for_sale<'a>(app: &'a App, plan_id: &str) -> Result<&'a Offer> {
    let catalogue = &app.config.catalogue;
    let choices = || catalogue.offers().iter().map(|offer| offer.id.as_str()).collect::<Vec<_>>().join(", ");
    let offer = catalogue
        .offer(plan_id)
        .ok_or_else(|| Error::invalid("plan_id", format!("Use one of {}.", choices())))?;
    if offer.prices.is_empty() { Err(super::not_for_sale()) } else { Ok(offer) }
}

async fn setup_price_owed<'a>(app: &App, scope: Scope, offer: &'a Offer) -> Result<Option<&'a String>> {
    let is_paid = store::is_marked(&mut app.db.read().scoped(scope), &setup_mark(&offer.plan)).await?;
    Ok(offer.setup_price.as_ref().filter(|_| !is_paid))
}

fn refusal(code: &'static str, detail: &str) -> Error {
    Error::new(StatusCode::CONFLICT, code, detail)
}

fn current(synced: &Synced) -> Result<&Subscription> {
    synced.current().ok_or_else(|| {
        refusal("no_subscription", "There is no running subscription. Choose a plan to start one.")
    })
}

async fn checkout(app: &App, scope: Scope, offer: &Offer, email: &str) -> Result<String> {
    let (stripe, mut db) = (stripe(app)?, app.db.read().scoped(scope));
    let known = store::own_customer(&mut db).await?;
    if let Some(customer) = &known {
        // Before looking, so that no older page can be paid after we have looked.
        stripe.expire_checkouts(customer).await?;
    }
    let synced = sync(app, scope, None).await?;
    if synced.account.status.is_in_force() {
        return Err(refusal(
            "subscription_exists",
            "This organization has a subscription. Change its plan instead.",
        ));
    }
    if synced.account.is_pending {
        return Err(refusal(
            "payment_pending",
            "A payment is on its way from the bank. Wait for it, or cancel the subscription first.",
        ));
    }
    if let Some(lapsed) = synced.current() {
        // Left open, it would be billed beside the new one as soon as a card works.
        stripe.cancel_now(&lapsed.id, None).await?;
    }
    let customer = match known {
        Some(customer) => customer,
        None => {
            let id = stripe
                .create_customer(scope.organization(), &orgs::current(&mut db).await?.name, email)
                .await?;
            let mut change = Change::begin(app, scope, None).await?;
            change.insert(&Customer { id: id.clone(), is_own: true }).await?;
            change.commit().await?;
            id
        }
    };
    let prices: Vec<_> =
        [&offer.prices[0]].into_iter().chain(setup_price_owed(app, scope, offer).await?).collect();
    let url =
        stripe.create_checkout(&customer, scope.organization(), &prices, &app.config.public_url).await?;
    edit(app, scope, |account| {
        account.checkout_at = Some(app.now());
        account.review_at = super::standing::next_review(account, app.now());
    })
    .await?;
    Ok(url)
}

async fn change_plan(app: &App, scope: Scope, offer: &Offer) -> Result {
    let synced = sync(app, scope, None).await?;
    let subscription = current(&synced)?;
    if subscription.health() != Health::Paying {
        return Err(refusal(
            "payment_due",
            "The subscription has an unpaid invoice. Pay it first, under payment methods and invoices.",
        ));
    }
    if synced.account.plan_id.as_ref() != Some(&offer.id) {
        let item =
            subscription.offer(&app.config.catalogue).map(|(item, _)| item).or(subscription.items.first());
        let item = item.ok_or_else(|| {
            Error::internal(anyhow::anyhow!("subscription {} has no item", subscription.id))
        })?;
        stripe(app)?
            .change_price(
                &subscription.id,
                &item.id,
                &offer.prices[0],
                setup_price_owed(app, scope, offer).await?,
            )
            .await?;
    }
    // Choosing a plan means wanting to keep it.
    if synced.account.status == BillingStatus::Cancelled {
        stripe(app)?.undo_cancellation(subscription).await
    } else {
        Ok(())
    }
}

async fn cancel(app: &App, scope: Scope, immediate: bool, reason: Option<String>) -> Result {
    let reason = Some(text::paragraphs("reason", &reason.unwrap_or_default(), 500)?)
        .filter(|reason| !reason.is_empty());
    let synced = sync(app, scope, None).await?;
    let subscription = current(&synced)?;
    for other in synced.others(&app.config.catalogue) {
        stripe(app)?.cancel_now(&other.id, reason.clone()).await?;
    }
    // What is not in force has no paid period left to wait for.
    if immediate || !synced.account.status.is_in_force() {
        stripe(app)?.cancel_now(&subscription.id, reason.clone()).await?;
    } else if synced.account.ends_at.is_none() {
        stripe(app)?.cancel_at_period_end(&subscription.id, reason.clone()).await?;
    }
    // A sync that began before the cancellation would call the subscription active, and drop the reason.
    edit(app, scope, |account| {
        account.syncs_begun += 1;
        (account.sync_applied, account.cancel_reason) =
            (account.syncs_begun, reason.or(account.cancel_reason.take()));
    })
    .await
}

async fn reactivate(app: &App, scope: Scope) -> Result {
    let synced = sync(app, scope, None).await?;
    let subscription = current(&synced)?;
    if synced.account.ends_at.is_some() { stripe(app)?.undo_cancellation(subscription).await } else { Ok(()) }
}

pub async fn portal_url(app: &App, scope: Scope) -> Result<String> {
    let (stripe, mut db) = (stripe(app)?, app.db.read().scoped(scope));
    let customer =
        store::account(&mut db, app.now()).await?.customer_id.or(store::own_customer(&mut db).await?);
    let customer = customer.ok_or_else(|| {
        refusal("no_subscription", "There are no payments to show yet. Choose a plan first.")
    })?;
    let slug = orgs::current(&mut db).await?.slug;
    stripe.portal_url(&customer, format!("{}/app/#/billing?organization={slug}", app.config.public_url)).await
}

/// Ends everything that Stripe could still charge an organization for, before it is deleted.
pub async fn close(app: &App, scope: Scope) -> Result {
    let Some(stripe) = &app.stripe else { return Ok(()) };
    for customer in store::customers(&mut app.db.read().scoped(scope)).await? {
        stripe.expire_checkouts(&customer.id).await?;
        for subscription in stripe.subscriptions(&customer.id).await? {
            if subscription.is_open()
                && (customer.is_own || subscription.offer(&app.config.catalogue).is_some())
            {
                stripe.cancel_now(&subscription.id, Some("The organization was deleted.".into())).await?;
            }
        }
    }
    Ok(())
}
