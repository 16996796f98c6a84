//! Monitors: what is checked, how often, and for which service.

mod assignment;
mod backlog;
mod edit;
pub mod expiry;
pub mod heartbeat;
mod histogram;
pub mod latency;
mod locations;
mod on_demand;
mod plan;
mod quorum;
mod record;
mod routes;
pub mod settings;
mod state;
mod store;
mod view;

use std::{collections::BTreeSet, time::Duration};

use self::state::State;
pub use self::{
    assignment::{Assignment, assignments},
    backlog::{Backlog, hand_in, record},
    edit::{MonitorPatch, NewMonitor},
    locations::{blind_unwatched, unwatched},
    plan::apply_plan,
    record::{Report, record_from, report_outages},
    routes::routes,
    state::MonitorStatus,
    store::{Checked, checked_at, disputed, is_down, is_in_doubt, revisions, statuses},
    view::{MonitorCounts, MonitorView, overview},
};
use crate::{
    checks::{Check, Location, MonitorKind},
    incidents, plans,
    prelude::*,
    services,
    signals::Signal,
};

/// Nodes share the checks by leasing shards. A service's monitors are all in one.
pub const SHARDS: i64 = 64;

pub fn shard_of(service: ServiceId) -> i64 {
    i64::from(service.0.as_bytes()[15]) % SHARDS
}

record! {
    pub struct Monitor in "monitors" of Tenant {
        pub id: MonitorId,
        pub service_id: ServiceId,
        pub name: String,
        pub kind: MonitorKind,
        sealed_check: String,
        pub interval_seconds: i64,
        pub timeout_seconds: i64,
        pub failure_threshold: i64,
        pub auto_publish: bool,
        pub is_active: bool,
        pub paused_reason: Option<String>,
        /// `interval_seconds`, stretched to what the plan allows.
        pub effective_interval_seconds: i64,
        pub shard: i64,
        /// Counts edits, so that the result of a check made before one is discarded.
        pub revision: i64,
        /// Empty for the server and every region.
        pub locations: Stored<Vec<Location>>,
        /// Whether only probes check it.
        is_remote: bool,
        quorum: Option<i64>,
        warn_before_expiry: bool,
        pub created_at: Time,
    }
}

impl Monitor {
    /// With the defaults of its kind.
    fn blank(kind: MonitorKind, service_id: ServiceId, now: Time) -> Self {
        Self {
            id: MonitorId::generate(),
            service_id,
            name: String::new(),
            kind,
            sealed_check: String::new(),
            interval_seconds: match kind {
                MonitorKind::Domain => 43_200,
                MonitorKind::Statuspage => 300,
                _ => 60,
            },
            effective_interval_seconds: 0,
            paused_reason: None,
            timeout_seconds: 10,
            failure_threshold: if kind == MonitorKind::Heartbeat { 1 } else { 3 },
            auto_publish: true,
            is_active: true,
            shard: 0,
            revision: 0,
            locations: Stored(if kind.takes("locations") { Vec::new() } else { vec![Location::SERVER] }),
            is_remote: false,
            quorum: None,
            warn_before_expiry: true,
            created_at: now,
        }
    }

    fn interval(&self) -> Duration {
        Duration::from_secs(self.effective_interval_seconds as u64)
    }

    fn timeout(&self) -> Duration {
        Duration::from_secs(self.timeout_seconds as u64)
    }

    fn is_running(&self) -> bool {
        self.is_active && self.paused_reason.is_none()
    }

    fn check(&self, app: &App) -> Result<Check> {
        app.secrets.open(self.id.0, &self.sealed_check)
    }
}

pub async fn create(change: &mut Change, new: NewMonitor) -> Result<MonitorView> {
    let kind = new.kind.unwrap_or_default();
    let mut monitor = Monitor::blank(kind, new.service_id, change.now);
    monitor.interval_seconds = monitor.interval_seconds.max(change.plan().min_interval());
    plan::ensure_room(change, new.service_id).await?;
    edit::apply(change, &mut monitor, Check::of(kind), new.into()).await?;
    change.insert(&monitor).await?;
    let mut state = State::new(&monitor);
    heartbeat::arm(change, &monitor, &mut state).await?;
    change.insert(&state).await?;
    services::remeasure(change, monitor.service_id, monitor.created_at).await?;
    change.signal(Signal::Monitor(change.scope().organization(), monitor.id));
    publish(change, "created", monitor.id).await
}

pub async fn update(change: &mut Change, id: MonitorId, patch: MonitorPatch) -> Result<MonitorView> {
    let before: Monitor = change.get(id).await?;
    let mut monitor = before.clone();
    let check = match before.check(&change.app) {
        // After the secret key was lost, giving the target again starts the check afresh.
        Err(_) if patch.url.is_some() || patch.host.is_some() || before.kind == MonitorKind::Heartbeat => {
            Check::of(before.kind)
        }
        opened => opened?,
    };
    match patch.service_id.filter(|service| *service != before.service_id) {
        Some(service) => plan::ensure_room(change, service).await?,
        None if patch.is_active == Some(true) && !before.is_running() => {
            plan::ensure_may_resume(change, &before).await?
        }
        None => {}
    }
    edit::apply(change, &mut monitor, check, patch).await?;
    if before.service_id != monitor.service_id {
        incidents::close_for_monitor(change, id, "The monitor was moved to another service").await?;
    }
    store_edit(change, &before, &mut monitor).await?;
    if (before.service_id, before.is_active) != (monitor.service_id, monitor.is_active) {
        plans::rebalance(change).await?;
    }
    publish(change, "updated", id).await
}

/// Saves an edited monitor, and lets its state, its incident, its service and the engine follow.
async fn store_edit(change: &mut Change, before: &Monitor, monitor: &mut Monitor) -> Result {
    monitor.revision += 1;
    change.save(monitor).await?;
    let (mut state, now) = (store::lock_state(change, monitor.id).await?, change.now);
    state.follow(monitor, now);
    heartbeat::arm(change, monitor, &mut state).await?;
    change.save(&state).await?;
    if before.is_running() && !monitor.is_running() {
        incidents::note_monitor_paused(change, monitor.id).await?;
    }
    for service in BTreeSet::from([before.service_id, monitor.service_id]) {
        services::remeasure(change, service, now).await?;
    }
    change.signal(Signal::Monitor(change.scope().organization(), monitor.id));
    Ok(())
}

async fn publish(change: &mut Change, verb: &str, id: MonitorId) -> Result<MonitorView> {
    let monitor = change.get(id).await?;
    let view = view::one(&change.app.clone(), change, monitor).await?;
    change.changed(verb, &view).await?;
    Ok(view)
}

pub async fn delete(change: &mut Change, id: MonitorId) -> Result {
    let monitor: Monitor = change.get(id).await?;
    let (service, now) = (monitor.service_id, change.now);
    remove(change, monitor).await?;
    services::remeasure(change, service, now).await?;
    plans::rebalance(change).await
}

pub async fn delete_for_service(change: &mut Change, service: ServiceId) -> Result {
    for monitor in change.query(store::filtered(Some(service))).await? {
        remove(change, monitor).await?;
    }
    Ok(())
}

async fn remove(change: &mut Change, monitor: Monitor) -> Result {
    let view = view::one(&change.app.clone(), change, monitor).await?;
    incidents::close_for_monitor(change, view.id, "The monitor was deleted").await?;
    change.delete::<Monitor>(view.id).await?;
    change.signal(Signal::Monitor(change.scope().organization(), view.id));
    change.deleted(&view).await
}
