//! `/admin/subscriptions`: the business, for whoever runs the server.

use std::collections::BTreeMap;

use super::{Account, BillingStatus, store, view::Standing};
use crate::{
    http::{Operator, handler::*},
    orgs::Organization,
};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_subscriptions))
}

#[derive(Serialize, ToSchema)]
struct SubscriptionReport {
    items: Vec<SubscriptionRow>,
    next_cursor: Option<String>,
    /// Of all subscriptions, by status.
    counts: BTreeMap<&'static str, i64>,
    /// Monthly recurring revenue of active and past-due subscriptions, before discounts and tax.
    mrr_cents: i64,
    currency: String,
}

#[derive(Serialize, ToSchema)]
struct SubscriptionRow {
    organization_id: OrganizationId,
    organization_name: String,
    organization_slug: String,
    #[serde(flatten)]
    standing: Standing,
    /// Its price, with a yearly one divided by twelve.
    monthly_cents: i64,
    cancel_reason: Option<String>,
    stripe_customer_id: Option<String>,
    stripe_subscription_id: Option<String>,
}

/// List every organization's subscription, with monthly recurring revenue
///
/// For the server's operator only: see `belfry admin operator`.
#[utoipa::path(get, path = "/admin/subscriptions", tag = "admin", params(Paging), responses((status = 200, body = SubscriptionReport)))]
async fn list_subscriptions(
    State(app): State<App>,
    _: Operator,
    Query(paging): Query<Paging>,
) -> Result<Json<SubscriptionReport>> {
    let mut db = app.db.snapshot().await?;
    let accounts: List<Across<Account>> =
        paging.newest_first(&mut db, Across::<Account>::matching(store::subscribed())).await?;
    let organizations: Vec<Organization> =
        db.all_in("id", &Vec::from_iter(accounts.items.iter().map(|account| account.row.id))).await?;
    let row = |Across { row: account, .. }: Across<Account>| {
        let organization = organizations.iter().find(|organization| organization.id == account.id)?;
        Some(SubscriptionRow {
            organization_id: account.id,
            organization_name: organization.name.clone(),
            organization_slug: organization.slug.clone(),
            standing: Standing::of(&app, &account),
            monthly_cents: account.monthly_cents,
            cancel_reason: account.cancel_reason,
            stripe_customer_id: account.customer_id,
            stripe_subscription_id: account.subscription_id,
        })
    };
    let (mut counts, mut mrr_cents) = (BTreeMap::new(), 0);
    for (status, cents, count) in store::census(&mut db).await? {
        *counts.entry(status.as_str()).or_default() += count;
        if matches!(status, BillingStatus::Active | BillingStatus::PastDue) {
            mrr_cents += cents * count;
        }
    }
    let (items, currency) =
        (accounts.items.into_iter().filter_map(row).collect(), app.config.catalogue.currency.clone());
    Ok(Json(SubscriptionReport { items, next_cursor: accounts.next_cursor, counts, mrr_cents, currency }))
}
