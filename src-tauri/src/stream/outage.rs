//! Times how long the person has been without alerts.

use std::mem;
use std::time::{Duration, Instant};

#[derive(Debug, PartialEq)]
pub enum Change {
    /// It has gone on long enough to be an alert.
    Lasting,
    Over,
}

pub struct Outage {
    since: Option<Instant>,
    is_told: bool,
    /// Whether it has stayed short enough to be an ordinary reconnection.
    follows_coverage: bool,
}

impl Outage {
    /// Nobody is covered until the first connection.
    pub fn new(now: Instant) -> Self {
        Self { since: Some(now), is_told: false, follows_coverage: false }
    }

    pub fn began(&mut self, since: Instant) {
        self.since.get_or_insert(since);
    }

    pub fn restart(&mut self, now: Instant) {
        self.follows_coverage &= self.since.is_none();
        self.since = Some(now);
    }

    pub fn update(&mut self, is_covered: bool, now: Instant, patience: Duration) -> Option<Change> {
        if is_covered {
            (self.since, self.follows_coverage) = (None, true);
            return mem::take(&mut self.is_told).then_some(Change::Over);
        }
        let is_lasting = now - *self.since.get_or_insert(now) >= patience;
        (is_lasting && !mem::replace(&mut self.is_told, true)).then_some(Change::Lasting)
    }

    /// Streams end and resume in the normal course of things, and the tray should not flicker for that.
    pub fn is_negligible(&self, now: Instant, grace: Duration) -> bool {
        self.since.is_none_or(|since| self.follows_coverage && now - since < grace)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MINUTE: Duration = Duration::from_secs(60);

    #[test]
    fn only_an_unbroken_minute_is_told_and_only_once() {
        let start = Instant::now();
        let mut outage = Outage::new(start);
        let changes =
            [(59, false), (60, true), (61, false), (120, false), (121, false), (200, false), (201, true)]
                .map(|(second, is_covered)| {
                    outage.update(is_covered, start + Duration::from_secs(second), MINUTE)
                });
        assert_eq!(changes, [None, None, None, None, Some(Change::Lasting), None, Some(Change::Over)]);
    }

    #[test]
    fn time_asleep_does_not_count_and_time_spent_silent_does() {
        let start = Instant::now();
        let mut outage = Outage::new(start);
        outage.restart(start + 9 * MINUTE);
        assert_eq!(outage.update(false, start + 9 * MINUTE, MINUTE), None);

        outage.update(true, start + 10 * MINUTE, MINUTE);
        outage.began(start + 11 * MINUTE);
        assert_eq!(outage.update(false, start + 12 * MINUTE, MINUTE), Some(Change::Lasting));
    }
}
