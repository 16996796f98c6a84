//! Lets the first few alerts of a burst through at once, and gathers the rest for a summary.

use std::time::{Duration, Instant};

pub const MAX_SEPARATE: usize = 3;

pub enum Verdict {
    Show,
    Wait,
    Summarize,
}

pub struct Burst {
    window: Duration,
    recent: Vec<Instant>,
    gathering_until: Option<Instant>,
}

impl Burst {
    pub fn new(window: Duration) -> Self {
        Self { window, recent: Vec::new(), gathering_until: None }
    }

    /// What to do with a piece of news. After `Wait`, ask again later.
    pub fn judge(&mut self, now: Instant) -> Verdict {
        self.recent.retain(|shown| now < *shown + self.window);
        match self.gathering_until {
            Some(end) if now < end => Verdict::Wait,
            Some(_) => {
                self.gathering_until = None;
                // What follows closely is more of the same burst.
                self.recent = vec![now; MAX_SEPARATE];
                Verdict::Summarize
            }
            None if self.recent.len() < MAX_SEPARATE => {
                self.recent.push(now);
                Verdict::Show
            }
            None => {
                self.gathering_until = Some(now + self.window);
                Verdict::Wait
            }
        }
    }
}
