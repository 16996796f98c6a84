//! Prepaid SMS credit, in hosted mode. It is bought in packs through one-time Checkout.

use super::{store, stripe::Checkout};
use crate::{
    http::handler::*,
    mail::letters::{self, Notice},
    members,
    orgs::{self, Organization},
    plans::Feature,
};

/// At this balance or below, admins are warned.
const LOW: i64 = 20;

record! {
    #[derive(Serialize)]
    struct Credit in "sms_credits" of Tenant {
        id: OrganizationId,
        balance: i64,
    }
}

impl Subject for Credit {
    const KIND: &str = "credit";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, "SMS credit")
    }
}

async fn credit(db: &mut Tenant) -> Result<Credit> {
    let id = db.scope().organization();
    Ok(db.find(id).await?.unwrap_or(Credit { id, balance: 0 }))
}

pub async fn can_afford(change: &mut Change, price: i64) -> Result<bool> {
    Ok(!change.app.config.is_hosted() || credit(change).await?.balance >= price)
}

/// Ends the charge for a delivery: it stands, or `refund` is given back.
pub async fn settle(app: &App, scope: Scope, delivery: DeliveryId, refund: i64) -> Result {
    if !app.config.is_hosted() {
        return Ok(());
    }
    let (mut change, charge) = (Change::begin(app, scope, None).await?, format!("sms/{delivery}"));
    if refund > 0 && store::is_marked(&mut change, &charge).await? {
        add(&mut change, refund).await?;
    }
    store::unmark(&mut change, charge).await?;
    change.commit().await
}

async fn add(change: &mut Change, credits: i64) -> Result {
    let mut credit = credit(change).await?;
    credit.balance += credits;
    change.put(&credit).await?;
    change.announce("changed", &credit).await
}

/// Takes `price` from the balance if it is there. Until it is settled, a delivery is not charged again.
pub async fn charge(app: &App, scope: Scope, delivery: DeliveryId, price: i64) -> Result<bool> {
    if !app.config.is_hosted() {
        return Ok(true);
    }
    let mut change = Change::begin(app, scope, None).await?;
    if !store::mark(&mut change, format!("sms/{delivery}")).await? {
        return Ok(true);
    }
    let left = credit(&mut change).await?.balance - price;
    if left < 0 {
        return Ok(false);
    }
    if left <= LOW && store::mark(&mut change, "sms-low".into()).await? {
        let organization = orgs::current(&mut change).await?;
        let notice = Notice {
            label: Some(("SMS credit", letters::WARNING)),
            heading: "Your SMS credit is running low".into(),
            text: "When it is used up, pages still go out in every other way, but not by SMS.".into(),
            facts: vec![("Credits left", left.to_string())],
            button: ("Buy more", organization.console_url(app, "/billing")),
            footer: format!("Belfry sent this because you are an admin of {}.", organization.name),
        };
        members::tell_admins(&mut change, notice).await?;
    }
    add(&mut change, -price).await?;
    change.commit().await.map(|()| true)
}

/// Adds the pack that a Checkout Session has paid for, once however often we hear of it.
pub(super) async fn follow_checkout(app: &App, checkout: &Checkout) -> Result {
    let Some((organization, credits)) = checkout.sms_pack.filter(|_| checkout.is_paid) else { return Ok(()) };
    if app.db.read().find::<Organization>(organization).await?.is_none() {
        tracing::warn!(
            checkout = checkout.id,
            "SMS credit was paid for an organization that no longer exists"
        );
        return Ok(());
    }
    #[expect(clippy::disallowed_methods, reason = "we wrote the session's metadata, and its buyer cannot")]
    let mut change = Change::begin(app, Scope::assume(organization), None).await?;
    if store::mark(&mut change, format!("sms-pack/{}", checkout.id)).await? {
        add(&mut change, credits).await?;
        store::unmark(&mut change, "sms-low".into()).await?;
    }
    change.commit().await
}

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(get_sms_credit)).routes(routes!(buy_sms_credit))
}

#[derive(Serialize, ToSchema)]
struct SmsCredit {
    /// One credit sends one segment. Null on a self-hosted server, which does not count.
    balance: Option<i64>,
    is_low: bool,
    /// Whether packs can be bought here. `/billing/plans` has their size and price.
    is_for_sale: bool,
}

fn pack_price(app: &App) -> Option<&String> {
    app.config
        .catalogue
        .sms_pack_price
        .as_ref()
        .filter(|_| app.config.twilio.is_some() && app.stripe.is_some())
}

/// Get the SMS credit
#[utoipa::path(get, path = "/billing/sms", tag = "billing", responses((status = 200, body = SmsCredit)))]
async fn get_sms_credit(access: Access<Belong>) -> Result<Json<SmsCredit>> {
    let balance = Some(credit(&mut access.read()).await?.balance).filter(|_| access.app.config.is_hosted());
    Ok(Json(SmsCredit {
        balance,
        is_low: balance.is_some_and(|left| left <= LOW),
        is_for_sale: pack_price(&access.app).is_some(),
    }))
}

/// Open Stripe Checkout for one pack of SMS credit
#[utoipa::path(post, path = "/billing/sms/checkout", tag = "billing", responses((status = 200, body = super::routes::CheckoutLink)))]
async fn buy_sms_credit(access: Access<Manage>) -> Result<Json<super::routes::CheckoutLink>> {
    let (app, stripe) = (&access.app, super::stripe(&access.app)?);
    access.plan().feature(Feature::Channels)?;
    let price = pack_price(app).ok_or_else(|| Error {
        detail: "SMS credit cannot be bought here. Ask the operator of this server.".into(),
        ..super::not_for_sale()
    })?;
    app.limits.billing.spend(access.belonging.id)?;
    let pack = (access.belonging.id, app.config.catalogue.sms_pack.credits.into());
    let checkout_url =
        stripe.create_pack_checkout(&access.person()?.email, price, pack, &app.config.public_url).await?;
    Ok(Json(super::routes::CheckoutLink { checkout_url }))
}
