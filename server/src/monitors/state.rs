//! A monitor's state, and how a result moves it.

use std::collections::HashMap;

use super::{Monitor, latency::Running};
use crate::{
    checks::{CheckResult, CheckStatus},
    prelude::*,
};

/// Results are kept in two rings, so that passing checks never push a blip out of sight.
const PASS_SLOTS: i64 = 60;
const FAILURE_SLOTS: i64 = 40;

text_enum! {
    pub enum MonitorStatus {
        /// Not confirmed up or down since it was created or resumed, or the server cannot run its check.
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
 /// The last ten results as bits, the newest lowest. A failure is a one.
 pub recent: i64,
        pub last_slot: Option<i64>,
        pub latency: Stored<Running>,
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
    }
}

impl From<StoredResult> for CheckResult {
    fn from(
        StoredResult { status, status_code, response_time_ms, error_message, checked_at, .. }: StoredResult,
    ) -> Self {
        Self { status, status_code, response_time_ms, error_message, checked_at, evidence: None }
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
            checked_at: None,
        }
    }

    /// Follows an edit. Only pausing and resuming change the status; the next check judges the rest.
    pub fn follow(&mut self, monitor: &Monitor, now: Time) {
        self.revision = monitor.revision;
        if monitor.is_running() == (self.status == MonitorStatus::Paused) {
            (self.status, self.status_since) = (Self::new(monitor).status, now);
            (self.consecutive_failures, self.failing_since) = (0, None);
        }
    }

    /// Counts a result, and returns it ready to store. An outage dates from its first failure.
    pub fn absorb(&mut self, result: &CheckResult, failure_threshold: i64) -> StoredResult {
        let CheckResult { status, status_code, response_time_ms, error_message, checked_at, .. } =
            result.clone();
        self.recent = (self.recent << 1 | i64::from(status == CheckStatus::Down)) & 0x3ff;
        let (slot, verdict) = if status == CheckStatus::Down {
            self.failures += 1;
            self.consecutive_failures += 1;
            let since = *self.failing_since.get_or_insert(checked_at);
            let confirmed = self.consecutive_failures >= failure_threshold;
            (PASS_SLOTS + self.failures % FAILURE_SLOTS, confirmed.then_some((MonitorStatus::Down, since)))
        } else {
            self.passes += 1;
            (self.consecutive_failures, self.failing_since) = (0, None);
            let verdict = if status == CheckStatus::Up { MonitorStatus::Up } else { MonitorStatus::Degraded };
            (self.passes % PASS_SLOTS, Some((verdict, checked_at)))
        };
        if let Some(verdict) = verdict.filter(|(status, _)| *status != self.status) {
            (self.status, self.status_since) = verdict;
        }
        (self.last_slot, self.checked_at) = (Some(slot), Some(checked_at));
        StoredResult {
            monitor_id: self.monitor_id,
            slot,
            status,
            status_code,
            response_time_ms,
            error_message,
            checked_at,
        }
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
        self.status != other.status || self.failing_since.is_some() != other.failing_since.is_some()
    }
}
