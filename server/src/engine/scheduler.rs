//! Runs the checks of the shards that this node holds.

use std::{collections::BTreeSet, time::Duration};

use futures_util::future::BoxFuture;
use tokio::task::JoinSet;
use tokio_util::task::AbortOnDropHandle;

use super::{Runner, leases, recorder::Recorder, runner::Finished};
use crate::{
    checks::Location,
    clock::MINUTE,
    monitors::{self, Assignment, Checked, Report},
    prelude::*,
    tenure::{Shards, Term},
};

/// How often all monitors are compared with the database, in case a signal was lost.
const COMPARE_EVERY: Duration = MINUTE;
const RETRY_AFTER: Duration = Duration::from_secs(1);
/// How many monitors are read at a time, which bounds the memory that a start takes.
const LOAD_BATCH: usize = 1024;

pub struct Scheduler {
    app: App,
    runner: Runner<Assignment>,
    shards: Shards,
    term: Term,
    /// These two are by `Clock::elapsed`. The second is for `step`; a running scheduler has a task that renews.
    compare_at: Duration,
    renew_at: Duration,
}

/// What the database says now.
struct Refresh {
    stale: Vec<MonitorId>,
    assignments: Vec<Assignment>,
}

impl Scheduler {
    pub fn new(app: App) -> Self {
        Self {
            runner: Runner::new(app.checker.clone(), Location::SERVER),
            shards: Shards::default(),
            term: Term::default(),
            compare_at: Duration::ZERO,
            renew_at: Duration::ZERO,
            app,
        }
    }

    pub async fn run(mut self) -> anyhow::Result<()> {
        let (app, keeper) = (self.app.clone(), self.app.clone());
        let (recorder, mut renewals) = (Recorder::start(app.clone()), app.tenure.renewals());
        // The database is used beside the loop, never in it, so that a slow query delays no check.
        let mut renewing = AbortOnDropHandle::new(tokio::spawn(async move { leases::keep(&keeper).await }));
        let mut refreshing = JoinSet::new();
        loop {
            let is_leased = self.follow_lease();
            self.start_due();
            let now = app.clock.elapsed();
            if refreshing.is_empty() && now >= self.compare_at {
                refreshing.spawn(self.refresh());
            }
            let pause = if is_leased { self.runner.pause(RETRY_AFTER) } else { RETRY_AFTER };
            tokio::select! {
                () = app.stopping.cancelled() => break,
                ended = &mut renewing => return Err(ended?),
                Some(first) = self.runner.next() => {
                    for finished in std::iter::once(first).chain(std::iter::from_fn(|| self.runner.try_next())) {
                        let is_urgent = finished.is_urgent;
                        count(&app, finished).into_iter().for_each(|report| recorder.submit(report, is_urgent));
                    }
                }
                () = app.signals.rechecks.arrival() => {}
                _ = renewals.changed() => {}
                () = app.signals.all_monitors.notified() => self.compare_at = Duration::ZERO,
                Some(refresh) = refreshing.join_next() => match refresh.map_err(Error::from).flatten() {
                    Ok(refresh) => self.take_in(refresh),
                    Err(error) => {
                        error.log("loading monitors");
                        // Signals that were taken for it are gone, so the next one compares everything.
                        self.compare_at = app.clock.elapsed() + RETRY_AFTER;
                    }
                },
                () = app.signals.monitors.arrival(), if refreshing.is_empty() => drop(refreshing.spawn(self.refresh())),
                () = tokio::time::sleep(pause) => {}
            }
        }
        refreshing.shutdown().await;
        recorder.finish().await;
        renewing.abort();
        let _ = renewing.await;
        if let Err(error) = leases::release(&app).await {
            error.log("releasing leases");
        }
        Ok(())
    }

    pub async fn step(&mut self) -> Result {
        let now = self.app.clock.elapsed();
        if now >= self.renew_at {
            leases::renew(&self.app).await?;
            self.renew_at = now + leases::RENEW_EVERY;
        }
        self.follow_lease();
        let refresh = self.refresh().await?;
        self.take_in(refresh);
        self.start_due();
        let mut reports = Vec::new();
        while let Some(finished) = self.runner.next().await {
            reports.extend(count(&self.app, finished));
        }
        monitors::record(&self.app, reports).await
    }

    /// Lets go of the monitors that are no longer ours, and says whether the lease is live.
    fn follow_lease(&mut self) -> bool {
        let Some(held) = self.app.tenure.live() else { return false };
        if held.shards != self.shards {
            (self.shards, self.compare_at) = (held.shards, Duration::ZERO);
            self.runner.timetable.retain(|assignment| held.shards.contains(assignment.shard));
        }
        if held.term != self.term {
            (self.term, self.compare_at) = (held.term, Duration::ZERO);
            self.runner.timetable.spread_overdue();
        }
        true
    }

    /// Loads the monitors that are new to us or have changed.
    fn refresh(&mut self) -> BoxFuture<'static, Result<Refresh>> {
        let (app, now, shards) = (self.app.clone(), self.app.clock.elapsed(), self.shards);
        let known = (now >= self.compare_at).then(|| {
            self.compare_at = now + COMPARE_EVERY;
            // Their results may have been dropped, and only the stored count opens an incident.
            (self.runner.timetable.revisions(), Vec::from_iter(self.runner.timetable.failing()))
        });
        Box::pin(async move {
            let mut stale = app.signals.monitors.take();
            if let Some((mut known, failing)) = known {
                stale.extend(failing);
                let wanted = monitors::revisions(&mut app.db.read(), &Checked::Here(shards.list())).await?;
                stale.extend(
                    wanted
                        .into_iter()
                        .filter(|(id, revision)| known.remove(id) != Some(*revision))
                        .map(|(id, _)| id),
                );
                stale.extend(known.into_keys());
                stale.sort_unstable();
                stale.dedup();
            }
            let mut assignments = Vec::new();
            for ids in stale.chunks(LOAD_BATCH) {
                assignments.extend(monitors::assignments(&app, ids, None).await?);
            }
            Ok(Refresh { stale, assignments })
        })
    }

    fn take_in(&mut self, refresh: Refresh) {
        let mut gone = BTreeSet::from_iter(refresh.stale);
        for assignment in
            refresh.assignments.into_iter().filter(|assignment| self.shards.contains(assignment.shard))
        {
            gone.remove(&assignment.job.id);
            self.runner.timetable.put(assignment);
        }
        gone.into_iter().for_each(|id| self.runner.timetable.remove(id));
        self.app.metrics.monitors_scheduled.set(self.runner.timetable.count() as i64);
    }

    /// Without a live lease nothing starts: the shards may be another node's by now.
    fn start_due(&mut self) {
        self.app.signals.rechecks.take().into_iter().for_each(|id| self.runner.timetable.hasten(id));
        if self.app.tenure.live().is_some_and(|held| (held.shards, held.term) == (self.shards, self.term)) {
            self.runner.start_due();
        }
    }
}

/// Counts a check, and gives what there is to store of it.
fn count(app: &App, finished: Finished<Assignment>) -> Option<Report> {
    let result = finished.finding.as_ref().and_then(|finding| finding.result());
    let label = [("result", result.map_or("no_data", |result| result.status.as_str()))];
    app.metrics.checks.get_or_create(&label).inc();
    app.metrics.check_lateness_seconds.observe(finished.lateness.as_secs_f64());
    Some(finished.assignment.report(finished.finding?))
}
