//! Each service's status over time, stored as spans, and the uptime that follows from them.

mod store;
mod tally;

use std::{collections::HashMap, ops::RangeInclusive};

use jiff::{ToSpan, civil::Date, tz::TimeZone};
use uuid::Uuid;

pub use self::tally::Tally;
use self::{
    store::{Gap, Span},
    tally::{Layer, Stretch},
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
    #[serde(skip)]
    pub total: Tally,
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
        maintenance_id: None,
        status,
        started_at: since,
        ended_at: None,
    })
    .await
}

/// A service's status from one time until the next that is given.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PastStatus {
    from: Time,
    status: ServiceStatus,
}

/// Records what another system measured before a service was created here, at `until`.
pub async fn record_past(
    db: &mut Tenant,
    service_id: ServiceId,
    mut past: Vec<PastStatus>,
    until: Time,
) -> Result {
    past.sort_by_key(|point| point.from);
    let ends = past.iter().skip(1).map(|next| next.from.min(until)).chain([until]);
    let known = past
        .iter()
        .zip(ends)
        .filter(|(point, end)| point.status != ServiceStatus::NoData && point.from < *end);
    let spans = known.map(|(point, end)| Span {
        id: Uuid::now_v7(),
        service_id,
        incident_id: None,
        maintenance_id: None,
        status: point.status,
        started_at: point.from,
        ended_at: Some(end),
    });
    db.insert_all(&Vec::from_iter(spans)).await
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
            maintenance_id: None,
            status,
            started_at,
            ended_at: after.ended_at,
        };
        db.insert(&span).await?;
    }
    Ok(())
}

pub async fn begin_maintenance(
    db: &mut Tenant,
    id: MaintenanceId,
    services: &[ServiceId],
    started_at: Time,
) -> Result {
    let span = |&service_id| Span {
        id: Uuid::now_v7(),
        service_id,
        incident_id: None,
        maintenance_id: Some(id),
        status: ServiceStatus::UnderMaintenance,
        started_at,
        ended_at: None,
    };
    db.insert_all(&Vec::from_iter(services.iter().map(span))).await
}

/// Returns the services that were under it.
pub async fn end_maintenance(db: &mut Tenant, id: MaintenanceId, at: Time) -> Result<Vec<ServiceId>> {
    let mut spans = store::open_for_maintenance(db, id).await?;
    for span in &mut spans {
        span.ended_at = Some(at.max(span.started_at));
        db.save(span).await?;
    }
    Ok(spans.iter().map(|span| span.service_id).collect())
}

pub async fn is_in_maintenance(db: &mut Tenant, service: ServiceId) -> Result<bool> {
    Ok(store::open(db, service).await?.iter().any(|span| span.layer() == Layer::Maintenance))
}

/// A service's status now: the worst that open incidents declare, or else maintenance, or else what is measured.
pub async fn current(db: &mut Tenant, service: ServiceId) -> Result<ServiceStatus> {
    let open = store::open(db, service).await?;
    Ok(open.iter().max_by_key(|span| span.layer()).map_or(ServiceStatus::NoData, |span| span.status))
}

/// Notes that nobody ran a shard's checks for a while. That time is left out of uptime.
pub async fn note_gap(db: &mut Conn, shard: i64, started_at: Time, ended_at: Time) -> Result {
    db.insert(&Gap { shard, started_at, ended_at }).await
}

/// Any shard will do: while one node runs, none is left alone for that long.
pub async fn end_of_last_gap(db: &mut Conn) -> Result<Option<Time>> {
    Ok(store::last_gap(db, 0).await?.map(|gap| gap.ended_at))
}

/// The days that a request asks for. It defaults to the `usual` number of them, up to today.
pub fn days_between(
    from: Option<Date>,
    to: Option<Date>,
    today: Date,
    usual: i32,
) -> Result<RangeInclusive<Date>> {
    const MOST: i32 = 3660;
    let to = to.unwrap_or(today);
    let from = from.unwrap_or(to.saturating_sub((usual - 1).days()));
    for (field, date) in [("to", to), ("from", from)] {
        if !(1970..3000).contains(&date.year()) {
            return Err(Error::invalid(field, "Use a date from 1970 to 2999."));
        }
    }
    if !(0..MOST).contains(&(to - from).get_days()) {
        return Err(Error::invalid(
            "from",
            format!("Use a date that is on or before `to`, and within {MOST} days of it."),
        ));
    }
    Ok(from..=to)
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
        spans.entry(span.service_id).or_default().push(Stretch {
            layer: span.layer(),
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
        let total = days.iter().copied().fold(Tally::EMPTY, Tally::plus);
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
            uptime_percent: total.percent(),
            total,
            days: dates.iter().zip(&days).map(day).collect(),
        }
    };
    Ok(services.iter().map(report).collect())
}
