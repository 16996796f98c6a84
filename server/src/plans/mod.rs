//! What each plan allows. Domains ask here before they add anything, inside the tenant's lock, so
//! limits are exact. What exceeds a plan after a downgrade is paused, never deleted.

mod catalogue;

use std::time::Duration;

use axum::http::StatusCode;

pub use self::catalogue::{Catalogue, Feature, Limits, Offer, Plan, money};
use crate::{
    clock::{self, days},
    members, orgs, pages,
    prelude::*,
    secrets, subscribers,
};

text_enum! {
    /// What a plan allows a number of.
    pub enum Quota {
        Pages = "pages",
        ServicesPerPage = "services_per_page",
        MonitorsPerService = "monitors_per_service",
        Subscribers = "subscribers",
        Members = "members",
    }
}

impl Quota {
    pub const ALL: [Self; 5] =
        [Self::Pages, Self::ServicesPerPage, Self::MonitorsPerService, Self::Subscribers, Self::Members];

    pub fn of(self, limits: &Limits) -> Option<i64> {
        let limit = match self {
            Self::Pages => limits.pages,
            Self::ServicesPerPage => limits.services_per_page,
            Self::MonitorsPerService => limits.monitors_per_service,
            Self::Subscribers => limits.subscribers,
            Self::Members => limits.members,
        };
        limit.map(i64::from)
    }

    /// `5 services per page`, or `Unlimited members`.
    pub fn spell(self, limits: &Limits) -> String {
        let (noun, per) = match self {
            Self::Pages => ("status page", ""),
            Self::ServicesPerPage => ("service", " per page"),
            Self::MonitorsPerService => ("monitor", " per service"),
            Self::Subscribers => ("subscriber", ""),
            Self::Members => ("member", ""),
        };
        match self.of(limits) {
            Some(1) => format!("1 {noun}{per}"),
            Some(count) => format!("{count} {noun}s{per}"),
            None => format!("Unlimited {noun}s"),
        }
    }
}

impl Feature {
    pub fn label(self) -> &'static str {
        match self {
            Self::CustomDomain => "custom domains",
            Self::Branding => "branding and custom CSS",
            Self::SlaBadge => "the SLA badge",
            Self::Channels => "webhook and chat channels",
            Self::OnCall => "on-call schedules",
            Self::ApiKeys => "API keys",
            Self::PasswordPages => "password-protected and members-only pages",
            Self::PrivateProbes => "private probes",
        }
    }
}

/// What a `plan_limit` problem adds.
#[derive(Debug)]
pub struct Exceeded {
    pub limit: &'static str,
    pub required_plan: Option<String>,
}

/// One organization's plan, among those that it could have instead.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    catalogue: &'a Catalogue,
    pub plan: &'a Plan,
}

impl<'a> Allowance<'a> {
    pub fn new(app: &'a App, plan: &str) -> Self {
        let catalogue = &app.config.catalogue;
        Self { catalogue, plan: catalogue.plan(plan) }
    }

    /// Refuses one more when `used` are there already.
    pub fn room(self, quota: Quota, used: i64) -> Result {
        let has_room = |limits: &Limits| quota.of(limits).is_none_or(|limit| used < limit);
        self.require(quota.as_str(), has_room, || format!("allows {}", quota.spell(&self.plan.limits)))
    }

    pub fn feature(self, feature: Feature) -> Result {
        let lack = || format!("does not include {}", feature.label());
        self.require(feature.as_str(), |limits| limits.features.contains(&feature), lack)
    }

    pub fn has(self, feature: Feature) -> bool {
        self.plan.limits.features.contains(&feature)
    }

    pub fn interval(self, seconds: i64) -> Result {
        let shortest = || {
            format!("checks at most every {}", clock::spell(Duration::from_secs(self.min_interval() as u64)))
        };
        self.require("min_interval_seconds", |limits| seconds >= limits.min_interval_seconds.into(), shortest)
    }

    pub fn min_interval(self) -> i64 {
        self.plan.limits.min_interval_seconds.into()
    }

    pub fn limit(self, quota: Quota) -> Option<i64> {
        quota.of(&self.plan.limits)
    }

    /// Incidents resolved before this are not shown.
    pub fn history_start(self, now: Time) -> Time {
        self.plan.limits.history_days.map_or(Time(0), |count| now - days(count.into()))
    }

    /// Why the item in place `rank`, counted from 0, is paused, if it is.
    pub fn pause_reason(self, quota: Quota, rank: usize) -> Option<String> {
        let limit = self.limit(quota).filter(|limit| rank as i64 >= *limit)?;
        self.room(quota, limit).err().map(|refusal| refusal.detail)
    }

    /// Refuses to add to, or act as, something that the plan has paused.
    pub fn refuse_paused(self, quota: Quota, reason: Option<&String>) -> Result {
        let Some(reason) = reason else { return Ok(()) };
        let refusal = self
            .room(quota, self.limit(quota).unwrap_or_default())
            .err()
            .and_then(|refusal| refusal.exceeded);
        Err(plan_limit(reason.clone(), quota.as_str(), refusal.and_then(|exceeded| exceeded.required_plan)))
    }

    fn require(
        self,
        limit: &'static str,
        allows: impl Fn(&Limits) -> bool,
        rule: impl Fn() -> String,
    ) -> Result {
        if allows(&self.plan.limits) {
            return Ok(());
        }
        let mut higher = self.catalogue.plans.iter().skip_while(|plan| plan.id != self.plan.id);
        let lifting = higher.find(|plan| allows(&plan.limits));
        let offer =
            lifting.map_or(String::new(), |plan| format!(" Upgrade to {} to lift this limit.", plan.name));
        Err(plan_limit(
            format!("The {} plan {}.{offer}", self.plan.name, rule()),
            limit,
            lifting.map(|plan| plan.id.clone()),
        ))
    }

    /// Changes whenever what should be paused does.
    pub fn fingerprint(self) -> String {
        secrets::fingerprint(serde_json::json!([self.plan.name, self.plan.limits]).to_string())
    }
}

fn plan_limit(detail: String, limit: &'static str, required_plan: Option<String>) -> Error {
    Error {
        exceeded: Some(Box::new(Exceeded { limit, required_plan })),
        ..Error::new(StatusCode::FORBIDDEN, "plan_limit", detail)
    }
}

/// Puts the organization on `plan`, and pauses or resumes whatever that takes.
pub async fn switch(change: &mut Change, plan: &str) -> Result {
    let mut organization = orgs::current(change).await?;
    let fingerprint = Allowance::new(&change.app, plan).fingerprint();
    if (plan, &fingerprint) == (&organization.plan, &organization.limits_applied) {
        return Ok(());
    }
    (organization.plan, organization.limits_applied) = (plan.into(), fingerprint);
    change.shared().save(&organization).await?;
    change.plan_id = plan.into();
    pages::apply_plan(change).await?;
    subscribers::apply_plan(change).await?;
    members::apply_plan(change).await?;
    change.withdraw_pages();
    change.announce("changed", &organization).await
}

/// After a page, service or monitor has left its place, lets a paused one take it.
pub async fn rebalance(change: &mut Change) -> Result {
    let is_limited = [Quota::Pages, Quota::ServicesPerPage, Quota::MonitorsPerService]
        .iter()
        .any(|quota| change.plan().limit(*quota).is_some());
    if is_limited { pages::apply_plan(change).await } else { Ok(()) }
}

/// Applies the limits again wherever the operator has changed the mode or the catalogue under them.
pub async fn follow_catalogue(app: &App) -> Result {
    for organization in orgs::all(&mut app.db.read()).await? {
        if organization.limits_applied != Allowance::new(app, &organization.plan).fingerprint() {
            #[expect(clippy::disallowed_methods, reason = "the engine visits every organization")]
            let mut change = Change::begin(app, Scope::assume(organization.id), None).await?;
            let plan = change.plan_id.clone();
            switch(&mut change, &plan).await?;
            change.commit().await?;
        }
    }
    Ok(())
}
