//! Monitors as the API shows them: with their state, and without their credentials.

use std::collections::HashMap;

use super::{
    Monitor, MonitorStatus, heartbeat,
    state::{self, State},
    store,
};
use crate::{
    checks::{Check, CheckResult, CheckView, Expiry, Location, MonitorKind},
    prelude::*,
};

#[derive(Serialize, ToSchema)]
#[schema(as = Monitor)]
pub struct MonitorView {
    pub id: MonitorId,
    service_id: ServiceId,
    name: String,
    kind: MonitorKind,
    #[serde(flatten)]
    check: CheckView,
    /// What a heartbeat's job requests when it is done. `/start`, `/fail` or `/<exit code>` may follow.
    pub ping_url: Option<String>,
    /// When a heartbeat fails if no ping comes.
    ping_due_at: Option<Time>,
    last_ping_at: Option<Time>,
    /// Empty for the server and every region.
    locations: Vec<Location>,
    quorum: Option<i64>,
    warn_before_expiry: bool,
    interval_seconds: i64,
    timeout_seconds: i64,
    failure_threshold: i64,
    auto_publish: bool,
    is_active: bool,
    /// Set while the plan has no room for it. Its status is then `paused`, whatever `is_active` says.
    paused_reason: Option<String>,
    /// Longer than `interval_seconds` when the plan does not allow that.
    effective_interval_seconds: i64,
    status: MonitorStatus,
    status_since: Time,
    /// Above zero while the status is not `down`, a failure is being re-checked.
    consecutive_failures: i64,
    /// Why the status is `pending`, if something keeps it from being checked.
    no_data_reason: Option<String>,
    expiry: Option<Expiry>,
    last_check: Option<CheckResult>,
    created_at: Time,
}

impl Subject for MonitorView {
    const KIND: &str = "monitor";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

pub async fn one(app: &App, db: &mut Tenant, monitor: Monitor) -> Result<MonitorView> {
    many(app, db, vec![monitor]).await?.pop().ok_or_else(|| Error::not_found("monitor"))
}

/// Tells the event stream that a monitor's state has changed.
pub async fn announce(change: &mut Change, monitor: &Monitor) -> Result {
    let view = one(&change.app.clone(), change, monitor.clone()).await?;
    change.announce("changed", &view).await
}

pub async fn many(app: &App, db: &mut Tenant, monitors: Vec<Monitor>) -> Result<Vec<MonitorView>> {
    let ids: Vec<_> = monitors.iter().map(|monitor| monitor.id).collect();
    let states = state::by_monitor(db.all_in::<State, _>("monitor_id", &ids).await?);
    let mut results: HashMap<_, _> =
        store::last_results(db, &ids).await?.into_iter().map(|result| (result.monitor_id, result)).collect();
    let view = |monitor: Monitor| {
        let state = states.get(&monitor.id)?;
        // One that cannot be decrypted is still listed, so that it can be mended or deleted.
        let check = monitor.check(app).unwrap_or(Check::of(monitor.kind));
        Some(MonitorView {
            id: monitor.id,
            service_id: monitor.service_id,
            name: monitor.name,
            kind: monitor.kind,
            ping_url: heartbeat::ping_url(app, monitor.id, &check),
            ping_due_at: state.pulse.as_ref().map(|pulse| pulse.due_at),
            last_ping_at: state.pulse.as_ref().and_then(|pulse| pulse.pinged_at),
            check: check.view(),
            locations: monitor.locations.0,
            quorum: monitor.quorum,
            warn_before_expiry: monitor.warn_before_expiry,
            no_data_reason: state.no_data_reason(),
            expiry: state.expiry.as_deref().cloned(),
            interval_seconds: monitor.interval_seconds,
            timeout_seconds: monitor.timeout_seconds,
            failure_threshold: monitor.failure_threshold,
            auto_publish: monitor.auto_publish,
            is_active: monitor.is_active,
            paused_reason: monitor.paused_reason,
            effective_interval_seconds: monitor.effective_interval_seconds,
            status: state.status,
            status_since: state.status_since,
            consecutive_failures: state.consecutive_failures,
            last_check: results.remove(&monitor.id).map(CheckResult::from),
            created_at: monitor.created_at,
        })
    };
    Ok(monitors.into_iter().filter_map(view).collect())
}

#[derive(Default, Serialize, ToSchema)]
pub struct MonitorCounts {
    total: i64,
    up: i64,
    degraded: i64,
    down: i64,
    pending: i64,
    paused: i64,
}

/// How many monitors have each status, and the first 50 that are failing.
pub async fn overview(app: &App, db: &mut Tenant) -> Result<(MonitorCounts, Vec<MonitorView>)> {
    let mut counts = MonitorCounts::default();
    for (status, count) in store::count_by_status(db).await? {
        counts.total += count;
        *match status {
            MonitorStatus::Up => &mut counts.up,
            MonitorStatus::Degraded => &mut counts.degraded,
            MonitorStatus::Down => &mut counts.down,
            MonitorStatus::Pending => &mut counts.pending,
            MonitorStatus::Paused => &mut counts.paused,
        } = count;
    }
    let failing = store::failing(db, 50).await?;
    Ok((counts, many(app, db, failing).await?))
}
