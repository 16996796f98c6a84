//! A monitor's state, and how a result moves it.

use std::collections::HashMap;

use super::{
    Monitor, Report,
    heartbeat::Pulse,
    latency::Running,
    quorum::{Count, Vote},
};
use crate::{
    checks::{CheckResult, CheckStatus, Expiry, Finding, Location, Timings},
    prelude::*,
};

/// Results are kept in two rings, so that passing checks never push a blip out of sight.
const PASS_SLOTS: i64 = 60;
const FAILURE_SLOTS: i64 = 40;

text_enum! {
    pub enum MonitorStatus {
        /// Not confirmed up or down since it was created or resumed, or no place can check it.
        Pending = "pending",
        Up = "up",
        Degraded = "degraded",
        Down = "down",
        Paused = "paused",
    }
}

record! {
    pub struct State in "monitor_states" of Tenant {
        pub monitor_id: MonitorId,
        pub revision: i64,
        pub status: MonitorStatus,
        pub status_since: Time,
        pub consecutive_failures: i64,
        pub failing_since: Option<Time>,
        pub passes: i64,
        pub failures: i64,
        /// As in the deciding vote, like the failures in a row.
        pub recent: i64,
        pub last_slot: Option<i64>,
        pub latency: Stored<Running>,
        pub votes: Stored<Vec<Vote>>,
        /// Whether some places fail, but too few.
        pub is_disputed: bool,
        /// Since when a failure has waited for places that have no recent word.
        pub waiting_since: Option<Time>,
        pub expiry: Option<Stored<Expiry>>,
        /// The nearest warning of `expiry` that has been seen to.
        pub warned_days: Option<i64>,
        pub warned_at: Option<Time>,
        /// Of a running heartbeat.
        pub pulse: Option<Stored<Pulse>>,
        pub checked_at: Option<Time>,
    }
}

record! {
    pub struct StoredResult in "check_results" of Tenant {
        pub monitor_id: MonitorId,
        pub slot: i64,
        pub status: CheckStatus,
        pub status_code: Option<i64>,
        pub response_time_ms: i64,
        pub error_message: Option<String>,
        pub checked_at: Time,
        probe_id: Option<ProbeId>,
        timings: Stored<[Option<i64>; 4]>,
    }
}

impl From<StoredResult> for CheckResult {
    fn from(row: StoredResult) -> Self {
        let StoredResult { status, status_code, response_time_ms, error_message, checked_at, .. } = row;
        let [dns_ms, connect_ms, tls_ms, first_byte_ms] = row.timings.0;
        let (location, timings) =
            (Location(row.probe_id), Timings { dns_ms, connect_ms, tls_ms, first_byte_ms });
        Self { status, status_code, response_time_ms, error_message, checked_at, location, timings }
    }
}

pub fn by_monitor(states: impl IntoIterator<Item = State>) -> HashMap<MonitorId, State> {
    states.into_iter().map(|state| (state.monitor_id, state)).collect()
}

impl State {
    pub fn new(monitor: &Monitor) -> Self {
        Self {
            monitor_id: monitor.id,
            revision: monitor.revision,
            status: if monitor.is_running() { MonitorStatus::Pending } else { MonitorStatus::Paused },
            status_since: monitor.created_at,
            consecutive_failures: 0,
            failing_since: None,
            passes: 0,
            failures: 0,
            recent: 0,
            last_slot: None,
            latency: Stored::default(),
            votes: Stored::default(),
            is_disputed: false,
            waiting_since: None,
            expiry: None,
            warned_days: None,
            warned_at: None,
            pulse: None,
            checked_at: None,
        }
    }

    /// Follows an edit. Only pausing and resuming change the status; the next check judges the rest.
    pub fn follow(&mut self, monitor: &Monitor, now: Time) {
        (self.revision, self.expiry) = (monitor.revision, None);
        self.votes.retain(|vote| monitor.locations.is_empty() || monitor.locations.contains(&vote.location));
        self.votes.iter_mut().for_each(|vote| vote.is_witness = false);
        if monitor.is_running() == (self.status == MonitorStatus::Paused) {
            self.votes.clear();
            self.reset(Self::new(monitor).status, now);
        }
    }

    /// Takes a status that no check has given.
    pub fn reset(&mut self, status: MonitorStatus, now: Time) {
        self.enter(status, now);
        (self.consecutive_failures, self.failing_since, self.is_disputed) = (0, None, false);
    }

    fn enter(&mut self, status: MonitorStatus, since: Time) {
        if self.status != status {
            (self.status, self.status_since) = (status, since);
        }
    }

    pub fn vote(&self, location: Location) -> Option<&Vote> {
        self.votes.iter().find(|vote| vote.location == location)
    }

    /// Counts a report, and returns its result ready to store. `places` are those that are not silent.
    pub fn absorb(&mut self, report: &Report, places: &[Location]) -> Option<StoredResult> {
        let Report { finding, location, rules, .. } = report;
        let index = self.votes.iter().position(|vote| vote.location == *location).unwrap_or_else(|| {
            self.votes.retain(|vote| places.contains(&vote.location) || vote.is_fresh(rules, finding.at()));
            self.votes.push(Vote::none(*location, finding.at()));
            self.votes.len() - 1
        });
        let row = finding.result().map(|result| self.next_row(result));
        let vote = &mut self.votes[index];
        vote.heard_until = finding.at();
        if report.is_late {
            return row;
        }
        if !vote.is_fresh(rules, finding.at()) {
            self.waiting_since = None;
        }
        vote.cast(finding, rules);
        self.decide(report, places);
        if let (Finding::Made(outcome), Some(row)) = (finding, &row) {
            (self.last_slot, self.checked_at) = (Some(row.slot), Some(row.checked_at));
            if outcome.expiry.is_some() && outcome.expiry.as_ref() != self.expiry.as_deref() {
                (self.expiry, self.warned_days) = (outcome.expiry.clone().map(Stored), None);
            }
        }
        row
    }

    fn next_row(&mut self, result: &CheckResult) -> StoredResult {
        let slot = if result.status == CheckStatus::Down {
            self.failures += 1;
            PASS_SLOTS + self.failures % FAILURE_SLOTS
        } else {
            self.passes += 1;
            self.passes % PASS_SLOTS
        };
        let Timings { dns_ms, connect_ms, tls_ms, first_byte_ms } = result.timings;
        StoredResult {
            monitor_id: self.monitor_id,
            slot,
            status: result.status,
            status_code: result.status_code,
            response_time_ms: result.response_time_ms,
            error_message: result.error_message.clone(),
            checked_at: result.checked_at,
            probe_id: result.location.0,
            timings: Stored([dns_ms, connect_ms, tls_ms, first_byte_ms]),
        }
    }

    /// An outage dates from the first failure of the place that made the quorum.
    fn decide(&mut self, report: &Report, places: &[Location]) {
        let (now, threshold) = (report.finding.at(), report.rules.failure_threshold);
        let waiting_since = self.waiting_since.unwrap_or(now);
        let waits = self.votes.iter().any(|vote| vote.failures > 0)
            && report.rules.is_still_waiting(waiting_since, now);
        let count = Count::of(&self.votes, places, &report.rules, now, waits);
        self.waiting_since = (count.unheard > 0 && count.failing().count() > 0).then_some(waiting_since);
        if count.cast.is_empty() {
            return self.reset(MonitorStatus::Pending, now);
        }
        let (failures, since, recent) =
            count.deciding().map_or((0, None, 0), |vote| (vote.failures, vote.failing_since, vote.recent));
        let (failing, slow) = (count.failing().count(), count.slow());
        let has_passed = report.finding.result().is_some_and(|result| result.status != CheckStatus::Down);
        // A quorum that is lost because a place fell silent is no recovery.
        let may_recover = has_passed && !count.is_short_of_witnesses;
        if self.status == MonitorStatus::Down && failures == 0 && !may_recover {
            return;
        }
        (self.consecutive_failures, self.failing_since, self.recent) = (failures, since, recent);
        self.is_disputed = failing > 0 && failures < threshold;
        if failures >= threshold {
            // Failures that were outvoted until now were no outage.
            self.enter(MonitorStatus::Down, since.filter(|_| failures == threshold).unwrap_or(now));
        } else if failures == 0 && has_passed {
            let is_slow = slow >= threshold || slow > 0 && self.status != MonitorStatus::Up;
            self.enter(if is_slow { MonitorStatus::Degraded } else { MonitorStatus::Up }, now);
        }
    }

    /// Why it has no status, if a place has said.
    pub fn no_data_reason(&self) -> Option<String> {
        let blanks =
            self.votes.iter().filter(|vote| vote.status.is_none() && self.status == MonitorStatus::Pending);
        blanks.max_by_key(|vote| vote.checked_at)?.detail.clone()
    }

    /// Whether most of the last ten results differ from the one before.
    pub fn is_flapping(&self) -> bool {
        ((self.recent ^ self.recent >> 1) & 0x1ff).count_ones() >= 7
    }

    /// Whether the last five checks have all failed.
    pub fn is_solidly_down(&self) -> bool {
        self.status == MonitorStatus::Down && self.recent & 0x1f == 0x1f
    }

    pub fn is_steady(&self) -> bool {
        self.recent == 0
    }

    /// Whether staff would see a difference: in status, or in whether a failure is being re-checked.
    pub fn differs_from(&self, other: &Self) -> bool {
        let looks = |state: &Self| {
            (state.status, state.failing_since.is_some(), state.is_disputed, state.no_data_reason().is_some())
        };
        looks(self) != looks(other)
    }
}
