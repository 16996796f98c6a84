//! Stand-ins for the keychain, the screen and the server.

mod server;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::{Value, json};
use tokio::sync::watch;

pub use self::server::{FakeServer, Stream};
use crate::alerts::Alert;
use crate::api::ApiRequest;
use crate::origin::API_ROOT;
use crate::outlet::{Connection, Message, Outlet};
use crate::vault::Keychain;

/// Turns a test that would hang into one that fails.
async fn eventually<T>(what: &str, future: impl Future<Output = T>) -> T {
    let outcome = tokio::time::timeout(Duration::from_secs(30), future).await;
    outcome.unwrap_or_else(|_| panic!("gave up waiting for {what}"))
}

pub fn request(method: &str, route: &str) -> ApiRequest {
    ApiRequest { method: method.into(), path: format!("{API_ROOT}{route}"), headers: vec![], body: vec![] }
}

/// An open incident on the named service, whose name is also its id.
pub fn incident(service: &str) -> Value {
    json!({
        "id": service,
        "title": format!("{service} is down"),
        "status": "investigating",
        "severity": "major",
        "cause": "HTTP 503",
        "acknowledged_at": null,
        "services": [{ "name": service }],
    })
}

pub fn resolved(service: &str) -> Value {
    let mut incident = incident(service);
    incident["status"] = "resolved".into();
    incident
}

#[derive(Default)]
pub struct FakeKeychain {
    secrets: Mutex<BTreeMap<String, String>>,
    missing: AtomicBool,
}

impl FakeKeychain {
    pub fn secrets(&self) -> Vec<String> {
        self.secrets.lock().values().cloned().collect()
    }

    pub fn set_missing(&self, missing: bool) {
        self.missing.store(missing, Ordering::Relaxed);
    }

    fn open(&self) -> keyring::Result<&Mutex<BTreeMap<String, String>>> {
        if self.missing.load(Ordering::Relaxed) {
            Err(keyring::Error::NoDefaultStore)
        } else {
            Ok(&self.secrets)
        }
    }
}

impl Keychain for FakeKeychain {
    fn get(&self, account: &str) -> keyring::Result<String> {
        self.open()?.lock().get(account).cloned().ok_or(keyring::Error::NoEntry)
    }

    fn set(&self, account: &str, secret: &str) -> keyring::Result<()> {
        self.open()?.lock().insert(account.into(), secret.into());
        Ok(())
    }

    fn delete(&self, account: &str) -> keyring::Result<()> {
        self.open()?.lock().remove(account).map(drop).ok_or(keyring::Error::NoEntry)
    }
}

#[derive(Default)]
pub struct Recorder {
    messages: watch::Sender<Vec<Message>>,
    alerts: watch::Sender<Vec<Alert>>,
}

impl Recorder {
    /// Fails unless the console gets this message.
    pub async fn message(&self, expected: Message) {
        let mut messages = self.messages.subscribe();
        eventually(&format!("{expected:?}"), messages.wait_for(|all| all.contains(&expected))).await.unwrap();
    }

    pub async fn connection(&self, state: Connection) {
        self.message(Message::Connection { state }).await;
    }

    /// The titles of all alerts, once there are at least `count`.
    pub async fn alert_titles(&self, count: usize) -> Vec<String> {
        let mut alerts = self.alerts.subscribe();
        let alerts = eventually("alerts", alerts.wait_for(|all| all.len() >= count)).await.unwrap();
        alerts.iter().map(|alert| alert.title.clone()).collect()
    }
}

impl Outlet for Recorder {
    fn publish(&self, message: Message) {
        self.messages.send_modify(|all| all.push(message));
    }

    fn alert(&self, alert: Alert) {
        self.alerts.send_modify(|all| all.push(alert));
    }
}
