//! Makes each monitor's checks when they are due. The server has one, and so has each probe.

use std::{panic::AssertUnwindSafe, sync::Arc, time::Duration};

use futures_util::FutureExt;
use tokio::task::{JoinError, JoinSet};

use super::timetable::{BLANKS_FORGIVEN, Timetable};
use crate::checks::{Checker, Finding, Job, Location, Shares};

/// Bounds sockets and memory when very many targets hang at once. One tenant can have half.
const MAX_RUNNING: usize = 16_384;
/// Checks start on this beat. Waking once for several costs far less than waking for each.
const BEAT: Duration = Duration::from_millis(50);

pub struct Runner<T> {
    pub timetable: Timetable<T>,
    checker: Arc<Checker>,
    /// Each ends with how late it started.
    running: JoinSet<(Arc<T>, Finding, Duration)>,
    slots: Shares,
}

pub struct Finished<T> {
    pub assignment: Arc<T>,
    /// None while a lack of data is still forgiven.
    pub finding: Option<Finding>,
    /// Whether it may change the monitor's state, and so should be stored at once.
    pub is_urgent: bool,
    pub lateness: Duration,
}

impl<T: AsRef<Job> + Send + Sync + 'static> Runner<T> {
    pub fn new(checker: Arc<Checker>, location: Location) -> Self {
        Self {
            timetable: Timetable::new(checker.clock().clone(), location),
            checker,
            running: JoinSet::new(),
            slots: Shares::new(MAX_RUNNING),
        }
    }

    pub fn start_due(&mut self) {
        while let Some((assignment, due)) = self.timetable.take_due() {
            let job: &Job = (*assignment).as_ref();
            let mut slot = self.slots.empty(job.trial.tenant);
            if !slot.grow_to(1) {
                self.timetable.defer(job.id, due);
                continue;
            }
            let checker = self.checker.clone();
            self.running.spawn(async move {
                let (_slot, started_at) = (slot, checker.clock().now());
                let lateness = checker.clock().elapsed().saturating_sub(due);
                let finding =
                    AssertUnwindSafe(checker.run(&(*assignment).as_ref().trial)).catch_unwind().await;
                (
                    assignment,
                    finding.unwrap_or_else(|_| Finding::no_data("The check panicked", started_at)),
                    lateness,
                )
            });
        }
    }

    /// How long to wait before `start_due` is worth calling again.
    pub fn pause(&self, longest: Duration) -> Duration {
        let until = |due: Duration| due.saturating_sub(self.checker.clock().elapsed());
        self.timetable.next_due().map_or(longest, until).min(longest).max(BEAT)
    }

    /// The next check to end, or at once None if none is running.
    pub async fn next(&mut self) -> Option<Finished<T>> {
        let ended = self.running.join_next().await?;
        Some(self.finish(ended))
    }

    /// As `next`, without waiting.
    pub fn try_next(&mut self) -> Option<Finished<T>> {
        let ended = self.running.try_join_next()?;
        Some(self.finish(ended))
    }

    fn finish(&mut self, ended: Result<(Arc<T>, Finding, Duration), JoinError>) -> Finished<T> {
        let (assignment, finding, lateness) = ended.expect("checks catch their panics");
        let (is_urgent, blanks) =
            self.timetable.finish(&assignment, finding.result().map(|result| result.status));
        if let (Finding::NoData { why, .. }, 1) = (&finding, blanks) {
            tracing::warn!(monitor = %(*assignment).as_ref().id, why, "a check gave no data");
        }
        let is_forgiven = finding.result().is_none() && blanks <= BLANKS_FORGIVEN;
        Finished { assignment, finding: (!is_forgiven).then_some(finding), is_urgent, lateness }
    }
}
