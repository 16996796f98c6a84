//! A page's uptime over any days against its target, and how quickly its incidents were handled.

mod routes;

use std::ops::RangeInclusive;

use jiff::{ToSpan, civil::Date};

pub use self::routes::routes;
use crate::{
    clock,
    incidents::{self, Incident, Severity},
    pages::Page,
    prelude::*,
    services,
    uptime::{self, Tally},
};

const INCIDENT_LIMIT: u64 = 50_000;

#[derive(Serialize, ToSchema)]
pub struct UptimeReport {
    status_page_id: PageId,
    #[schema(value_type = String, format = Date)]
    from: Date,
    #[schema(value_type = String, format = Date)]
    to: Date,
    time_zone: String,
    sla_target: Option<f64>,
    /// All the services together: their time is added up, and each incident counts once.
    total: ReportFigures,
    services: Vec<ServiceReport>,
    /// Those that started within the days, staff-only ones too, oldest first.
    incidents: Vec<IncidentReport>,
}

#[derive(Serialize, ToSchema)]
struct ServiceReport {
    service_id: ServiceId,
    name: String,
    #[serde(flatten)]
    figures: ReportFigures,
}

#[derive(Serialize, ToSchema)]
struct ReportFigures {
    uptime_percent: Option<f64>,
    downtime_seconds: i64,
    /// What the target allows for the time that has data.
    allowed_downtime_seconds: Option<i64>,
    /// Null without a target or without data.
    meets_target: Option<bool>,
    incident_count: usize,
    /// Means over the incidents that were acknowledged, and that were resolved.
    mean_seconds_to_acknowledge: Option<u64>,
    mean_seconds_to_resolve: Option<u64>,
}

#[derive(Serialize, ToSchema)]
struct IncidentReport {
    id: IncidentId,
    title: String,
    severity: Severity,
    is_public: bool,
    service_ids: Vec<ServiceId>,
    started_at: Time,
    /// From its start.
    seconds_to_acknowledge: Option<u64>,
    seconds_to_resolve: Option<u64>,
}

impl IncidentReport {
    fn new((incident, service_ids): (Incident, Vec<ServiceId>)) -> Self {
        let Incident {
            id, title, severity, is_public, started_at, first_acknowledged_at, resolved_at, ..
        } = incident;
        let after_start = |time: Time| time.since(started_at).as_secs();
        Self {
            id,
            title,
            severity,
            is_public,
            service_ids,
            started_at,
            seconds_to_acknowledge: first_acknowledged_at.map(after_start),
            seconds_to_resolve: resolved_at.map(after_start),
        }
    }
}

fn figures(tally: Tally, target: Option<f64>, incidents: Vec<&IncidentReport>) -> ReportFigures {
    let mean = |pick: fn(&&IncidentReport) -> Option<u64>| {
        let seconds: Vec<_> = incidents.iter().filter_map(pick).collect();
        seconds.iter().sum::<u64>().checked_div(seconds.len() as u64)
    };
    ReportFigures {
        uptime_percent: tally.percent(),
        downtime_seconds: tally.downtime_seconds(),
        allowed_downtime_seconds: target
            .map(|target| (tally.known_seconds() as f64 * (100.0 - target) / 100.0).round() as i64),
        meets_target: tally.percent().zip(target).map(|(percent, target)| percent >= target),
        incident_count: incidents.len(),
        mean_seconds_to_acknowledge: mean(|incident| incident.seconds_to_acknowledge),
        mean_seconds_to_resolve: mean(|incident| incident.seconds_to_resolve),
    }
}

async fn report(
    db: &mut Tenant,
    page: &Page,
    days: RangeInclusive<Date>,
    history_start: Time,
    now: Time,
) -> Result<UptimeReport> {
    let (zone, (from, to), target) =
        (clock::zone(&page.time_zone), days.clone().into_inner(), page.sla_target);
    let services = services::on_page(db, page.id).await?;
    let uptimes = uptime::report(db, &services, days, &zone, now).await?;

    let started = clock::midnight(from, &zone)?..clock::midnight(to.saturating_add(1.day()), &zone)?;
    let within = started.start.max(history_start)..started.end;
    let on_page = incidents::overlapping(db, Some(page.id), within.clone(), INCIDENT_LIMIT).await?;
    let on_page: std::collections::HashSet<_> = on_page.iter().map(|(incident, _)| incident.id).collect();
    let mut found = incidents::overlapping(db, None, within, INCIDENT_LIMIT).await?;
    found.retain(|(incident, own)| {
        started.contains(&incident.started_at)
            && (on_page.contains(&incident.id) || services.iter().any(|service| own.contains(&service.id)))
    });
    let incidents: Vec<_> = found.into_iter().map(IncidentReport::new).collect();

    let whole = uptimes.iter().map(|uptime| uptime.total).fold(Tally::EMPTY, Tally::plus);
    let services = services.into_iter().zip(uptimes).map(|(service, uptime)| {
        let own = incidents.iter().filter(|incident| incident.service_ids.contains(&service.id));
        ServiceReport {
            service_id: service.id,
            figures: figures(uptime.total, target, own.collect()),
            name: service.name,
        }
    });
    Ok(UptimeReport {
        status_page_id: page.id,
        from,
        to,
        time_zone: page.time_zone.clone(),
        sla_target: target,
        total: figures(whole, target, incidents.iter().collect()),
        services: services.collect(),
        incidents,
    })
}
