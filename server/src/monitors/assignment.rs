//! Monitors as the places that check them need them.

use super::{
    Monitor, MonitorStatus, Report,
    quorum::Rules,
    state::{self, State},
};
use crate::{
    checks::{Finding, Job, Location, MonitorKind, Trial},
    prelude::*,
    probes::Probe,
};

pub struct Assignment {
    pub job: Job,
    pub scope: Scope,
    pub shard: i64,
    rules: Rules,
}

impl AsRef<Job> for Assignment {
    fn as_ref(&self) -> &Job {
        &self.job
    }
}

impl Assignment {
    /// Of a check made on the server.
    pub fn report(&self, finding: Finding) -> Report {
        Report {
            monitor: self.job.id,
            scope: self.scope,
            revision: self.job.revision,
            rules: self.rules.clone(),
            location: Location::SERVER,
            finding,
            is_late: false,
            shard: Some(self.shard),
        }
    }
}

impl Monitor {
    pub(super) fn is_checked_by(&self, scope: Scope, probe: Option<&Probe>) -> bool {
        let is_chosen = probe.map_or(!self.is_remote, |probe| probe.serves(scope, &self.locations));
        is_chosen && self.is_running() && self.kind != MonitorKind::Heartbeat
    }

    pub(super) fn report(&self, scope: Scope, location: Location, finding: Finding) -> Report {
        let (monitor, revision, rules) = (self.id, self.revision, Rules::of(self));
        Report { monitor, scope, revision, rules, location, finding, is_late: false, shard: None }
    }
}

/// The assignments of those of `ids` that `probe`, or with none the server, should be checking.
pub async fn assignments(app: &App, ids: &[MonitorId], probe: Option<&Probe>) -> Result<Vec<Assignment>> {
    let (mut db, now) = (app.db.snapshot().await?, app.now());
    let states = db.all_in::<Across<State>, _>("monitor_id", ids).await?;
    let states = state::by_monitor(states.into_iter().map(|state| state.row));
    let monitors: Vec<Across<Monitor>> = db.all_in("id", ids).await?;
    drop(db);
    let location = Location(probe.map(|probe| probe.id));
    let (mut assignments, mut unreadable) = (Vec::new(), Vec::new());
    for Across { row: monitor, scope } in monitors {
        let Some(state) = states.get(&monitor.id).filter(|_| monitor.is_checked_by(scope, probe)) else {
            continue;
        };
        let Ok(check) = monitor.check(app).inspect_err(|error| error.log("loading a monitor")) else {
            let why = "Its settings cannot be decrypted. Enter them again";
            unreadable.push(monitor.report(scope, location, Finding::no_data(why, now)));
            continue;
        };
        let rules = Rules::of(&monitor);
        let vote = state.vote(location).filter(|vote| vote.status.is_some());
        let job = Job {
            id: monitor.id,
            revision: monitor.revision,
            trial: Trial { tenant: scope.organization(), check, timeout: monitor.timeout() },
            interval: monitor.interval(),
            failure_threshold: monitor.failure_threshold,
            consecutive_failures: vote
                .filter(|vote| vote.carries_on(&rules, now))
                .map_or(0, |vote| vote.failures),
            checked_at: vote.map(|vote| vote.checked_at).filter(|_| state.status != MonitorStatus::Pending),
        };
        assignments.push(Assignment { job, scope, shard: monitor.shard, rules });
    }
    if !unreadable.is_empty() {
        super::record(app, unreadable).await?;
    }
    Ok(assignments)
}
