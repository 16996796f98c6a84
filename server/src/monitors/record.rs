//! Storing check results: routine ones together, and each that changes something as a change of its own.

use std::collections::{HashMap, HashSet};

use super::{
    Assignment, Monitor, MonitorStatus,
    latency::{ROLLUP_KEY, Rollup},
    state::{State, StoredResult},
    store, view,
};
use crate::{
    checks::{CheckResult, CheckStatus},
    incidents::{self, Outage},
    prelude::*,
    services,
};

const RESULT_KEY: &[&str] = &["monitor_id", "slot"];

pub struct Report {
    pub monitor: MonitorId,
    pub scope: Scope,
    pub revision: i64,
    pub failure_threshold: i64,
    pub result: CheckResult,
}

impl Report {
    /// The monitor was edited, or a later check finished, while this one ran. A later check that
    /// lies in the future only means that the clock has gone back.
    fn is_superseded(&self, state: &State, now: Time) -> bool {
        self.revision != state.revision
            || state.checked_at.is_some_and(|last| self.result.checked_at < last && last <= now)
    }
}

impl Assignment {
    pub fn report(&self, result: CheckResult) -> Report {
        Report {
            monitor: self.id,
            scope: self.scope,
            revision: self.revision,
            failure_threshold: self.failure_threshold,
            result,
        }
    }
}

/// Stores `reports`, each monitor's in order. One that fails does not hold up the others.
pub async fn record(app: &App, reports: Vec<Report>) -> Result {
    let mut outcome = Ok(());
    for report in record_routine(app, reports).await? {
        match record_notable(app, report).await {
            // The monitor or its organization was deleted while the check ran.
            Err(error) if error.is_not_found() => {}
            Err(error) if error.is_unavailable() => return Err(error),
            stored => outcome = outcome.and(stored),
        }
    }
    outcome
}

/// Stores the reports that change nothing anyone is told about, and returns the others.
async fn record_routine(app: &App, reports: Vec<Report>) -> Result<Vec<Report>> {
    let mut db = app.db.write().await?;
    let ids: Vec<_> =
        reports.iter().map(|report| report.monitor).collect::<HashSet<_>>().into_iter().collect();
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

    let (mut notable, mut held, mut results) = (Vec::new(), HashSet::new(), HashMap::new());
    let mut rollups = HashMap::new();
    for report in reports {
        if let Some(Across { row: state, scope }) =
            states.get_mut(&report.monitor).filter(|_| !held.contains(&report.monitor))
        {
            if report.is_superseded(state, app.now()) {
                continue;
            }
            let mut next = state.clone();
            let row = next.absorb(&report.result, report.failure_threshold);
            if !next.differs_from(state)
                && (next.is_steady(), next.is_solidly_down()) == (state.is_steady(), state.is_solidly_down())
                && (next.status != MonitorStatus::Down || reported.contains(&report.monitor))
            {
                *state = next;
                for row in state.latency.add(report.monitor, &report.result) {
                    rollups.insert((row.monitor_id, row.slot), Across { row, scope: *scope });
                }
                results.insert((row.monitor_id, row.slot), Across { row, scope: *scope });
                continue;
            }
        }
        held.insert(report.monitor);
        notable.push(report);
    }
    db.upsert_all(&["monitor_id"], &Vec::from_iter(states.into_values())).await?;
    db.upsert_all::<Across<StoredResult>>(RESULT_KEY, &Vec::from_iter(results.into_values())).await?;
    db.upsert_all::<Across<Rollup>>(ROLLUP_KEY, &Vec::from_iter(rollups.into_values())).await?;
    db.commit().await?;
    Ok(notable)
}

async fn record_notable(app: &App, report: Report) -> Result {
    let mut change = Change::begin(app, report.scope, None).await?;
    let monitor: Monitor = change.get(report.monitor).await?;
    let before: State = store::lock_state(&mut change, monitor.id).await?;
    if report.is_superseded(&before, change.now) {
        return Ok(());
    }
    let mut state = before.clone();
    let row = state.absorb(&report.result, monitor.failure_threshold);
    let rollups = state.latency.add(monitor.id, &report.result);
    change.save(&state).await?;
    change.upsert_all(RESULT_KEY, &[row]).await?;
    change.upsert_all(ROLLUP_KEY, &rollups).await?;

    if state.differs_from(&before) {
        let view = view::one(app, &mut change, monitor.clone()).await?;
        change.announce("changed", &view).await?;
    }
    let (is_down, is_failure) =
        (state.status == MonitorStatus::Down, report.result.status == CheckStatus::Down);
    if is_down || is_failure && state.is_flapping() {
        // Down already means that a person resolved its incident; the next one starts here.
        let since = if state.status == before.status { report.result.checked_at } else { state.status_since };
        let outage = Outage {
            measured: services::remeasure(&mut change, monitor.service_id, since).await?,
            error: report.result.error_message.unwrap_or_default(),
            evidence: report.result.evidence.map(|evidence| *evidence),
            since,
            is_flapping: state.is_flapping(),
            is_solid: state.is_solidly_down(),
        };
        incidents::open_for_monitor(&mut change, &monitor, outage).await?;
    } else if !is_failure {
        if state.status != before.status {
            services::remeasure(&mut change, monitor.service_id, state.status_since).await?;
        }
        incidents::resolve_for_monitor(&mut change, monitor.id, state.is_steady()).await?;
    }
    change.commit().await
}

/// Opens incidents for those of a service's monitors that are still down when its maintenance ends.
pub async fn report_outages(change: &mut Change, service: ServiceId) -> Result {
    let now = change.now;
    for monitor in change.query::<Monitor>(store::filtered(Some(service))).await? {
        if store::lock_state(change, monitor.id).await?.status == MonitorStatus::Down {
            let last = store::last_results(change, &[monitor.id]).await?.pop();
            let error = last.and_then(|result| result.error_message).unwrap_or_default();
            let measured = services::remeasure(change, service, now).await?;
            incidents::open_for_monitor(
                change,
                &monitor,
                Outage { measured, error, evidence: None, since: now, is_flapping: false, is_solid: false },
            )
            .await?;
        }
    }
    Ok(())
}

/// Our own trouble keeps a monitor from being checked, so its last status stops counting. An open incident stays open.
pub async fn lose_sight(app: &App, scope: Scope, id: MonitorId) -> Result {
    let mut change = Change::begin(app, scope, None).await?;
    let Some(monitor) = change.find::<Monitor>(id).await?.filter(Monitor::is_running) else { return Ok(()) };
    let (state, now) = (store::lock_state(&mut change, id).await?, change.now);
    if state.status == MonitorStatus::Pending {
        return Ok(());
    }
    change
        .save(&State { status: MonitorStatus::Pending, status_since: now, failing_since: None, ..state })
        .await?;
    services::remeasure(&mut change, monitor.service_id, now).await?;
    let view = view::one(app, &mut change, monitor).await?;
    change.announce("changed", &view).await?;
    change.commit().await
}
