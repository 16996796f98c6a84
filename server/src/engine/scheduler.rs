//! Runs the checks of the shards that this node holds.

use std::{collections::BTreeSet, time::Duration};

use futures_util::future::BoxFuture;
use tokio::task::JoinSet;

use super::{Runner, leases, recorder::Recorder};
use crate::{
    checks::Location,
    clock::MINUTE,
    monitors::{self, Assignment, Checked},
    prelude::*,
};

/// How often all monitors are compared with the database, in case a signal was lost.
const COMPARE_EVERY: Duration = MINUTE;

pub struct Scheduler {
    app: App,
    runner: Runner<Assignment>,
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
            runner: Runner::new(app.checker.clone(), Location::SERVER),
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
            let pause = self.runner.pause(self.renew_at.saturating_sub(now));
            tokio::select! {
                () = app.stopping.cancelled() => break,
                Some(finished) = self.runner.next() => {
                    if let Some(finding) = finished.finding {
                        recorder.submit(finished.assignment.report(finding), finished.is_urgent);
                    }
                }
                () = app.signals.rechecks.arrival() => {}
                Some(refresh) = refreshing.join_next() => match refresh.map_err(Error::from).flatten() {
                    Ok(refresh) => self.take_in(refresh),
                    Err(error) => {
                        error.log("loading monitors");
                        // Signals that were taken for it are gone, so the next one compares everything.
                        (self.renew_at, self.compare_at) = (app.clock.elapsed() + Duration::from_secs(1), Duration::ZERO);
                    }
                },
                () = app.signals.monitors.arrival(), if refreshing.is_empty() => drop(refreshing.spawn(self.refresh())),
                () = tokio::time::sleep(pause) => {}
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
        while let Some(finished) = self.runner.next().await {
            reports.extend(finished.finding.map(|finding| finished.assignment.report(finding)));
        }
        if reports.is_empty() { Ok(()) } else { monitors::record(&self.app, reports).await }
    }

    /// Renews the leases if it is time, and loads the monitors that are new to us or have changed.
    fn refresh(&self) -> BoxFuture<'static, Result<Refresh>> {
        let (app, started, shards) = (self.app.clone(), self.app.clock.elapsed(), self.shards.clone());
        let is_time_to_renew = started >= self.renew_at;
        let known = (started >= self.compare_at).then(|| self.runner.timetable.revisions());
        Box::pin(async move {
            let renewed = if is_time_to_renew { Some(leases::renew(&app).await?) } else { None };
            let (mut stale, compared) = (app.signals.monitors.take(), known.is_some());
            if let Some(mut known) = known {
                let shards = Vec::from_iter(renewed.clone().unwrap_or(shards));
                let wanted = monitors::revisions(&mut app.db.read(), &Checked::Here(shards)).await?;
                stale.extend(
                    wanted
                        .into_iter()
                        .filter(|(id, revision)| known.remove(id) != Some(*revision))
                        .map(|(id, _)| id),
                );
                stale.extend(known.into_keys());
            }
            let assignments =
                if stale.is_empty() { Vec::new() } else { monitors::assignments(&app, &stale, None).await? };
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
            gone.remove(&assignment.job.id);
            self.runner.timetable.put(assignment);
        }
        gone.into_iter().for_each(|id| self.runner.timetable.remove(id));
    }

    /// Without a live lease nothing starts: the shards may be another node's by now.
    fn start_due(&mut self) {
        self.app.signals.rechecks.take().into_iter().for_each(|id| self.runner.timetable.hasten(id));
        if self.app.clock.elapsed() < self.held_until {
            self.runner.start_due();
        }
    }
}
