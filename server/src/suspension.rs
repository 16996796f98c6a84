//! Notices when this process has stood still, as under SIGSTOP or in a paused virtual machine.

use std::{
    sync::LazyLock,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

const TICK: Duration = Duration::from_millis(200);
/// A longer time between two ticks was a suspension. It is less than the shortest timeout of a check.
const GAP: Duration = Duration::from_millis(900);

struct Ticks {
    latest: Instant,
    woke_at: Option<Instant>,
}

/// Kept by a thread of its own, which a busy runtime does not hold up.
static TICKS: LazyLock<Mutex<Ticks>> = LazyLock::new(|| {
    std::thread::spawn(|| {
        loop {
            std::thread::sleep(TICK);
            TICKS.lock().tick(Instant::now());
        }
    });
    Mutex::new(Ticks { latest: Instant::now(), woke_at: None })
});

impl Ticks {
    fn tick(&mut self, now: Instant) {
        if now.duration_since(std::mem::replace(&mut self.latest, now)) > GAP {
            self.woke_at = Some(now);
        }
    }
}

/// Times something, and knows whether the time was all its own.
pub struct Stopwatch(Instant);

impl Stopwatch {
    pub fn start() -> Self {
        let (mut ticks, now) = (TICKS.lock(), Instant::now());
        ticks.tick(now);
        Self(now)
    }

    /// None if the process was suspended meanwhile.
    pub fn read(&self) -> Option<Duration> {
        // The thread may not have run yet since the process woke.
        let (mut ticks, now) = (TICKS.lock(), Instant::now());
        ticks.tick(now);
        ticks.woke_at.is_none_or(|woke_at| woke_at <= self.0).then(|| now - self.0)
    }
}
