//! What the person is giving up by their own hand, so that the loss is not raised as an alert.
//!
//! The server ends streams before it replies, so a departure counts from the moment it is asked for.

use parking_lot::Mutex;
use reqwest::Method;

use super::Organization;

#[derive(Clone, Debug, PartialEq)]
pub enum Departure {
    Organization(String),
    /// Perhaps someone else's.
    Membership(String),
    /// Perhaps another one.
    Device,
    Account,
}

impl Departure {
    pub fn asked_by(method: &Method, route: &str) -> Option<Self> {
        match (method.as_str(), route.split('/').skip(1).collect::<Vec<_>>().as_slice()) {
            ("DELETE", ["organizations", id]) => Some(Self::Organization((*id).to_owned())),
            ("DELETE", ["members", id]) => Some(Self::Membership((*id).to_owned())),
            ("DELETE", ["account", "devices", _]) => Some(Self::Device),
            ("POST", ["account", "delete"]) => Some(Self::Account),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Departures(Mutex<Vec<Departure>>);

impl Departures {
    pub fn add(&self, departure: Departure) {
        self.0.lock().push(departure);
    }

    pub fn withdraw(&self, departure: &Departure) {
        let mut all = self.0.lock();
        if let Some(index) = all.iter().position(|other| other == departure) {
            all.swap_remove(index);
        }
    }

    pub fn explain_losing(&self, organization: &Organization) -> bool {
        self.0.lock().iter().any(|departure| match departure {
            Departure::Organization(id) => *id == organization.id,
            Departure::Membership(id) => *id == organization.member_id,
            Departure::Device => false,
            Departure::Account => true,
        })
    }

    pub fn explain_signing_out(&self) -> bool {
        self.0.lock().iter().any(|departure| matches!(departure, Departure::Device | Departure::Account))
    }
}
