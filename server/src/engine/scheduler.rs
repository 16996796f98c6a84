//! Runs the checks of the shards that this node holds.

use std::{collections::BTreeSet, sync::Arc, time::Duration};

use futures_util::{FutureExt, future::BoxFuture};
use tokio::task::JoinSet;

use super::{leases, recorder::Recorder, timetable::Timetable};
use crate::{
    checks::{self, CheckResult},
    clock::MINUTE,
    monitors::{self, Assignment, Report},
    prelude::*,
};

/// Bounds sockets and memory when very many targets hang at once.
const MAX_RUNNING: usize = 8192;
/// How often all monitors are compared with the database, in case a signal was lost.
const COMPARE_EVERY: Duration = MINUTE;
/// Checks start on this beat. Waking once for several costs far less than waking for each.
const BEAT: Duration = Duration::from_millis(50);

/// After more checks in a row that gave no data, a monitor has no status.
const BLANKS_FORGIVEN: u32 = 2;

type Finished = (Arc<Assignment>, Option<CheckResult>);

pub struct Scheduler {
    app: App,
    timetable: Timetable,
    running: JoinSet<Finished>,
    shards: BTreeSet<i64>,
    /// These three are by `Clock::elapsed`.
    held_until: Duration,
    renew_at: Duration,
    compare_at: Duration,
}

/// What the database says now.
struct Refresh {
    started: Duration,
    renewed: Option<BTreeSet<i64>>,
    compared: bool,
    stale: Vec<MonitorId>,
    assignments: Vec<Assignment>,
}

impl Scheduler {
    pub fn new(app: App) -> Self {
        Self {
            timetable: Timetable::new(app.clock.clone()),
            running: JoinSet::new(),
            shards: BTreeSet::new(),
            held_until: Duration::ZERO,
            renew_at: Duration::ZERO,
            compare_at: Duration::ZERO,
            app,
        }
    }

    pub async fn run(mut self) {
        let app = self.app.clone();
        let recorder = Recorder::start(app.clone());
        // The database is read beside the loop, never in it, so that a slow query delays no check.
        let mut refreshing = JoinSet::new();
        loop {
            self.start_due();
            let now = app.clock.elapsed();
            if refreshing.is_empty() && now >= self.renew_at {
                refreshing.spawn(self.refresh());
            }
            let next_check =
                self.timetable.next_due().map_or(leases::RENEW_EVERY, |due| due.saturating_sub(now));
            tokio::select! {
                () = app.stopping.cancelled() => break,
                Some(finished) = self.running.join_next() => {
                    if let Some((report, is_urgent)) = self.finish(finished.expect("checks catch their panics")) {
                        recorder.submit(report, is_urgent);
                    }
                }
                Some(refresh) = refreshing.join_next() => match refresh.map_err(Error::from).flatten() {
                    Ok(refresh) => self.take_in(refresh),
                    Err(error) => {
                        error.log("loading monitors");
                        // Signals that were taken for it are gone, so the next one compares everything.
                        (self.renew_at, self.compare_at) = (app.clock.elapsed() + Duration::from_secs(1), Duration::ZERO);
                    }
                },
                () = app.signals.monitors.arrival(), if refreshing.is_empty() => drop(refreshing.spawn(self.refresh())),
                () = tokio::time::sleep(next_check.min(self.renew_at.saturating_sub(now)).max(BEAT)) => {}
            }
        }
        refreshing.shutdown().await;
        recorder.finish().await;
        if let Err(error) = leases::release(&app).await {
            error.log("releasing leases");
        }
    }

    pub async fn step(&mut self) -> Result {
        let refresh = self.refresh().await?;
        self.take_in(refresh);
        self.start_due();
        let mut reports = Vec::new();
        while let Some(finished) = self.running.join_next().await {
            reports.extend(self.finish(finished?).map(|(report, _)| report));
        }
        if reports.is_empty() { Ok(()) } else { monitors::record(&self.app, reports).await }
    }

    /// Renews the leases if it is time, and loads the monitors that are new to us or have changed.
    fn refresh(&self) -> BoxFuture<'static, Result<Refresh>> {
        let (app, started, shards) = (self.app.clone(), self.app.clock.elapsed(), self.shards.clone());
        let is_time_to_renew = started >= self.renew_at;
        let known = (started >= self.compare_at).then(|| self.timetable.revisions());
        Box::pin(async move {
            let renewed = if is_time_to_renew { Some(leases::renew(&app).await?) } else { None };
            let (mut stale, compared) = (app.signals.monitors.take(), known.is_some());
            if let Some(mut known) = known {
                let shards = Vec::from_iter(renewed.clone().unwrap_or(shards));
                let wanted = monitors::revisions(&mut app.db.read(), shards).await?;
                stale.extend(
                    wanted
                        .into_iter()
                        .filter(|(id, revision)| known.remove(id) != Some(*revision))
                        .map(|(id, _)| id),
                );
                stale.extend(known.into_keys());
            }
            let assignments =
                if stale.is_empty() { Vec::new() } else { monitors::assignments(&app, &stale).await? };
            Ok(Refresh { started, renewed, compared, stale, assignments })
        })
    }

    fn take_in(&mut self, refresh: Refresh) {
        if let Some(shards) = refresh.renewed {
            (self.held_until, self.renew_at) =
                (refresh.started + leases::TERM, refresh.started + leases::RENEW_EVERY);
            if std::mem::replace(&mut self.shards, shards) != self.shards && !refresh.compared {
                (self.renew_at, self.compare_at) = (Duration::ZERO, Duration::ZERO);
            }
        }
        if refresh.compared {
            self.compare_at = refresh.started + COMPARE_EVERY;
        }
        let mut gone = BTreeSet::from_iter(refresh.stale);
        for assignment in
            refresh.assignments.into_iter().filter(|assignment| self.shards.contains(&assignment.shard))
        {
            gone.remove(&assignment.id);
            self.timetable.put(assignment);
        }
        gone.into_iter().for_each(|id| self.timetable.remove(id));
    }

    /// Without a live lease nothing starts: the shards may be another node's by now.
    fn start_due(&mut self) {
        while self.app.clock.elapsed() < self.held_until
            && self.running.len() < MAX_RUNNING
            && let Some((assignment, blanks)) = self.timetable.take_due()
        {
            let app = self.app.clone();
            self.running.spawn(async move {
                let check =
                    std::panic::AssertUnwindSafe(checks::run(&app, &assignment.check, assignment.timeout));
                let result = check.catch_unwind().await.map_err(|_| "The check panicked".to_owned());
                let result = result.and_then(|result| result.map_err(|no_data| no_data.to_string()));
                let result = result
                    .inspect_err(|why| tracing::warn!(monitor = %assignment.id, why, "a check gave no data"))
                    .ok();
                if result.is_none()
                    && blanks == BLANKS_FORGIVEN
                    && let Err(error) = monitors::lose_sight(&app, assignment.scope, assignment.id).await
                {
                    error.log("noting a monitor without data");
                }
                (assignment, result)
            });
        }
    }

    fn finish(&mut self, (assignment, result): Finished) -> Option<(Report, bool)> {
        let is_urgent = self.timetable.finish(&assignment, result.as_ref().map(|result| result.status));
        Some((assignment.report(result?), is_urgent))
    }
}
