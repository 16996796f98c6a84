//! Stand-ins for the keychain, the screen and the server.

mod server;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::{Value, json};
use tokio::sync::watch;

pub use self::server::{FakeServer, Stream};
use crate::alerts::{Alert, Topic};
use crate::api::{ApiRequest, Me, Organization};
use crate::origin::API_ROOT;
use crate::outlet::{Connection, Connections, Message, Outlet};
use crate::overview::Overview;
use crate::vault::Keychain;

/// Turns a test that would hang into one that fails.
async fn eventually<T>(what: &str, future: impl Future<Output = T>) -> T {
    let outcome = tokio::time::timeout(Duration::from_secs(30), future).await;
    outcome.unwrap_or_else(|_| panic!("gave up waiting for {what}"))
}

pub fn request(method: &str, route: &str) -> ApiRequest {
    ApiRequest { method: method.into(), path: format!("{API_ROOT}{route}"), headers: vec![], body: vec![] }
}

/// An organization whose name is also its id, in lower case.
pub fn organization(name: &str) -> Organization {
    let id = name.to_lowercase();
    Organization { member_id: format!("member-of-{id}"), id, name: name.into(), paused_reason: None }
}

pub fn paused(name: &str) -> Organization {
    Organization { paused_reason: Some("The plan has no room for you.".into()), ..organization(name) }
}

pub fn me(user: &str, organizations: impl Into<Vec<Organization>>) -> Me {
    let mut me = Me { organizations: organizations.into(), ..Me::default() };
    me.user.id = user.into();
    me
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
    with(incident(service), json!({ "status": "resolved" }))
}

/// An incident for which the server is paging the signed-in member of Acme.
pub fn page(service: &str) -> Value {
    with(
        incident(service),
        json!({ "paged_member_ids": ["member-of-acme"], "paged_at": "2026-01-01T03:00:00Z" }),
    )
}

pub fn with(mut object: Value, fields: Value) -> Value {
    object.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    object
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
    connections: watch::Sender<Connections>,
    alerts: watch::Sender<Vec<Alert>>,
    /// The alerts that have been neither replaced nor withdrawn.
    screen: watch::Sender<Vec<Alert>>,
    overview: watch::Sender<Option<Overview>>,
    pub cannot_alert: AtomicBool,
}

impl Recorder {
    /// Fails unless the console gets this message.
    pub async fn message(&self, expected: Message) {
        let mut messages = self.messages.subscribe();
        eventually(&format!("{expected:?}"), messages.wait_for(|all| all.contains(&expected))).await.unwrap();
    }

    /// Fails unless the console has been told that the organization's stream is in this state.
    pub async fn connection(&self, organization: &str, state: Connection) {
        let told = |message: &Message| matches!(message, Message::Connections(all) if *all.streams.get(organization).unwrap_or(&all.others) == state);
        let mut messages = self.messages.subscribe();
        eventually(&format!("{state:?}"), messages.wait_for(|all| all.iter().any(told))).await.unwrap();
    }

    /// Fails unless these come to be the organizations that are followed.
    pub async fn follows(&self, organizations: &[&str]) {
        let mut connections = self.connections.subscribe();
        let settled = connections.wait_for(|now| now.streams.keys().eq(organizations));
        eventually(&format!("streams for {organizations:?}"), settled).await.unwrap();
    }

    /// All alerts, once there are at least `count`.
    pub async fn alerts(&self, count: usize) -> Vec<Alert> {
        let mut alerts = self.alerts.subscribe();
        eventually("alerts", alerts.wait_for(|all| all.len() >= count)).await.unwrap().clone()
    }

    /// Fails unless these come to be the alerts on the screen.
    pub async fn shows(&self, titles: &[&str]) {
        let mut screen = self.screen.subscribe();
        let settled = screen.wait_for(|all| all.iter().map(|alert| &alert.title).eq(titles));
        eventually(&format!("a screen with {titles:?}"), settled).await.unwrap();
    }

    /// The tray's content, once it is as `wanted`.
    pub async fn tray(&self, wanted: impl Fn(&Overview) -> bool) -> Overview {
        let mut overview = self.overview.subscribe();
        let settled = overview.wait_for(|now| now.as_ref().is_some_and(&wanted));
        eventually("the tray", settled).await.unwrap().clone().unwrap()
    }

    pub async fn alert_titles(&self, count: usize) -> Vec<String> {
        self.alerts(count).await.into_iter().map(|alert| alert.title).collect()
    }
}

impl Outlet for Recorder {
    fn publish(&self, message: Message) {
        if let Message::Connections(connections) = &message {
            self.connections.send_replace(connections.clone());
        }
        self.messages.send_modify(|all| all.push(message));
    }

    fn alert(&self, alert: Alert) {
        self.alerts.send_modify(|all| all.push(alert.clone()));
        self.screen.send_modify(|all| {
            all.retain(|shown| shown.topic != alert.topic);
            all.push(alert);
        });
    }

    fn withdraw(&self, topic: Topic) {
        self.screen.send_modify(|all| all.retain(|shown| shown.topic != topic));
    }

    fn can_alert(&self) -> bool {
        !self.cannot_alert.load(Ordering::Relaxed)
    }

    fn overview(&self, overview: Overview) {
        self.overview.send_replace(Some(overview));
    }
}
