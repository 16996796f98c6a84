//! Every length of time that the watch goes by, so that tests can shorten them.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Timing {
    /// A connection that says nothing for this long is taken for half-open.
    pub silence: Duration,
    pub first_retry: Duration,
    pub longest_retry: Duration,
    /// How long an organization that was joined on another device can go unnoticed.
    pub reread: Duration,
    /// How often whatever depends on time is looked at, and the tray brought up to date.
    pub tick: Duration,
    /// A longer gap between two ticks means that the computer slept.
    pub sleep: Duration,
    /// Alerts this close together belong to one burst, or one catch-up.
    pub burst: Duration,
    pub repeat: Duration,
    /// How long the server may be away before that is an alert.
    pub unreachable: Duration,
    pub presence: Duration,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            // The server sends a comment every 15 s; this allows for one going missing.
            silence: Duration::from_secs(40),
            first_retry: Duration::from_millis(250),
            longest_retry: Duration::from_secs(10),
            reread: Duration::from_secs(120),
            tick: Duration::from_millis(500),
            sleep: Duration::from_secs(10),
            burst: Duration::from_secs(2),
            repeat: Duration::from_secs(60),
            unreachable: Duration::from_secs(60),
            // The server forgets it after 75 s; this too allows for one going missing.
            presence: Duration::from_secs(30),
        }
    }
}

impl Timing {
    /// Doubles with each failure, less up to half at random so that a restarted server is not stormed.
    pub fn retry_after(&self, failures: u32) -> Duration {
        let full = self.first_retry.saturating_mul(2_u32.saturating_pow(failures)).min(self.longest_retry);
        let chance = (RandomState::new().hash_one(failures) % 1000) as f64 / 1000.0;
        full.mul_f64(1.0 - chance / 2.0)
    }
}
