//! Each service's status over time, stored as spans, and the uptime that follows from them.

mod store;
mod tally;

use std::{collections::HashMap, ops::RangeInclusive};

use jiff::{ToSpan, civil::Date, tz::TimeZone};
use uuid::Uuid;

use self::{
    store::{Gap, Span},
    tally::{Layer, Stretch, Tally},
};
use crate::{
    clock, monitors,
    prelude::*,
    services::{Service, ServiceStatus},
};

#[derive(Serialize, ToSchema)]
pub struct Uptime {
    #[schema(value_type = String, format = Date)]
    pub from: Date,
    #[schema(value_type = String, format = Date)]
    pub to: Date,
    pub time_zone: String,
    /// To three decimals, and 100 only with no downtime at all. Null without data.
    pub uptime_percent: Option<f64>,
    pub days: Vec<UptimeDay>,
}

#[derive(Serialize, ToSchema)]
pub struct UptimeDay {
    #[schema(value_type = String, format = Date)]
    pub date: Date,
    pub uptime_percent: Option<f64>,
    /// A major outage counts fully, a partial one 0.3.
    pub downtime_seconds: i64,
    /// The worst status of the day.
    pub status: ServiceStatus,
}

/// Records that monitoring has found `status` since `since`. No data is the absence of a span.
pub async fn measure(
    db: &mut Tenant,
    service_id: ServiceId,
    status: ServiceStatus,
    mut since: Time,
) -> Result {
    if let Some(mut last) = store::last_measured(db, service_id).await? {
        // Spans never overlap or run backwards, whatever the clock does.
        since = since.max(last.ended_at.unwrap_or(last.started_at));
        if last.ended_at.is_none() {
            if last.status == status {
                return Ok(());
            }
            last.ended_at = Some(since);
            db.save(&last).await?;
        }
    }
    if status == ServiceStatus::NoData {
        return Ok(());
    }
    db.insert(&Span {
        id: Uuid::now_v7(),
        service_id,
        incident_id: None,
        status,
        started_at: since,
        ended_at: None,
    })
    .await
}

/// The status that an incident gives its services by hand.
#[derive(PartialEq)]
pub struct Declaration {
    pub services: Vec<ServiceId>,
    pub status: Option<ServiceStatus>,
    pub started_at: Time,
    pub ended_at: Option<Time>,
}

/// Brings an incident's spans in line with what it now declares. A change to a running incident
/// applies from now on; a change to its times, or to an incident that is over, corrects the record.
pub async fn declare(
    db: &mut Tenant,
    incident: IncidentId,
    before: Option<&Declaration>,
    after: &Declaration,
    now: Time,
) -> Result {
    let is_correction = before.is_none_or(|before| {
        before.started_at != after.started_at || before.ended_at.is_some() && after.ended_at.is_some()
    });
    if is_correction {
        store::delete_declared(db, incident).await?;
    }
    let mut spans = store::declared(db, incident).await?;
    for span in &mut spans {
        let holds = after.status == Some(span.status) && after.services.contains(&span.service_id);
        let end = if holds || span.ended_at.is_some() {
            after.ended_at
        } else {
            Some(after.ended_at.unwrap_or(now))
        };
        if let Some(end) = end.filter(|end| span.ended_at.is_none_or(|ended| *end < ended)) {
            span.ended_at = Some(end.max(span.started_at));
            db.save(span).await?;
        }
    }
    let Some(status) = after.status else { return Ok(()) };
    for &service_id in &after.services {
        let own = || spans.iter().filter(|span| span.service_id == service_id);
        let started_at = if own().next().is_none() && (is_correction || after.ended_at.is_some()) {
            after.started_at
        } else if after.ended_at.is_none() && own().all(|span| span.ended_at.is_some()) {
            now
        } else {
            continue;
        };
        let span = Span {
            id: Uuid::now_v7(),
            service_id,
            incident_id: Some(incident),
            status,
            started_at,
            ended_at: after.ended_at,
        };
        db.insert(&span).await?;
    }
    Ok(())
}

/// A service's status now: the worst that open incidents declare, or else what is measured.
pub async fn current(db: &mut Tenant, service: ServiceId) -> Result<ServiceStatus> {
    let open = store::open(db, service).await?;
    Ok(open
        .iter()
        .map(|span| (span.incident_id.is_some(), span.status))
        .max()
        .map_or(ServiceStatus::NoData, |(_, status)| status))
}

/// Notes that nobody ran a shard's checks for a while. That time is left out of uptime.
pub async fn note_gap(db: &mut Conn, shard: i64, started_at: Time, ended_at: Time) -> Result {
    db.insert(&Gap { shard, started_at, ended_at }).await
}

/// The uptime of each of `services`, in their order, over whole days of `zone`.
pub async fn report(
    db: &mut Tenant,
    services: &[Service],
    dates: RangeInclusive<Date>,
    zone: &TimeZone,
    now: Time,
) -> Result<Vec<Uptime>> {
    let (from, to) = dates.into_inner();
    let dates: Vec<_> = from.series(1.day()).take((to - from).get_days() as usize + 2).collect();
    let midnights = dates.iter().map(|date| clock::midnight(*date, zone)).collect::<Result<Vec<_>, _>>()?;
    let (start, end) = (midnights[0], midnights[midnights.len() - 1]);

    let mut spans: HashMap<ServiceId, Vec<Stretch>> = HashMap::new();
    for span in
        store::overlapping(db, &services.iter().map(|service| service.id).collect::<Vec<_>>(), start, end)
            .await?
    {
        let layer = if span.incident_id.is_some() {
            Layer::Declared(span.status)
        } else {
            Layer::Measured(span.status)
        };
        spans.entry(span.service_id).or_default().push(Stretch {
            layer,
            start: span.started_at,
            end: span.ended_at.unwrap_or(now),
        });
    }
    let gaps = store::gaps(
        db.shared(),
        services.iter().map(|service| monitors::shard_of(service.id)).collect(),
        start,
        end,
    )
    .await?;

    let report = |service: &Service| {
        let mut stretches = spans.remove(&service.id).unwrap_or_default();
        let own_gaps = gaps.iter().filter(|gap| gap.shard == monitors::shard_of(service.id));
        stretches.extend(own_gaps.map(|gap| Stretch {
            layer: Layer::Unwatched,
            start: gap.started_at,
            end: gap.ended_at,
        }));
        let days = tally::by_day(&stretches, &midnights, service.created_at, now);
        let day = |(date, day): (&Date, &Tally)| UptimeDay {
            date: *date,
            uptime_percent: day.percent(),
            downtime_seconds: day.downtime_seconds(),
            status: day.worst,
        };
        Uptime {
            from,
            to,
            time_zone: zone.iana_name().unwrap_or("UTC").to_owned(),
            uptime_percent: days.iter().copied().fold(Tally::EMPTY, Tally::plus).percent(),
            days: dates.iter().zip(&days).map(day).collect(),
        }
    };
    Ok(services.iter().map(report).collect())
}
