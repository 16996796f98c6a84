//! Monitors: what is checked, how often, and for which service.

mod histogram;
pub mod latency;
mod plan;
mod record;
mod routes;
mod state;
mod store;
mod view;

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use self::state::State;
pub use self::{
    plan::apply_plan,
    record::{Report, lose_sight, record, report_outages},
    routes::routes,
    state::MonitorStatus,
    store::{checked_at, is_down, is_in_doubt, revisions, statuses},
    view::{MonitorCounts, MonitorView, overview},
};
use crate::{
    checks::{Check, MonitorKind, http::HttpCheck},
    egress, incidents, plans,
    prelude::*,
    services,
    signals::Signal,
    text,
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
        pub created_at: Time,
    }
}

impl Monitor {
    fn is_running(&self) -> bool {
        self.is_active && self.paused_reason.is_none()
    }

    fn check(&self, app: &App) -> Result<Check> {
        app.secrets.open(self.id.0, &self.sealed_check)
    }
}

/// All that the engine needs to run a monitor.
pub struct Assignment {
    pub id: MonitorId,
    pub scope: Scope,
    pub shard: i64,
    pub revision: i64,
    pub check: Check,
    pub interval: Duration,
    pub timeout: Duration,
    pub failure_threshold: i64,
    pub consecutive_failures: i64,
    /// None until the first check since it was created or resumed.
    pub checked_at: Option<Time>,
}

impl Assignment {
    fn new(app: &App, scope: Scope, monitor: &Monitor, state: &State) -> Result<Self> {
        Ok(Self {
            id: monitor.id,
            scope,
            shard: monitor.shard,
            revision: monitor.revision,
            check: monitor.check(app)?,
            interval: Duration::from_secs(monitor.effective_interval_seconds as u64),
            timeout: Duration::from_secs(monitor.timeout_seconds as u64),
            failure_threshold: monitor.failure_threshold,
            consecutive_failures: state.consecutive_failures,
            checked_at: state.checked_at.filter(|_| state.status != MonitorStatus::Pending),
        })
    }
}

/// The assignments of those of `ids` that exist and are active.
pub async fn assignments(app: &App, ids: &[MonitorId]) -> Result<Vec<Assignment>> {
    let mut db = app.db.snapshot().await?;
    let states = state::by_monitor(
        db.all_in::<Across<State>, _>("monitor_id", ids).await?.into_iter().map(|state| state.row),
    );
    let monitors: Vec<Across<Monitor>> = db.all_in("id", ids).await?;
    drop(db);
    let mut assignments = Vec::new();
    for Across { row: monitor, scope } in monitors.iter().filter(|monitor| monitor.row.is_running()) {
        let Some(state) = states.get(&monitor.id) else { continue };
        match Assignment::new(app, *scope, monitor, state) {
            Ok(assignment) => assignments.push(assignment),
            Err(error) => {
                error.log("loading a monitor");
                lose_sight(app, *scope, monitor.id).await?;
            }
        }
    }
    Ok(assignments)
}

inputs! {
    NewMonitor, MonitorPatch;
    required {
        service_id: ServiceId,
    }
    optional {
        /// Seen by staff only. Defaults to the URL's host.
        name: String,
        kind: MonitorKind,
        /// Required for `http`. The scheme may be left out. A user and password become a header.
        url: String,
        /// Defaults to GET.
        method: String,
        /// Replaces all headers. A null value keeps the stored one.
        headers: BTreeMap<String, Option<String>>,
        /// Defaults to 60, or to the plan's shortest if that is longer.
        interval_seconds: i64,
        /// 1 to 60. Defaults to 10.
        timeout_seconds: i64,
        /// How many failures in a row confirm an outage: 1 to 10. Defaults to 3.
        failure_threshold: i64,
        /// Whether its incidents are public from the start. Defaults to true.
        auto_publish: bool,
        is_active: bool,
    }
    nullable {
        /// Stored encrypted and never returned.
        body: String,
        /// Null accepts any 2xx. Redirects are followed unless this is their status.
        expected_status: i64,
        /// Text that the reply must contain, in the same case.
        keyword: String,
    }
}

pub async fn create(change: &mut Change, new: NewMonitor) -> Result<MonitorView> {
    let mut monitor = Monitor {
        id: MonitorId::generate(),
        service_id: new.service_id,
        name: String::new(),
        kind: MonitorKind::Http,
        sealed_check: String::new(),
        interval_seconds: change.plan().min_interval().max(60),
        effective_interval_seconds: 0,
        paused_reason: None,
        timeout_seconds: 10,
        failure_threshold: 3,
        auto_publish: true,
        is_active: true,
        shard: 0,
        revision: 0,
        created_at: change.now,
    };
    plan::ensure_room(change, new.service_id).await?;
    apply(change, &mut monitor, Check::Http(HttpCheck::default()), new.into())?;
    change.insert(&monitor).await?;
    let state = State::new(&monitor);
    change.insert(&state).await?;
    services::remeasure(change, monitor.service_id, monitor.created_at).await?;
    change.signal(Signal::Monitor(monitor.id));
    publish(change, "created", monitor.id).await
}

async fn update(change: &mut Change, id: MonitorId, patch: MonitorPatch) -> Result<MonitorView> {
    let before: Monitor = change.get(id).await?;
    let mut monitor = before.clone();
    let check = match before.check(&change.app) {
        // After the secret key was lost, giving the URL again starts the check afresh.
        Err(_) if patch.url.is_some() => Check::Http(HttpCheck::default()),
        opened => opened?,
    };
    match patch.service_id.filter(|service| *service != before.service_id) {
        Some(service) => plan::ensure_room(change, service).await?,
        None if patch.is_active == Some(true) && !before.is_running() => {
            plan::ensure_may_resume(change, &before).await?
        }
        None => {}
    }
    apply(change, &mut monitor, check, patch)?;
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
    change.save(&state).await?;
    if before.is_running() && !monitor.is_running() {
        incidents::note_monitor_paused(change, monitor.id).await?;
    }
    for service in BTreeSet::from([before.service_id, monitor.service_id]) {
        services::remeasure(change, service, now).await?;
    }
    change.signal(Signal::Monitor(monitor.id));
    Ok(())
}

fn apply(change: &Change, monitor: &mut Monitor, check: Check, patch: MonitorPatch) -> Result {
    text::set(&mut monitor.service_id, patch.service_id);
    let (interval, app) = (monitor.interval_seconds, &change.app);

    let Check::Http(mut http) = check;
    if let Some(headers) = patch.headers {
        http.set_headers(headers)?;
    }
    if let Some(method) = patch.method {
        http.set_method(&method)?;
    }
    let url = app.egress.parse_url("url", patch.url.as_deref().unwrap_or(&http.url))?;
    text::set_checked(&mut monitor.name, "name", patch.name, text::line)?;
    if monitor.name.is_empty() {
        monitor.name = text::excerpt(&egress::display_host(&url), text::NAME_LIMIT);
    }
    http.set_url(url);
    text::set(&mut http.body, patch.body.map(|body| body.filter(|body| !body.is_empty())));
    text::set(
        &mut http.keyword,
        patch.keyword.map(|keyword| keyword.filter(|keyword| !keyword.trim().is_empty())),
    );
    text::set(&mut http.expected_status, patch.expected_status);
    text::at_most("body", http.body.as_deref().unwrap_or_default(), 65_536)?;
    text::at_most("keyword", http.keyword.as_deref().unwrap_or_default(), 1000)?;
    text::within("expected_status", http.expected_status.unwrap_or(200), 100..=599)?;
    if http.method == "HEAD" && http.keyword.is_some() {
        return Err(Error::invalid(
            "keyword",
            "A reply to HEAD has no body to search. Use GET, or remove the keyword.",
        ));
    }
    for (field, slot, given, range) in [
        ("interval_seconds", &mut monitor.interval_seconds, patch.interval_seconds, 1..=86_400),
        ("timeout_seconds", &mut monitor.timeout_seconds, patch.timeout_seconds, 1..=60),
        ("failure_threshold", &mut monitor.failure_threshold, patch.failure_threshold, 1..=10),
    ] {
        text::set(slot, given.map(|number| text::within(field, number, range)).transpose()?);
    }
    // An interval from a higher plan may stay, to come back with that plan.
    if monitor.interval_seconds != interval {
        change.plan().interval(monitor.interval_seconds)?;
    }
    monitor.effective_interval_seconds = monitor.interval_seconds.max(change.plan().min_interval());
    text::set(&mut monitor.kind, patch.kind);
    text::set(&mut monitor.auto_publish, patch.auto_publish);
    text::set(&mut monitor.is_active, patch.is_active);
    monitor.sealed_check = app.secrets.seal(monitor.id.0, &Check::Http(http))?;
    monitor.shard = shard_of(monitor.service_id);
    Ok(())
}

async fn publish(change: &mut Change, verb: &str, id: MonitorId) -> Result<MonitorView> {
    let monitor = change.get(id).await?;
    let view = view::one(&change.app.clone(), change, monitor).await?;
    change.changed(verb, &view).await?;
    Ok(view)
}

async fn delete(change: &mut Change, id: MonitorId) -> Result {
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
    change.signal(Signal::Monitor(view.id));
    change.deleted(&view).await
}
