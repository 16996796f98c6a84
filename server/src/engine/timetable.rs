//! When each of this node's monitors is next checked.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
    time::Duration,
};

use crate::{checks::CheckStatus, clock::Clock, monitors::Assignment, prelude::*};

/// The pause before a failure is tried again, until it is confirmed or has passed.
const RECHECK: Duration = Duration::from_secs(5);
/// Checks that fell due while nobody ran them are spread over this long.
const CATCH_UP: Duration = Duration::from_secs(30);

pub struct Timetable {
    clock: Clock,
    slots: HashMap<MonitorId, Slot>,
    /// By `Clock::elapsed`. A monitor that is being checked is not in it.
    queue: BTreeSet<(Duration, MonitorId)>,
}

struct Slot {
    assignment: Arc<Assignment>,
    due: Option<Duration>,
    failures: i64,
    /// Whether its next result is one that somebody is waiting for.
    is_awaited: bool,
    /// How many checks in a row have given no data.
    blanks: u32,
}

impl Timetable {
    pub fn new(clock: Clock) -> Self {
        Self { clock, slots: HashMap::new(), queue: BTreeSet::new() }
    }

    pub fn revisions(&self) -> HashMap<MonitorId, i64> {
        self.slots.iter().map(|(id, slot)| (*id, slot.assignment.revision)).collect()
    }

    pub fn next_due(&self) -> Option<Duration> {
        self.queue.first().map(|(due, _)| *due)
    }

    pub fn remove(&mut self, id: MonitorId) {
        if let Some(Slot { due: Some(due), .. }) = self.slots.remove(&id) {
            self.queue.remove(&(due, id));
        }
    }

    /// Adds a monitor, or takes in what has changed about it.
    pub fn put(&mut self, assignment: Assignment) {
        let (id, failures) = (assignment.id, assignment.consecutive_failures);
        let is_unconfirmed = (1..assignment.failure_threshold).contains(&failures);
        let known = self.slots.get_mut(&id);
        let is_edited = known.as_ref().is_some_and(|slot| slot.assignment.revision != assignment.revision);
        if let Some(slot) = known.filter(|_| !is_edited) {
            slot.failures = failures;
            if is_unconfirmed && slot.due.is_some_and(|due| due > self.clock.elapsed() + RECHECK) {
                self.schedule(id, RECHECK);
            }
            return;
        }
        let wait = match assignment.checked_at.filter(|_| !is_edited && !is_unconfirmed) {
            None => Duration::ZERO,
            Some(last) if self.clock.now().since(last) > assignment.interval => {
                self.until_turn(id, assignment.interval.min(CATCH_UP))
            }
            Some(_) => self.until_turn(id, assignment.interval),
        };
        self.remove(id);
        self.slots.insert(
            id,
            Slot {
                assignment: Arc::new(assignment),
                due: None,
                failures,
                is_awaited: wait.is_zero(),
                blanks: 0,
            },
        );
        self.schedule(id, wait);
    }

    /// A monitor that is due, and how many of its checks in a row have given no data.
    pub fn take_due(&mut self) -> Option<(Arc<Assignment>, u32)> {
        self.next_due().filter(|due| *due <= self.clock.elapsed())?;
        let slot = self.slots.get_mut(&self.queue.pop_first()?.1)?;
        slot.due = None;
        Some((slot.assignment.clone(), slot.blanks))
    }

    /// Schedules the check after one that ended with `status`, or with no data. Says whether the
    /// result may change the monitor's state, and so should be stored at once.
    pub fn finish(&mut self, checked: &Arc<Assignment>, status: Option<CheckStatus>) -> bool {
        let Some(slot) =
            self.slots.get_mut(&checked.id).filter(|slot| Arc::ptr_eq(&slot.assignment, checked))
        else {
            return false;
        };
        slot.blanks = if status.is_none() { slot.blanks + 1 } else { 0 };
        let before = slot.failures;
        slot.failures = match status {
            Some(CheckStatus::Down) => before + 1,
            Some(_) => 0,
            None => before,
        };
        let is_urgent = std::mem::take(&mut slot.is_awaited)
            || before != slot.failures && slot.failures <= checked.failure_threshold;
        let is_unsettled = status.is_none() || (1..checked.failure_threshold).contains(&slot.failures);
        let wait = if is_unsettled {
            RECHECK.min(checked.interval)
        } else {
            self.until_turn(checked.id, checked.interval)
        };
        self.schedule(checked.id, wait);
        is_urgent
    }

    fn schedule(&mut self, id: MonitorId, wait: Duration) {
        let due = self.clock.elapsed() + wait;
        if let Some(earlier) = self.slots.get_mut(&id).and_then(|slot| slot.due.replace(due)) {
            self.queue.remove(&(earlier, id));
        }
        self.queue.insert((due, id));
    }

    /// Each monitor has its own fixed moment within its period, taken from the random end of its id.
    /// That spreads the load, and survives restarts and moves between nodes.
    fn until_turn(&self, id: MonitorId, period: Duration) -> Duration {
        let (period, moment) = (period.as_millis() as i64, id.0.as_u128() as u32);
        // A millisecond late, so that a check that takes no time does not find its turn still ahead.
        Duration::from_millis(
            (period - (self.clock.now().0 - i64::from(moment)).rem_euclid(period) + 1) as u64,
        )
    }
}
