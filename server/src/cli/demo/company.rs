//! The demo's sample company and its last 90 days.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{
    accounts::{self, User},
    checks::{CheckResult, CheckStatus},
    clock::{MINUTE, ManualClock, days},
    incidents,
    maintenance::{self, NewMaintenance},
    members,
    monitors::{self, Assignment},
    outbox, pages, policies,
    prelude::*,
    schedules,
    services::{self, NewService},
    subscribers,
};

pub struct SampleService {
    pub name: &'static str,
    pub path: &'static str,
    group: &'static str,
    description: &'static str,
}

pub const SERVICES: [SampleService; 6] = [
    SampleService { name: "Website", path: "website", group: "Storefront", description: "" },
    SampleService {
        name: "Checkout",
        path: "checkout",
        group: "Storefront",
        description: "Carts, payments and receipts",
    },
    SampleService { name: "Search", path: "search", group: "Storefront", description: "" },
    SampleService {
        name: "REST API",
        path: "api",
        group: "Developers",
        description: "Orders, products and inventory",
    },
    SampleService { name: "Webhooks", path: "webhooks", group: "Developers", description: "" },
    SampleService { name: "Documentation", path: "docs", group: "Developers", description: "" },
];

pub const BROKEN_AT_START: &str = "webhooks";

/// Days ago, service, minutes, the status set by hand (none for an outage that a monitor finds), and the cause.
const TROUBLE: [(u64, &str, u32, Option<&str>, &str); 9] = [
    (81, "api", 14, None, "A deploy exhausted the database's connections. We are rolling it back."),
    (
        66,
        "search",
        190,
        Some("degraded_performance"),
        "An index is being rebuilt, so searches take longer than usual.",
    ),
    (52, "website", 6, None, "One load balancer is dropping requests. We are taking it out of service."),
    (
        44,
        "checkout",
        48,
        Some("partial_outage"),
        "Our payment provider is declining some cards. We are moving to our second provider.",
    ),
    (31, "docs", 35, None, "A certificate was not renewed in time. A new one is being issued."),
    (23, "webhooks", 125, Some("degraded_performance"), "A backlog is delaying deliveries. Nothing is lost."),
    (9, "api", 22, None, "A cache node failed. We are replacing it."),
    (
        5,
        "search",
        41,
        Some("partial_outage"),
        "One search cluster is rejecting queries. We are moving its traffic.",
    ),
    (2, "checkout", 9, None, "A configuration change broke the cart service. We are reverting it."),
];

fn input<T: DeserializeOwned>(value: Value) -> Result<T> {
    Ok(serde_json::from_value(value)?)
}

struct Company<'a> {
    app: &'a App,
    clock: &'a ManualClock,
    owner: User,
    scope: Scope,
}

/// Lives from the clock's time until `now`, and returns the organization's slug.
pub async fn create(
    app: &App,
    clock: &ManualClock,
    now: Time,
    (email, password): (&str, &str),
    target: &str,
) -> Result<String> {
    let form = json!({ "email": email, "password": password, "org_name": "Example Shop", "display_name": "Demo user" });
    let owner = accounts::register(app, input(form)?).await?;
    let belonging = members::belongings(&mut app.db.read(), owner.id).await?.remove(0);
    let company = Company { app, clock, owner, scope: belonging.scope };

    let mut watched = Vec::new();
    for sample in &SERVICES {
        let (service, monitor) = company.add_service(sample, target).await?;
        company.observe(&monitor, CheckStatus::Up).await?;
        watched.push((sample, service, monitor));
    }
    for (days_ago, path, minutes, by_hand, cause) in TROUBLE {
        let Some((sample, service, monitor)) = watched.iter().find(|(sample, ..)| sample.path == path) else {
            continue;
        };
        clock.set(now - days(days_ago) - MINUTE * minutes * 7);
        company.forget_timers().await?;
        let incident = match by_hand {
            Some(status) => company.declare(sample, *service, status).await?,
            None => company.suffer(monitor).await?,
        };
        company.explain(incident, "identified", cause).await?;
        clock.advance(MINUTE * (minutes - 3));
        match by_hand {
            Some(_) => {
                company
                    .explain(
                        incident,
                        "resolved",
                        "Everything is back to normal. We are sorry for the trouble.",
                    )
                    .await?
            }
            None => company.observe(monitor, CheckStatus::Up).await?,
        }
    }

    company.live_a_day(now, watched.iter().map(|(.., monitor)| monitor)).await?;
    clock.set(now);
    company.forget_timers().await?;
    let mut change = company.change().await?;
    let layer =
        json!({ "member_ids": [belonging.member_id], "rotation": "weekly", "starts_at": "2026-01-05T09:00" });
    let schedule =
        schedules::create(&mut change, input(json!({ "name": "Primary", "layers": [layer] }))?).await?;
    let steps = json!([{ "schedule_ids": [schedule.schedule.id], "delay_minutes": 10 }]);
    let policy =
        policies::create(&mut change, input(json!({ "name": "Shop", "steps": steps, "repeat_count": 1 }))?)
            .await?;
    for (_, service, _) in &watched {
        services::update(&mut change, *service, input(json!({ "escalation_policy_id": policy.id }))?).await?;
    }
    let sunday = now.zoned(&jiff::tz::TimeZone::UTC).date().nth_weekday(1, jiff::civil::Weekday::Sunday)?;
    let window = json!({
        "title": "Database upgrade",
        "body": "Checkout will be **read-only** for up to ten minutes. Orders in progress are kept.",
        "service_ids": [watched[1].1],
        "starts_at": format!("{sunday}T03:00"),
        "ends_at": format!("{sunday}T04:00"),
    });
    maintenance::create(&mut change, input::<NewMaintenance>(window)?.into()).await?;
    let page = pages::default(&mut change).await?.id;
    for name in ["billing", "ops", "support"] {
        let added = subscribers::create(
            &mut change,
            input(json!({ "email": format!("{name}@example.com"), "status_page_id": page }))?,
        )
        .await?;
        subscribers::confirm(&mut change, added.subscriber.id).await?;
    }
    // Nobody needs to be told about the past.
    change.shared().delete_where::<outbox::Delivery>(true.into()).await?;
    change.commit().await?;
    Ok(belonging.slug)
}

impl Company<'_> {
    async fn change(&self) -> Result<Change> {
        Change::begin(self.app, self.scope, Some(self.owner.actor())).await
    }

    /// No engine rings them in the past, and nobody is to be paged for it.
    async fn forget_timers(&self) -> Result {
        let mut change = self.change().await?;
        change.delete_where::<crate::timers::Timer>(true.into()).await?;
        change.commit().await
    }

    async fn add_service(&self, sample: &SampleService, target: &str) -> Result<(ServiceId, Assignment)> {
        let mut change = self.change().await?;
        let new: NewService = input(
            json!({ "name": sample.name, "group_name": sample.group, "description": sample.description, "show_response_time": sample.path == "api" }),
        )?;
        let service = services::create(&mut change, new.into()).await?;
        let new = json!({
            "service_id": service.id,
            "name": format!("{} health", sample.name),
            "url": format!("{target}/{}", sample.path),
            "interval_seconds": 2,
            "keyword": "ok",
        });
        let monitor = monitors::create(&mut change, input(new)?).await?;
        change.commit().await?;
        Ok((service.id, monitors::assignments(self.app, &[monitor.id], None).await?.remove(0)))
    }

    async fn observe(&self, monitor: &Assignment, status: CheckStatus) -> Result {
        let is_down = status == CheckStatus::Down;
        let words = is_down.then(|| "HTTP 503 Service Unavailable, expected 2xx".into());
        let result = CheckResult {
            status_code: Some(if is_down { 503 } else { 200 }),
            ..CheckResult::new(status, words, Duration::from_millis(2), self.app.now())
        };
        monitors::record(self.app, vec![monitor.report(result.into())]).await
    }

    /// Passing checks for the last day, slower in its busy hours.
    async fn live_a_day(&self, now: Time, monitors: impl Iterator<Item = &Assignment>) -> Result {
        self.clock.set(now);
        let mut reports = Vec::new();
        for (index, monitor) in (1..).zip(monitors) {
            reports.extend((1..=288).rev().map(|ago: u32| {
                let load = (f64::from(ago) / 46.0 + f64::from(index)).sin() + 2.0;
                let response_time_ms = (load * 40.0) as i64 + i64::from(ago * ago * index % 23);
                let result = CheckResult::new(CheckStatus::Up, None, Duration::ZERO, now - MINUTE * 5 * ago);
                monitor.report(CheckResult { status_code: Some(200), response_time_ms, ..result }.into())
            }));
        }
        monitors::record(self.app, reports).await
    }

    async fn suffer(&self, monitor: &Assignment) -> Result<IncidentId> {
        for _ in 0..monitor.job.failure_threshold {
            self.observe(monitor, CheckStatus::Down).await?;
            self.clock.advance(monitor.job.interval);
        }
        Ok(incidents::open(&mut self.app.db.read().scoped(self.scope), None).await?.remove(0).id)
    }

    async fn declare(&self, sample: &SampleService, service: ServiceId, status: &str) -> Result<IncidentId> {
        let (problem, severity) =
            if status == "partial_outage" { ("Errors in", "major") } else { ("Delays in", "minor") };
        let new = json!({ "title": format!("{problem} {}", sample.name), "severity": severity, "service_ids": [service], "service_status": status });
        let mut change = self.change().await?;
        let view = incidents::create(&mut change, input(new)?).await?;
        change.commit().await?;
        Ok(view.incident.id)
    }

    async fn explain(&self, incident: IncidentId, status: &str, body: &str) -> Result {
        self.clock.advance(MINUTE * 3);
        let mut change = self.change().await?;
        incidents::acknowledge(&mut change, incident).await?;
        incidents::post_update(&mut change, incident, input(json!({ "status": status, "body": body }))?)
            .await?;
        change.commit().await
    }
}
