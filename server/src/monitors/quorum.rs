//! What each place says about a monitor, and what they say together.

use std::{cmp::Reverse, time::Duration};

use super::Monitor;
use crate::{
    checks::{CheckStatus, Finding, Location},
    clock::days,
    prelude::*,
};

/// How long past its timeout a place may take to answer a request for a check.
const SLACK: Duration = Duration::from_secs(20);

/// How long past its timeout a place that is online may stay without a vote and still be waited for. It covers
/// a probe's catching up after a restart.
const WAIT: Duration = Duration::from_secs(45);
/// How long a place that saw an outage and then fell silent still keeps it open.
const WITNESS_FOR: Duration = days(1);

/// What judging a monitor's results takes.
#[derive(Clone)]
pub struct Rules {
    pub failure_threshold: i64,
    pub locations: Vec<Location>,
    pub warns: bool,
    pub interval: Duration,
    quorum: Option<i64>,
    patience: Duration,
}

impl Rules {
    pub fn of(monitor: &Monitor) -> Self {
        Self {
            failure_threshold: monitor.failure_threshold,
            locations: monitor.locations.0.clone(),
            warns: monitor.warn_before_expiry,
            interval: monitor.interval(),
            quorum: monitor.quorum,
            patience: monitor.timeout() + SLACK,
        }
    }

    /// Whether a result from `time` still says something.
    pub fn is_fresh(&self, time: Time, now: Time) -> bool {
        now.since(time) <= self.interval * 2 + self.patience
    }

    pub fn is_still_waiting(&self, since: Time, now: Time) -> bool {
        now.since(since) <= self.patience - SLACK + WAIT
    }

    /// Of so many voters, how many make an outage.
    fn needed(&self, voters: usize) -> usize {
        self.quorum.map_or(voters.div_ceil(2).max(2), |quorum| quorum as usize).min(voters).max(1)
    }

    /// Whether a result from `time` no longer describes the present when it arrives.
    pub fn is_late(&self, time: Time, now: Time) -> bool {
        now.since(time) > self.patience
    }
}

/// One place's latest word.
#[derive(Clone, Serialize, Deserialize)]
pub struct Vote {
    pub location: Location,
    /// None is no vote.
    pub status: Option<CheckStatus>,
    pub detail: Option<String>,
    pub response_time_ms: Option<i64>,
    pub checked_at: Time,
    /// The time of the latest result that was stored, even as history only. A probe's earlier ones are repeats.
    pub heard_until: Time,
    /// These two count results in a row.
    pub failures: i64,
    pub slow: i64,
    pub failing_since: Option<Time>,
    /// Whether its last result was a failure, even if its vote has been withdrawn since.
    pub is_witness: bool,
    /// The last ten results as bits, the newest lowest. A failure is a one.
    pub recent: i64,
}

impl Vote {
    pub fn none(location: Location, at: Time) -> Self {
        Self {
            location,
            status: None,
            detail: None,
            response_time_ms: None,
            checked_at: at,
            heard_until: at,
            failures: 0,
            slow: 0,
            failing_since: None,
            is_witness: false,
            recent: 0,
        }
    }

    pub fn withdraw(&mut self, why: &str) {
        (self.status, self.detail, self.response_time_ms) = (None, Some(why.into()), None);
        (self.failures, self.slow, self.failing_since) = (0, 0, None);
    }

    pub fn is_fresh(&self, rules: &Rules, now: Time) -> bool {
        rules.is_fresh(self.checked_at, now)
    }

    /// Whether the next result continues its counts. The server's own go on across any restart.
    pub fn carries_on(&self, rules: &Rules, now: Time) -> bool {
        self.location == Location::SERVER || self.is_fresh(rules, now)
    }

    pub fn cast(&mut self, finding: &Finding, rules: &Rules) {
        if !self.carries_on(rules, finding.at()) {
            self.withdraw("");
        }
        self.checked_at = finding.at();
        let result = match finding {
            Finding::Made(outcome) => &outcome.result,
            Finding::NoData { why, .. } => return self.withdraw(why),
        };
        (self.failures, self.slow, self.failing_since) = match result.status {
            CheckStatus::Up => (0, 0, None),
            CheckStatus::Degraded => (0, self.slow + 1, None),
            CheckStatus::Down => (self.failures + 1, 0, self.failing_since.or(Some(result.checked_at))),
        };
        self.is_witness = self.failures > 0;
        self.recent = (self.recent << 1 | i64::from(result.status == CheckStatus::Down)) & 0x3ff;
        (self.status, self.detail) = (Some(result.status), result.error_message.clone());
        self.response_time_ms = Some(result.response_time_ms);
    }
}

pub struct Count<'a> {
    /// The votes that count, the longest failing first.
    pub cast: Vec<&'a Vote>,
    /// Those, and the places that have been asked and may yet answer.
    pub voters: usize,
    /// How many places are online but have no recent word.
    pub unheard: usize,
    /// Whether there would be a quorum, had no place that saw the failure lost its vote.
    pub is_short_of_witnesses: bool,
    needed: usize,
}

impl<'a> Count<'a> {
    /// Among `places`, which are those that the monitor has and that are not silent.
    pub fn of(votes: &'a [Vote], places: &[Location], rules: &Rules, now: Time, waits: bool) -> Self {
        let is_current = |vote: &&Vote| places.contains(&vote.location) && vote.is_fresh(rules, now);
        let unheard = places.len() - votes.iter().filter(is_current).count();
        let mut cast: Vec<_> = votes.iter().filter(is_current).filter(|vote| vote.status.is_some()).collect();
        cast.sort_by_key(|vote| Reverse((vote.failures, vote.recent.count_ones())));
        let voters = cast.len() + if waits { unheard } else { 0 };
        let failing = cast.iter().filter(|vote| vote.failures > 0).count();
        let witnesses =
            votes.iter().filter(|vote| vote.is_witness && now.since(vote.checked_at) < WITNESS_FOR).count();
        let lost = witnesses.saturating_sub(failing);
        let is_short_of_witnesses = failing > 0 && lost > 0 && witnesses >= rules.needed(voters + lost);
        Self { cast, voters, unheard, is_short_of_witnesses, needed: rules.needed(voters) }
    }

    /// The vote that makes the quorum: whatever it says of failure, enough places say at least that.
    pub fn deciding(&self) -> Option<&'a Vote> {
        self.cast.get(self.needed - 1).copied()
    }

    pub fn failing(&self) -> impl Iterator<Item = &'a Vote> {
        self.cast.iter().copied().filter(|vote| vote.failures > 0)
    }

    /// For how many results in a row enough places have been slow.
    pub fn slow(&self) -> i64 {
        let mut counts: Vec<_> = self.cast.iter().map(|vote| Reverse(vote.slow)).collect();
        counts.sort();
        counts.get(self.needed - 1).map_or(0, |count| count.0)
    }
}
