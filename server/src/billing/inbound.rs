//! The ways in which we learn that something happened at Stripe. Each ends in a sync.

use axum::http::StatusCode;
use serde_json::Value;

use super::{Account, credits, store, stripe, stripe::Checkout, sync::sync};
use crate::{clock::days, orgs::Organization, prelude::*};

/// Of an event only the type, the customer and a Checkout Session's id and mode are read; the rest may be out of date.
pub async fn receive_event(app: &App, body: &[u8], signature: &str) -> Result {
    let stripe = stripe(app)?;
    let body = std::str::from_utf8(body).ok().filter(|body| stripe.is_genuine(body, signature, app.now()));
    let event: Value = body.and_then(|body| serde_json::from_str(body).ok()).ok_or_else(|| {
        Error::new(
            StatusCode::BAD_REQUEST,
            "invalid_signature",
            "The signature is wrong or too old. Check STRIPE_WEBHOOK_SECRET.",
        )
    })?;
    let (kind, object) = (event["type"].as_str().unwrap_or_default(), &event["data"]["object"]);
    let is_relevant = ["checkout.session.", "customer.subscription.", "invoice."]
        .iter()
        .any(|family| kind.starts_with(family));
    // A one-time payment has no subscription to sync, and need not have a customer.
    if kind.starts_with("checkout.session.") && object["mode"] == "payment" {
        let Some(checkout) = stripe.checkout(object["id"].as_str().unwrap_or_default()).await? else {
            return Ok(());
        };
        return credits::follow_checkout(app, &checkout).await;
    }
    // PostgreSQL refuses even to look for a NUL.
    let customer = object["customer"].as_str().filter(|id| is_relevant && !id.contains('\0'));
    let Some(customer) = customer else { return Ok(()) };
    let outcome = match store::owner_of(&mut app.db.read(), customer).await? {
        Some(scope) => sync(app, scope, None).await.map(drop),
        None => match stripe.checkout(object["id"].as_str().unwrap_or_default()).await? {
            Some(checkout) => follow_checkout(app, &checkout).await.map(drop),
            None => Ok(()),
        },
    };
    unless_deleted(outcome)
}

fn unless_deleted(outcome: Result) -> Result {
    outcome.or_else(|error| if error.is_not_found() { Ok(()) } else { Err(error) })
}

/// Syncs the organization that a Checkout Session was for, and returns its account if that customer pays it.
pub(super) async fn follow_checkout(app: &App, checkout: &Checkout) -> Result<Option<Account>> {
    if checkout.sms_pack.is_some() {
        return credits::follow_checkout(app, checkout).await.map(|()| None);
    }
    let Some(customer) = checkout.customer.as_deref().filter(|_| checkout.is_complete) else {
        return Ok(None);
    };
    let mut db = app.db.read();
    let synced = match store::owner_of(&mut db, customer).await? {
        Some(scope) => sync(app, scope, None).await?,
        None => {
            let Some(named) = checkout.reference.as_deref().and_then(|id| id.parse::<uuid::Uuid>().ok())
            else {
                return Ok(None);
            };
            let Some(organization) = db.find::<Organization>(named).await? else {
                tracing::warn!(checkout = checkout.id, "a payment names an organization that does not exist");
                return Ok(None);
            };
            #[expect(
                clippy::disallowed_methods,
                reason = "anyone may pay for an organization; sync decides whether it counts"
            )]
            sync(app, Scope::assume(organization.id), Some(customer)).await?
        }
    };
    Ok(Some(synced.account).filter(|account| account.customer_id.as_deref() == Some(customer)))
}

/// Syncs the accounts whose review is due. This mends missed events, and ends grace periods and cancelled plans.
pub async fn review_due(app: &App) -> Result {
    if app.stripe.is_none() {
        return Ok(());
    }
    for scope in store::due_for_review(&mut app.db.read(), app.now()).await? {
        match unless_deleted(sync(app, scope, None).await.map(drop)) {
            Err(error) if error.is_unavailable() => return Err(error),
            Err(error) => error.log("reviewing a subscription"),
            Ok(()) => {}
        }
    }
    Ok(())
}

/// Finds Payment Links and SMS packs that were paid without our hearing of it. No account's review would.
pub async fn adopt_missed_payments(app: &App) -> Result {
    let Some(stripe) = &app.stripe else { return Ok(()) };
    for checkout in stripe.checkouts_completed_since(app.now() - days(4)).await? {
        if checkout.sms_pack.is_some() {
            credits::follow_checkout(app, &checkout).await?;
        } else if let Some(customer) = &checkout.customer
            && store::owner_of(&mut app.db.read(), customer).await?.is_none()
        {
            unless_deleted(follow_checkout(app, &checkout).await.map(drop))?;
        }
    }
    Ok(())
}
