//! A subscription as the API shows it, and what the organization uses of its plan.

use super::{Account, BillingStatus, store};
use crate::{
    invitations, members, monitors, pages,
    plans::{Limits, Quota},
    prelude::*,
    services, subscribers,
};

#[derive(PartialEq, Serialize, ToSchema)]
#[schema(as = BillingStanding)]
pub struct Standing {
    #[serde(skip)]
    organization: OrganizationId,
    /// The plan in force.
    plan: String,
    status: BillingStatus,
    /// What the latest subscription is or was for, such as `pro_monthly`.
    plan_id: Option<String>,
    /// Checkout is complete, and the plan starts when the bank confirms the payment.
    payment_pending: bool,
    next_billing_date: Option<Time>,
    ends_at: Option<Time>,
    /// Set from a failed payment until it is made good.
    grace_ends_at: Option<Time>,
}

impl Standing {
    pub(super) fn of(app: &App, account: &Account) -> Self {
        let catalogue = &app.config.catalogue;
        let offer = account
            .plan_id
            .as_deref()
            .filter(|_| account.status.is_in_force())
            .and_then(|id| catalogue.offer(id));
        Self {
            organization: account.id,
            plan: offer.map_or(catalogue.free(), |offer| &offer.plan).id.clone(),
            status: account.status,
            plan_id: account.plan_id.clone(),
            payment_pending: account.is_pending,
            next_billing_date: account.next_billing_date,
            ends_at: account.ends_at,
            grace_ends_at: account.grace_ends_at,
        }
    }
}

impl Subject for Standing {
    const KIND: &str = "billing";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.organization.0, self.plan_id.as_deref().unwrap_or(&self.plan))
    }
}

#[derive(Serialize, ToSchema)]
pub struct Subscription {
    #[serde(flatten)]
    standing: Standing,
    plan_name: String,
    limits: Limits,
    usage: Usage,
    /// Whether Stripe's portal has anything to show.
    has_customer: bool,
    /// The plans whose set-up fee is not charged again.
    setup_fees_paid: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct Usage {
    pages: Meter,
    /// On the fullest page.
    services_per_page: Meter,
    /// On the fullest service.
    monitors_per_service: Meter,
    /// Confirmed or not.
    subscribers: Meter,
    /// With open invitations.
    members: Meter,
}

#[derive(Serialize, ToSchema)]
struct Meter {
    used: i64,
    /// Null is no limit.
    limit: Option<i64>,
}

pub async fn subscription(app: &App, scope: Scope) -> Result<Subscription> {
    let (db, now) = (&mut app.db.snapshot().await?.scoped(scope), app.now());
    let account = if app.config.is_hosted() {
        store::account(db, now).await?
    } else {
        Account::new(scope.organization(), now)
    };
    let standing = Standing::of(app, &account);
    let plan = app.config.catalogue.plan(&standing.plan);
    let meter = |quota: Quota, used| Meter { used, limit: quota.of(&plan.limits) };
    let usage = Usage {
        pages: meter(Quota::Pages, pages::all(db).await?.len() as i64),
        services_per_page: meter(
            Quota::ServicesPerPage,
            db.largest_group::<services::Service>("status_page_id").await?,
        ),
        monitors_per_service: meter(
            Quota::MonitorsPerService,
            db.largest_group::<monitors::Monitor>("service_id").await?,
        ),
        subscribers: meter(Quota::Subscribers, subscribers::count(db).await?),
        members: meter(
            Quota::Members,
            members::all(db).await?.len() as i64 + invitations::count_pending(db, now).await?,
        ),
    };
    let mut setup_fees_paid = Vec::new();
    for plan in app.config.catalogue.plans.iter().filter(|plan| plan.setup_fee_cents.is_some()) {
        setup_fees_paid
            .extend(store::is_marked(db, &super::sync::setup_mark(plan)).await?.then(|| plan.id.clone()));
    }
    let has_customer = !store::customers(db).await?.is_empty();
    Ok(Subscription {
        standing,
        plan_name: plan.name.clone(),
        limits: plan.limits.clone(),
        usage,
        has_customer,
        setup_fees_paid,
    })
}
