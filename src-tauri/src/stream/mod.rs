//! Follows the events of all the signed-in person's organizations, whether or not a window is open.

mod acknowledger;
mod connections;
mod desk;
mod follower;
mod outage;
mod presence;
mod pulse;
mod roster;
mod sse;
mod surroundings;
#[cfg(test)]
mod tests;
mod timing;

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;

use self::desk::Desk;
use self::roster::Roster;
pub use self::timing::Timing;
use crate::acknowledgements::Acknowledgements;
use crate::alerts::{Alert, Topic};
use crate::api::{Client, SignIn};
use crate::outlet::{Message, Outlet};
use crate::preferences::PreferenceStore;

pub struct Watch {
    pub client: Arc<Client>,
    pub outlet: Arc<dyn Outlet>,
    pub preferences: Arc<PreferenceStore>,
    pub acknowledgements: Arc<Acknowledgements>,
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
                watch.alert(Alert::signed_out());
            }
            tokio::select! {
                biased;
                _ = sign_in.changed() => {}
                never = watch.while_signed_in(), if state == SignIn::Active => match never {},
            }
        }
    }

    async fn while_signed_in(self: &Arc<Self>) -> Infallible {
        self.outlet.withdraw(Topic::SignedOut);
        let desk = Arc::new(Desk::new(self.clone()));
        tokio::select! {
            never = Roster::new(desk.clone()).run() => never,
            never = pulse::run(&desk) => never,
            never = presence::run(&desk) => never,
            never = acknowledger::run(&desk) => never,
        }
    }

    fn alert(&self, alert: Alert) {
        self.outlet.alert(self.preferences.get().soften(alert));
    }
}
