//! The places that a monitor is checked from.

use std::collections::HashMap;

use super::{
    Monitor, MonitorStatus,
    quorum::{Count, Rules},
    state::State,
    store, view,
};
use crate::{
    checks::{CheckStatus, Location},
    egress::Policy,
    orgs,
    plans::{Allowance, Feature},
    prelude::*,
    probes::{self, Probe, ProbeStatus, Roster},
    services,
};

const MOST: usize = 20;
/// Past two intervals and this, every vote has gone stale, whatever the timeout.
const OVERDUE_SECONDS: i64 = 90;

/// Ids that the monitor had before pass, even if their probe has been deleted since.
pub(super) async fn choose(
    app: &App,
    db: &mut Tenant,
    monitor: &mut Monitor,
    chosen: Option<Vec<Location>>,
) -> Result {
    let Some(mut chosen) = chosen.filter(|chosen| *chosen != *monitor.locations) else { return Ok(()) };
    chosen.sort();
    chosen.dedup();
    if !monitor.kind.takes("locations") {
        return Err(Error::invalid("locations", "A monitor of this kind runs on the server only."));
    } else if chosen.len() > MOST {
        return Err(Error::invalid("locations", format!("Choose at most {MOST} places.")));
    }
    let visible = probes::visible(db).await?;
    for id in chosen.iter().filter(|place| !monitor.locations.contains(place)).filter_map(|place| place.0) {
        let probe = visible.iter().find(|probe| probe.id == id);
        if !probe.ok_or_else(|| Error::not_found("probe").about("locations"))?.is_region() {
            Allowance::new(app, &orgs::current(db).await?.plan).feature(Feature::PrivateProbes)?;
        }
    }
    monitor.is_remote = !chosen.is_empty() && !chosen.contains(&Location::SERVER);
    monitor.locations = Stored(chosen);
    Ok(())
}

/// What only the tenant's own probes check may be a private address.
pub(super) async fn policy(app: &App, db: &mut Tenant, monitor: &Monitor) -> Result<Policy> {
    let is_shared =
        |probe: &Probe| probe.is_region() && monitor.locations.contains(&Location(Some(probe.id)));
    let is_private = monitor.is_remote && !probes::visible(db).await?.iter().any(is_shared);
    Ok(if is_private { Policy::PRIVATE } else { app.egress.policy.clone() })
}

text_enum! {
    pub enum LocationStatus {
        Up = "up",
        Degraded = "degraded",
        Down = "down",
        /// It has no recent result.
        NoData = "no_data",
        /// Its probe is not connected.
        Silent = "silent",
    }
}

#[derive(Serialize, ToSchema)]
pub struct MonitorLocation {
    location: Location,
    name: String,
    status: LocationStatus,
    /// Why it is not up.
    detail: Option<String>,
    checked_at: Option<Time>,
    response_time_ms: Option<i64>,
    consecutive_failures: i64,
}

pub(super) async fn list(db: &mut Tenant, id: MonitorId, now: Time) -> Result<Vec<MonitorLocation>> {
    let (monitor, state): (Monitor, State) = (db.get(id).await?, db.get(id).await?);
    let (rules, scope) = (Rules::of(&monitor), db.scope());
    let mut places =
        Vec::from_iter((!monitor.is_remote).then(|| (Location::SERVER, probes::SERVER_NAME.into(), true)));
    for probe in
        probes::visible(db).await?.into_iter().filter(|probe| probe.serves(scope, &monitor.locations))
    {
        places.push((Location(Some(probe.id)), probe.name, probe.status == ProbeStatus::Online));
    }
    let describe = |(location, name, is_online)| {
        let last = state.vote(location);
        let vote = last.filter(|vote| is_online && vote.carries_on(&rules, now));
        MonitorLocation {
            location,
            name,
            status: match vote.and_then(|vote| vote.status) {
                _ if !is_online => LocationStatus::Silent,
                Some(CheckStatus::Up) => LocationStatus::Up,
                Some(CheckStatus::Degraded) => LocationStatus::Degraded,
                Some(CheckStatus::Down) => LocationStatus::Down,
                None => LocationStatus::NoData,
            },
            detail: vote.and_then(|vote| vote.detail.clone()),
            checked_at: last.map(|vote| vote.checked_at),
            response_time_ms: vote.and_then(|vote| vote.response_time_ms),
            consecutive_failures: vote.map_or(0, |vote| vote.failures),
        }
    };
    Ok(places.into_iter().map(describe).collect())
}

/// Monitors that still show a status though none of their places is left, or none has spoken lately.
/// The second is judged only with `now`.
pub async fn unwatched(db: &mut Conn, now: Option<Time>) -> Result<HashMap<Scope, Vec<MonitorId>>> {
    let (roster, mut found) = (Roster::online(db).await?, HashMap::<_, Vec<_>>::new());
    for (id, scope, locations, interval, checked_at) in store::remote_with_status(db).await? {
        let is_overdue =
            |(now, last): (Time, Time)| now.since(last).as_secs() as i64 > interval * 2 + OVERDUE_SECONDS;
        if roster.places(scope, &locations).is_empty() || now.zip(checked_at).is_some_and(is_overdue) {
            found.entry(scope).or_default().push(id);
        }
    }
    Ok(found)
}

/// Takes the status from those of `ids` that are still unwatched, and returns their names. Open incidents stay open.
pub async fn blind_unwatched(change: &mut Change, ids: &[MonitorId]) -> Result<Vec<String>> {
    let (roster, now, mut names) = (Roster::online(change.shared()).await?, change.now, Vec::new());
    for monitor in change.all_in::<Monitor, _>("id", ids).await? {
        let mut state = store::lock_state(change, monitor.id).await?;
        let places = roster.places(change.scope(), &monitor.locations);
        let has_status = !matches!(state.status, MonitorStatus::Pending | MonitorStatus::Paused);
        if has_status && Count::of(&state.votes, &places, &Rules::of(&monitor), now, false).cast.is_empty() {
            let why = if places.is_empty() {
                "No probe that checks it is connected"
            } else {
                "Its probes send no results"
            };
            state.votes.iter_mut().for_each(|vote| vote.withdraw(why));
            state.reset(MonitorStatus::Pending, now);
            change.save(&state).await?;
            services::remeasure(change, monitor.service_id, now).await?;
            view::announce(change, &monitor).await?;
            names.push(monitor.name);
        }
    }
    Ok(names)
}
