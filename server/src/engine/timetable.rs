//! When each of one place's monitors is next checked.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
    time::Duration,
};

use crate::{
    checks::{CheckStatus, Job, Location},
    clock::Clock,
    prelude::*,
};

/// After more checks in a row that gave no data, this place has no vote.
pub const BLANKS_FORGIVEN: u32 = 2;
/// The pause before a failure is tried again, until it is confirmed or has passed.
const RECHECK: Duration = Duration::from_secs(5);
/// However often other places ask, a monitor's checks are this far apart.
const BREATHER: Duration = Duration::from_secs(1);
/// Checks that fell due while nobody ran them are spread over this long.
const CATCH_UP: Duration = Duration::from_secs(30);
/// Up to this many are no burden, and start at once.
const SMALL_BURST: usize = 128;

pub struct Timetable<T> {
    clock: Clock,
    /// Sets this place's turns apart from those of the others.
    shift: u32,
    slots: HashMap<MonitorId, Slot<T>>,
    /// By `Clock::elapsed`. A monitor that is being checked is not in it.
    queue: BTreeSet<(Duration, MonitorId)>,
}

struct Slot<T> {
    assignment: Arc<T>,
    due: Option<Duration>,
    /// When it was first due, if there was no room for it then.
    deferred_from: Option<Duration>,
    /// When another place's request may next be followed.
    rested_at: Duration,
    /// These three count results in a row.
    failures: i64,
    slow: i64,
    blanks: u32,
    /// Whether its next result is one that somebody is waiting for.
    is_awaited: bool,
    /// Another place asked for a check while one was under way.
    is_wanted_again: bool,
}

impl<T: AsRef<Job>> Slot<T> {
    fn job(&self) -> &Job {
        (*self.assignment).as_ref()
    }
}

impl<T: AsRef<Job>> Timetable<T> {
    pub fn new(clock: Clock, location: Location) -> Self {
        let shift = location.0.map_or(0, |probe| probe.0.as_u128() as u32);
        Self { clock, shift, slots: HashMap::new(), queue: BTreeSet::new() }
    }

    pub fn revisions(&self) -> HashMap<MonitorId, i64> {
        self.slots.iter().map(|(id, slot)| (*id, slot.job().revision)).collect()
    }

    pub fn failing(&self) -> impl Iterator<Item = MonitorId> {
        self.slots.iter().filter(|(_, slot)| slot.failures > 0).map(|(id, _)| *id)
    }

    pub fn next_due(&self) -> Option<Duration> {
        self.queue.first().map(|(due, _)| *due)
    }

    pub fn remove(&mut self, id: MonitorId) {
        if let Some(Slot { due: Some(due), .. }) = self.slots.remove(&id) {
            self.queue.remove(&(due, id));
        }
    }

    pub fn retain(&mut self, is_wanted: impl Fn(&T) -> bool) {
        self.slots.retain(|_, slot| is_wanted(&slot.assignment));
        self.queue.retain(|(_, id)| self.slots.contains_key(id));
    }

    pub fn count(&self) -> usize {
        self.slots.len()
    }

    /// Adds a monitor, or takes in what has changed about it.
    pub fn put(&mut self, assignment: T) {
        let job = assignment.as_ref();
        let (id, failures, threshold) = (job.id, job.consecutive_failures, job.failure_threshold);
        let is_unconfirmed = (1..threshold).contains(&failures);
        let known = self.slots.get_mut(&id);
        let is_edited = known.as_ref().is_some_and(|slot| slot.job().revision != job.revision);
        if let Some(slot) = known.filter(|_| !is_edited) {
            // Failures that were seen here but not stored must be seen again.
            let seen = std::mem::replace(&mut slot.failures, failures);
            if is_unconfirmed || failures < seen.min(threshold) {
                self.bring_forward(id, RECHECK);
            }
            return;
        }
        let wait = match job.checked_at.filter(|_| !is_edited && !is_unconfirmed) {
            None => Duration::ZERO,
            Some(last) if self.clock.now().since(last) > job.interval => {
                self.until_turn(id, job.interval.min(CATCH_UP))
            }
            Some(_) => self.until_turn(id, job.interval),
        };
        self.remove(id);
        let slot = Slot {
            assignment: Arc::new(assignment),
            due: None,
            deferred_from: None,
            rested_at: Duration::ZERO,
            failures,
            slow: 0,
            blanks: 0,
            is_awaited: wait.is_zero(),
            is_wanted_again: false,
        };
        self.slots.insert(id, slot);
        self.schedule(id, wait);
    }

    /// Checks a monitor now, since another place has seen a change.
    pub fn hasten(&mut self, id: MonitorId) {
        let Some(slot) = self.slots.get_mut(&id) else { return };
        (slot.is_awaited, slot.is_wanted_again) = (true, slot.due.is_none());
        let wait = slot.rested_at.saturating_sub(self.clock.elapsed());
        self.bring_forward(id, wait);
    }

    /// For when recent results have not counted: failures are confirmed afresh, and the rest is checked soon.
    pub fn start_over(&mut self) {
        let forget = |(id, slot): (&MonitorId, &mut Slot<T>)| (*id, std::mem::take(&mut slot.failures) > 0);
        for (id, was_failing) in Vec::from_iter(self.slots.iter_mut().map(forget)) {
            self.bring_forward(id, if was_failing { Duration::ZERO } else { self.until_turn(id, CATCH_UP) });
        }
    }

    /// After a time in which nothing could start: all at once, the checks would time each other out.
    pub fn spread_overdue(&mut self) {
        let now = self.clock.elapsed();
        let overdue = self.queue.iter().take_while(|(due, _)| *due <= now).skip(SMALL_BURST);
        for (due, id) in Vec::from_iter(overdue.copied()) {
            let Some(slot) = self.slots.get_mut(&id) else { continue };
            slot.deferred_from.get_or_insert(due);
            let period = slot.job().interval.min(CATCH_UP);
            self.schedule(id, self.until_turn(id, period));
        }
    }

    /// Also says when it was due.
    pub fn take_due(&mut self) -> Option<(Arc<T>, Duration)> {
        let now = self.clock.elapsed();
        let due = self.next_due().filter(|due| *due <= now)?;
        let slot = self.slots.get_mut(&self.queue.pop_first()?.1)?;
        (slot.due, slot.rested_at) = (None, now + BREATHER);
        Some((slot.assignment.clone(), slot.deferred_from.take().unwrap_or(due)))
    }

    /// Puts back one that was taken but has no room to run.
    pub fn defer(&mut self, id: MonitorId, due: Duration) {
        self.slots.entry(id).and_modify(|slot| slot.deferred_from = Some(due));
        self.schedule(id, BREATHER);
    }

    /// Schedules the check after one that ended with `status`, or with no data. Says whether the result
    /// may change the monitor's state, and how many checks in a row have now given no data.
    pub fn finish(&mut self, checked: &Arc<T>, status: Option<CheckStatus>) -> (bool, u32) {
        let job: &Job = (**checked).as_ref();
        let Some(slot) = self.slots.get_mut(&job.id).filter(|slot| Arc::ptr_eq(&slot.assignment, checked))
        else {
            return (false, 0);
        };
        let before = slot.failures;
        (slot.failures, slot.slow, slot.blanks) = match status {
            Some(CheckStatus::Up) => (0, 0, 0),
            Some(CheckStatus::Degraded) => (0, slot.slow + 1, 0),
            Some(CheckStatus::Down) => (before + 1, 0, 0),
            None => (before, slot.slow, slot.blanks + 1),
        };
        let (blanks, is_wanted_again) = (slot.blanks, std::mem::take(&mut slot.is_wanted_again));
        let is_urgent = std::mem::replace(&mut slot.is_awaited, is_wanted_again)
            || before != slot.failures && slot.failures <= job.failure_threshold;
        let wait = if is_wanted_again {
            BREATHER
        } else if blanks > 0 {
            // Ever more slowly, since it may be a registry that is asking us to.
            (RECHECK * (1 << blanks.saturating_sub(BLANKS_FORGIVEN).min(16))).min(job.interval)
        } else if (1..job.failure_threshold).contains(&slot.failures.max(slot.slow)) {
            RECHECK.min(job.interval)
        } else {
            self.until_turn(job.id, job.interval)
        };
        self.schedule(job.id, wait);
        (is_urgent, blanks)
    }

    fn bring_forward(&mut self, id: MonitorId, wait: Duration) {
        if self.slots.get(&id).and_then(|slot| slot.due).is_some_and(|due| due > self.clock.elapsed() + wait)
        {
            self.schedule(id, wait);
        }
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
        let (period, moment) = (period.as_millis() as i64, id.0.as_u128() as u32 ^ self.shift);
        // A millisecond late, so that a check that takes no time does not find its turn still ahead.
        Duration::from_millis(
            (period - (self.clock.now().0 - i64::from(moment)).rem_euclid(period) + 1) as u64,
        )
    }
}
