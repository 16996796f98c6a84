//! Follows the events of all the signed-in person's organizations, whether or not a window is open.

mod connections;
mod follower;
mod roster;
mod sse;
#[cfg(test)]
mod tests;

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use self::roster::Roster;
use crate::alerts::Alert;
use crate::api::{Client, SignIn};
use crate::outlet::{Message, Outlet};

#[derive(Clone, Copy)]
pub struct Timing {
    /// A connection that says nothing for this long is taken for half-open.
    pub silence: Duration,
    pub first_retry: Duration,
    pub longest_retry: Duration,
    /// How long an organization that was joined on another device can go unnoticed.
    pub reread: Duration,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            // The server sends a comment every 15 s; this allows for one going missing.
            silence: Duration::from_secs(40),
            first_retry: Duration::from_millis(250),
            longest_retry: Duration::from_secs(10),
            reread: Duration::from_secs(120),
        }
    }
}

impl Timing {
    /// Doubles with each failure, less up to half at random so that a restarted server is not stormed.
    fn retry_after(&self, failures: u32) -> Duration {
        let full = self.first_retry.saturating_mul(2_u32.saturating_pow(failures)).min(self.longest_retry);
        let chance = (RandomState::new().hash_one(failures) % 1000) as f64 / 1000.0;
        full.mul_f64(1.0 - chance / 2.0)
    }
}

pub struct Watch {
    pub client: Arc<Client>,
    pub outlet: Arc<dyn Outlet>,
    pub timing: Timing,
    pub organizations_file: PathBuf,
}

impl Watch {
    /// Runs until dropped, starting afresh with each sign-in.
    pub async fn run(self) {
        let watch = Arc::new(self);
        let mut sign_in = watch.client.sign_in();
        loop {
            let state = *sign_in.borrow_and_update();
            if matches!(state, SignIn::Ended | SignIn::GivenUp) {
                watch.outlet.publish(Message::SignedOut);
            }
            if state == SignIn::Ended {
                watch.outlet.alert(Alert::signed_out());
            }
            tokio::select! {
                biased;
                _ = sign_in.changed() => {}
                never = Roster::new(watch.clone()).run(), if state == SignIn::Active => match never {},
            }
        }
    }
}
