//! What a channel is sent, in the forms that the different kinds need.

use super::Card;
use crate::{incidents::Severity, prelude::*};

text_enum! {
    pub enum Occasion {
        Page = "page",
        Acknowledged = "acknowledged",
        Updated = "updated",
        Resolved = "resolved",
        Test = "test",
    }
}

/// Stored in the outbox as JSON, so later releases must still read it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Message {
    pub occasion: Occasion,
    pub severity: Severity,
    /// The same for all messages about one incident.
    pub key: String,
    /// On a page, its first link acknowledges.
    pub card: Card,
    /// The body for a webhook, and empty for other kinds.
    pub payload: String,
}
