//! Results that the server has not yet taken.

use std::collections::VecDeque;

use parking_lot::Mutex;
use tokio::sync::Notify;
use uuid::Uuid;

use crate::{
    checks::{CheckStatus, Finding},
    probes::{Sent, Upload},
};

/// Past this the oldest are dropped.
const MOST: usize = 20_000;
/// Even with the longest texts, this many that are not plain passes fit in a request beside the rest.
const MOST_WORDY: usize = 80;

#[derive(Default)]
pub struct Buffer {
    results: Mutex<VecDeque<Sent>>,
    trials: Mutex<Vec<(Uuid, Finding)>>,
    pub urgent: Notify,
}

impl Buffer {
    pub fn add(&self, mut sent: Sent, is_urgent: bool) {
        if let Finding::Made(outcome) = &mut sent.finding {
            outcome.evidence.take_if(|_| outcome.result.status != CheckStatus::Down);
        }
        let mut results = self.results.lock();
        if results.len() == MOST {
            results.pop_front();
        }
        results.push_back(sent);
        if is_urgent {
            self.urgent.notify_one();
        }
    }

    pub fn answer(&self, trial: Uuid, finding: Finding) {
        self.trials.lock().push((trial, finding));
        self.urgent.notify_one();
    }

    pub fn is_empty(&self) -> bool {
        self.results.lock().is_empty() && self.trials.lock().is_empty()
    }

    pub fn is_backed_up(&self) -> bool {
        self.results.lock().len() >= MOST_WORDY
    }

    /// The oldest results. The caller keeps them until the server has them.
    pub fn take(&self) -> Upload {
        let mut results = self.results.lock();
        let mut wordy = 0;
        let fits = |sent: &&Sent| {
            wordy += usize::from(sent.finding.result().is_none_or(|result| result.status != CheckStatus::Up));
            wordy <= MOST_WORDY
        };
        let count = results.iter().take(Upload::MOST).take_while(fits).count();
        Upload {
            version: env!("CARGO_PKG_VERSION").into(),
            results: results.drain(..count).collect(),
            trials: std::mem::take(&mut self.trials.lock()),
            cut_off_until: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prelude::*;

    #[test]
    fn a_full_buffer_drops_its_oldest_results() {
        let (buffer, monitor) = (Buffer::default(), MonitorId::generate());
        for revision in 0..MOST as i64 + 7 {
            buffer.add(Sent { monitor, revision, finding: Finding::no_data("", Time(0)) }, false);
        }
        assert_eq!(buffer.results.lock().len(), MOST);
        assert_eq!(buffer.take().results[0].revision, 7);
    }
}
