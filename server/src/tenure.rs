//! What this node's lease lets it do now. The engine renews it; whatever acts under it asks here first.

use std::time::Duration;

use tokio::sync::watch;

use crate::clock::Clock;

/// A set of the monitors' 64 shards.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shards(u64);

impl Shards {
    pub fn insert(&mut self, shard: i64) {
        self.0 |= 1 << shard;
    }

    pub fn contains(self, shard: i64) -> bool {
        self.0 >> shard & 1 == 1
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn list(self) -> Vec<i64> {
        (0..u64::BITS.into()).filter(|shard| self.contains(*shard)).collect()
    }
}

/// A time in which the lease never lapsed.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Term(u64);

#[derive(Clone, Copy, Default)]
pub struct Held {
    pub shards: Shards,
    pub term: Term,
    /// By `Clock::elapsed`, which also runs while the process is stopped.
    until: Duration,
}

pub struct Tenure {
    clock: Clock,
    held: watch::Sender<Held>,
}

impl Tenure {
    pub fn new(clock: Clock) -> Self {
        Self { clock, held: watch::Sender::default() }
    }

    pub fn extend(&self, shards: Shards, until: Duration) {
        self.held.send_modify(|held| {
            let term = Term(held.term.0 + u64::from(self.clock.elapsed() >= held.until));
            *held = Held { shards, term, until };
        });
    }

    /// None once the lease has lapsed, when other nodes may have taken over.
    pub fn live(&self) -> Option<Held> {
        Some(*self.held.borrow()).filter(|held| self.clock.elapsed() < held.until)
    }

    pub fn has_begun(&self) -> bool {
        self.held.borrow().term != Term::default()
    }

    pub fn term(&self) -> Option<Term> {
        self.live().map(|held| held.term)
    }

    pub fn renewals(&self) -> watch::Receiver<Held> {
        self.held.subscribe()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::{ManualClock, Time};

    #[test]
    fn a_lease_that_is_renewed_after_a_lapse_begins_a_new_term() {
        let (clock, second) = (ManualClock::starting_at(Time(0)), Duration::from_secs(1));
        let tenure = Tenure::new(Clock::Manual(clock.clone()));
        tenure.extend(Shards::default(), second * 10);
        let first = tenure.term();
        clock.advance(second * 9);
        tenure.extend(Shards::default(), second * 19);
        assert!(first.is_some() && tenure.term() == first);
        clock.advance(second * 10);
        assert!(tenure.term().is_none());
        tenure.extend(Shards::default(), second * 29);
        assert!(tenure.term().is_some() && tenure.term() != first);
    }
}
