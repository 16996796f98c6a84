//! Where the app's logic sends what people should see. The shell implements it; tests record it.

use serde::Serialize;
use serde_json::Value;

use crate::alerts::Alert;

pub trait Outlet: Send + Sync + 'static {
    /// Tells the console.
    fn publish(&self, message: Message);
    /// Raises a native notification, without waiting for it.
    fn alert(&self, alert: Alert);
}

/// Mirrored by `Message` in `ui/src/platform/desktop.ts`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Message {
    Event { name: String, data: Value },
    Connection { state: Connection },
    SignedOut,
    Navigate { route: String },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Connection {
    #[default]
    Connecting,
    Live,
    Offline,
}
