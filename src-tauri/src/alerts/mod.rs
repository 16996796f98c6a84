//! Native alerts: which to raise, what they say, and showing them.

mod announcer;
mod burst;
mod case;
mod coverage;
mod incident;
pub mod native;
#[cfg(test)]
mod tests;
mod wording;

pub use self::announcer::{Announcer, Arrival, Effect, Moment};
pub use self::case::{Case, Seat};
pub use self::coverage::Coverage;
pub use self::incident::Incident;
pub use self::wording::one_line;
use crate::acknowledgements::Acknowledgement;
use crate::overview::Look;

/// Plain text throughout; escaping is up to whatever shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
    pub topic: Topic,
    pub title: String,
    pub body: String,
    pub urgency: Urgency,
    pub look: Look,
    pub sound: Option<Sound>,
    /// The console route that a click opens.
    pub route: String,
    /// What its Acknowledge button does. With none, it has no such button.
    pub acknowledges: Vec<Acknowledgement>,
}

/// An alert replaces an earlier one on its topic, and is withdrawn by it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Incident(String),
    OpenIncidents,
    ResolvedIncidents,
    Organization(String),
    Unreachable,
    SignedOut,
    UnsentAcknowledgement,
    RefusedAcknowledgement,
    Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// Fades by itself.
    Passing,
    /// Stays until dismissed, where the platform can do that.
    Lasting,
    /// Also asks to be shown through the system's own "do not disturb".
    Critical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    Chime,
    Alarm,
}

/// A time in which the person wants only the pages that are meant for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hush {
    QuietHours,
    Muted,
}
