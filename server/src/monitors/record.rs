//! Storing check results, and all that follows from those that change something.

use std::{
    collections::{HashMap, HashSet},
    time::{Duration, Instant},
};

use super::{
    Monitor, MonitorStatus, backlog, expiry,
    latency::{ROLLUP_KEY, Rollup},
    quorum::{Count, Rules},
    state::{State, StoredResult},
    store, view,
};
use crate::{
    checks::{Evidence, Finding, Location},
    clock::MINUTE,
    incidents::{self, Outage},
    prelude::*,
    probes::{Probe, Roster, Upload},
    services,
    signals::Signal,
};

const RESULT_KEY: &[&str] = &["monitor_id", "slot"];
/// How far a probe's idea of the time may run ahead of ours.
const SKEW: Duration = Duration::from_secs(5);
/// With rarer checks, as with heartbeats, waiting for ten passes would keep a flapping incident open for hours or days.
const STEADY_WITHIN: Duration = MINUTE.saturating_mul(10);
/// A tenant's turn at storing what is notable ends after this long, or after this many.
const TURN: (Duration, usize) = (Duration::from_millis(20), 32);
/// A region's upload does not wait for a tenant with a longer queue, since all others' results are behind it.
const SHORT_QUEUE: usize = 32;
/// Nor for one that has stood still this long.
const STUCK_AFTER: Duration = Duration::from_secs(3);

pub struct Report {
    pub monitor: MonitorId,
    pub scope: Scope,
    pub revision: i64,
    pub rules: Rules,
    pub location: Location,
    pub finding: Finding,
    /// It is kept as history, and is no vote.
    pub is_late: bool,
    /// The lease under which the server made it, if it was scheduled.
    pub shard: Option<i64>,
}

impl Report {
    fn ended_at(&self) -> Time {
        Time(self.finding.at().0 + self.finding.result().map_or(0, |result| result.response_time_ms))
    }

    /// The monitor was edited, or this place's later check was stored, or a probe sends this one again.
    /// A later check that lies in the future only means that the clock has gone back.
    fn is_superseded(&self, state: &State, now: Time) -> bool {
        let at = self.finding.at();
        let is_old = |last: Time| match self.location {
            Location::SERVER => at < last && last <= now,
            _ => at <= last && last <= now + SKEW,
        };
        self.revision != state.revision
            || state.vote(self.location).is_some_and(|vote| is_old(vote.heard_until))
    }
}

/// Stores what a probe has sent about those monitors that it is meant to check.
pub async fn record_from(app: &App, probe: &Probe, upload: Upload) -> Result {
    let (location, now) = (Location(Some(probe.id)), app.now());
    let ids = Vec::from_iter(HashSet::<_>::from_iter(upload.results.iter().map(|sent| sent.monitor)));
    let monitors: Vec<Across<Monitor>> = app.db.read().all_in("id", &ids).await?;
    let own = monitors.into_iter().filter(|monitor| monitor.row.is_checked_by(monitor.scope, Some(probe)));
    let own: HashMap<_, _> = own.map(|monitor| (monitor.row.id, monitor)).collect();
    let reports = upload.results.into_iter().filter_map(|sent| {
        let (Across { row: monitor, scope }, at) = (own.get(&sent.monitor)?, sent.finding.at());
        let report = monitor.report(*scope, location, sent.finding.tamed(location));
        let is_late = report.rules.is_late(at, now) || Some(at) < upload.cut_off_until;
        (at <= now + SKEW).then_some(Report { revision: sent.revision, is_late, ..report })
    });
    for receipt in backlog::hand_in(app, reports.collect()).await? {
        if !probe.is_region() {
            receipt.stored().await?;
        } else if receipt.depth <= SHORT_QUEUE
            && let Ok(Err(error)) =
                tokio::time::timeout_at(receipt.since + STUCK_AFTER, receipt.stored()).await
            && error.is_unavailable()
        {
            return Err(error);
        }
    }
    Ok(())
}

/// Whether the other places should look at once: at the first failure, and at the first pass of an outage.
fn calls_for_recheck(before: &State, after: &State, location: Location) -> bool {
    let is_failing = |state: &State| state.vote(location).is_some_and(|vote| vote.failures > 0);
    match (is_failing(before), is_failing(after)) {
        (false, true) => before.status != MonitorStatus::Down && !before.is_disputed,
        (true, false) => before.status == MonitorStatus::Down,
        _ => before.waiting_since.is_none() && after.waiting_since.is_some(),
    }
}

/// Stores the reports that change nothing anyone is told about, and returns the others.
pub(super) async fn routine(app: &App, reports: Vec<Report>) -> Result<Vec<Report>> {
    if reports.is_empty() {
        return Ok(reports);
    }
    let mut db = app.db.write().await?;
    let ids = Vec::from_iter(HashSet::<_>::from_iter(reports.iter().map(|report| report.monitor)));
    let mut states: HashMap<_, _> = store::lock_free_states(&mut db, &ids)
        .await?
        .into_iter()
        .map(|state| (state.row.monitor_id, state))
        .collect();
    let down: Vec<_> = states
        .values()
        .filter(|state| state.row.status == MonitorStatus::Down)
        .map(|state| state.row.monitor_id)
        .collect();
    let reported = incidents::monitors_with_open(&mut db, &down).await?;
    let (roster, now) = (Roster::online(&mut db).await?, app.now());

    let (mut notable, mut held, mut results) = (Vec::new(), HashSet::new(), HashMap::new());
    let (mut rollups, mut changed, mut ends) = (HashMap::new(), HashSet::new(), Vec::new());
    for report in reports {
        if let Some(Across { row: state, scope }) =
            states.get_mut(&report.monitor).filter(|_| !held.contains(&report.monitor))
        {
            if report.is_superseded(state, now) {
                continue;
            }
            // Set aside, since it is most of what a copy would cost.
            let latency = std::mem::take(&mut state.latency);
            let mut next = state.clone();
            let row = next.absorb(&report, &roster.places(*scope, &report.rules.locations));
            let is_routine = report.is_late
                || !next.differs_from(state)
                    && (next.is_steady(), next.is_solidly_down())
                        == (state.is_steady(), state.is_solidly_down())
                    && (next.status != MonitorStatus::Down || reported.contains(&report.monitor))
                    && !calls_for_recheck(state, &next, report.location)
                    && expiry::warning_due(&next, &report.rules, now).is_none();
            state.latency = latency;
            if is_routine {
                *state = State { latency: std::mem::take(&mut state.latency), ..next };
                changed.insert(report.monitor);
                ends.push(report.ended_at());
                let Some(row) = row else { continue };
                for row in state.latency.add(&row, now) {
                    rollups.insert((row.monitor_id, row.slot), Across { row, scope: *scope });
                }
                results.insert((row.monitor_id, row.slot), Across { row, scope: *scope });
                continue;
            }
        }
        held.insert(report.monitor);
        notable.push(report);
    }
    states.retain(|id, _| changed.contains(id));
    db.upsert_all(&["monitor_id"], &Vec::from_iter(states.into_values())).await?;
    db.upsert_all::<Across<StoredResult>>(RESULT_KEY, &Vec::from_iter(results.into_values())).await?;
    db.upsert_all::<Across<Rollup>>(ROLLUP_KEY, &Vec::from_iter(rollups.into_values())).await?;
    db.commit().await?;
    note_stored(app, ends);
    Ok(notable)
}

/// Stores the first of `reports` for the length of a turn. Returns when their checks ended, and the error
/// of one that had to be taken back.
pub(super) async fn notable(change: &mut Change, reports: &mut Vec<Report>) -> Result<(Vec<Time>, Result)> {
    let (started, mut ends, mut outcome) = (Instant::now(), Vec::new(), Ok(()));
    while !reports.is_empty() && started.elapsed() < TURN.0 && ends.len() < TURN.1 {
        let report = reports.remove(0);
        // It may have been deleted while the check ran.
        let Some(monitor) = change.find::<Monitor>(report.monitor).await? else { continue };
        let state = store::lock_state(change, monitor.id).await?;
        if report.is_superseded(&state, change.now) {
            continue;
        }
        let (part, ended_at) = (change.begin_part().await?, report.ended_at());
        let settled = settle(change, &monitor, state, report).await;
        change.end_part(part, settled.is_ok()).await?;
        ends.extend(settled.is_ok().then_some(ended_at));
        outcome = outcome.and(settled);
    }
    Ok((ends, outcome))
}

pub(super) fn note_stored(app: &App, ends: Vec<Time>) {
    let now = app.now();
    ends.into_iter().for_each(|end| app.metrics.result_delay_seconds.observe(now.since(end).as_secs_f64()));
}

/// Stores a report and all that follows from it.
pub(super) async fn settle(change: &mut Change, monitor: &Monitor, before: State, report: Report) -> Result {
    let (mut state, now) = (before.clone(), change.now);
    let roster = Roster::online(change.shared()).await?;
    let places = roster.places(report.scope, &monitor.locations);
    if let Some(row) = state.absorb(&report, &places) {
        change.upsert_all(ROLLUP_KEY, &state.latency.add(&row, now)).await?;
        change.upsert_all(RESULT_KEY, &[row]).await?;
    }
    expiry::warn(change, monitor, &mut state).await?;
    change.save(&state).await?;
    if report.is_late {
        return Ok(());
    }
    if places.len() > 1 && calls_for_recheck(&before, &state, report.location) {
        change.signal(Signal::Recheck(monitor.id, Some(report.location)));
    }
    if state.differs_from(&before) {
        view::announce(change, monitor).await?;
    }
    let at = report.finding.at();
    if state.status == MonitorStatus::Down || state.consecutive_failures > 0 && state.is_flapping() {
        let has_failed = state.vote(report.location).is_some_and(|vote| vote.failures > 0);
        let evidence = match report.finding {
            Finding::Made(outcome) if has_failed => outcome.evidence,
            _ => None,
        };
        // Down already means that a person resolved its incident; the next one starts here.
        let since = if state.status == before.status { at } else { state.status_since };
        return open_incident(change, monitor, &state, &roster, evidence, since).await;
    }
    if state.status != before.status {
        services::remeasure(change, monitor.service_id, state.status_since).await?;
    }
    if state.consecutive_failures == 0 && state.status != MonitorStatus::Pending {
        let is_steady = state.is_steady() || report.rules.interval > STEADY_WITHIN || state.pulse.is_some();
        incidents::resolve_for_monitor(change, monitor.id, is_steady).await?;
    }
    Ok(())
}

async fn open_incident(
    change: &mut Change,
    monitor: &Monitor,
    state: &State,
    roster: &Roster,
    evidence: Option<Evidence>,
    since: Time,
) -> Result {
    let places = roster.places(change.scope(), &monitor.locations);
    let count =
        Count::of(&state.votes, &places, &Rules::of(monitor), state.checked_at.unwrap_or(since), false);
    let mut error = count.failing().find_map(|vote| vote.detail.clone()).unwrap_or_default();
    if places != [Location::SERVER] {
        let names = Vec::from_iter(count.failing().map(|vote| roster.name(vote.location)));
        let share = if count.voters > 1 {
            format!("{} of {} places: ", names.len(), count.voters)
        } else {
            String::new()
        };
        error = format!("{error} (from {share}{})", names.join(", "));
    }
    let outage = Outage {
        measured: services::remeasure(change, monitor.service_id, since).await?,
        error,
        evidence,
        since,
        is_flapping: state.is_flapping(),
        is_solid: state.is_solidly_down(),
    };
    incidents::open_for_monitor(change, monitor, outage).await
}

/// Opens incidents for those of a service's monitors that are still down when its maintenance ends.
pub async fn report_outages(change: &mut Change, service: ServiceId) -> Result {
    let (roster, now) = (Roster::online(change.shared()).await?, change.now);
    for monitor in change.query::<Monitor>(store::filtered(Some(service))).await? {
        let state = store::lock_state(change, monitor.id).await?;
        if state.status == MonitorStatus::Down {
            open_incident(change, &monitor, &state, &roster, None, now).await?;
        }
    }
    Ok(())
}
