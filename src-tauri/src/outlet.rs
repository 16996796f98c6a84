//! Where the app's logic sends what people should see. The shell implements it; tests record it.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use crate::alerts::{Alert, Topic};
use crate::overview::Overview;

pub trait Outlet: Send + Sync + 'static {
    /// Tells the console.
    fn publish(&self, message: Message);
    /// Raises a native notification, without waiting for it.
    fn alert(&self, alert: Alert);
    /// Takes down the notification on a topic, if there is one.
    fn withdraw(&self, topic: Topic);
    /// Whether a notification would be shown now. Blocks.
    fn can_alert(&self) -> bool;
    /// Tells the tray, whether or not anything has changed.
    fn overview(&self, overview: Overview);
}

/// Mirrored by `Message` in `ui/src/platform/desktop.ts`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Message {
    Event { organization: String, name: String, data: Value },
    Connections(Connections),
    SignedOut,
    PreferencesChanged,
    Navigate { route: String },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Connections {
    /// By organization.
    pub streams: BTreeMap<String, Connection>,
    /// For an organization without a stream. Offline while the list of them cannot be read.
    pub others: Connection,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Connection {
    #[default]
    Connecting,
    Live,
    Offline,
}

impl Connection {
    /// Connections end in the normal course of things; only a failed retry is worth a warning.
    pub fn after(failed_retries: u32) -> Self {
        if failed_retries == 0 { Self::Connecting } else { Self::Offline }
    }
}
