//! Follows the server's event stream while someone is signed in, whether or not a window is open.

mod sse;
#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::Duration;

use reqwest::StatusCode;
use serde::Deserialize;
use serde_json::Value;
use tokio::time::{sleep, timeout};

use crate::alerts::{Alert, Announcer, Incident};
use crate::api::{Client, SignIn};
use crate::error::{Error, Result};
use crate::outlet::{Connection, Message, Outlet};

#[derive(Clone, Copy)]
pub struct Timing {
    /// A connection that says nothing for this long is taken for half-open.
    pub silence: Duration,
    pub first_retry: Duration,
    pub longest_retry: Duration,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            // The server sends a comment every 15 s; this allows for one going missing.
            silence: Duration::from_secs(40),
            first_retry: Duration::from_millis(250),
            longest_retry: Duration::from_secs(10),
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

/// Runs until dropped, starting afresh with each sign-in.
pub async fn watch(client: Arc<Client>, outlet: Arc<dyn Outlet>, timing: Timing) {
    let mut sign_in = client.sign_in();
    loop {
        let state = *sign_in.borrow_and_update();
        if state == SignIn::Ended {
            outlet.publish(Message::SignedOut);
            outlet.alert(Alert::signed_out());
        }
        let follower = Follower::new(&client, &*outlet, timing);
        tokio::select! {
            biased;
            _ = sign_in.changed() => {}
            never = follower.run(), if state == SignIn::Active => match never {},
        }
        outlet.publish(Message::Connection { state: Connection::Connecting });
    }
}

struct Follower<'a> {
    client: &'a Client,
    outlet: &'a dyn Outlet,
    timing: Timing,
    announcer: Announcer,
    last_event_id: Option<String>,
    /// Events are missing, so only the list of open incidents tells the truth. Outlives a connection.
    behind: bool,
    failures: u32,
}

impl<'a> Follower<'a> {
    fn new(client: &'a Client, outlet: &'a dyn Outlet, timing: Timing) -> Self {
        let announcer = Announcer::default();
        Self { client, outlet, timing, announcer, last_event_id: None, behind: true, failures: 0 }
    }

    async fn run(mut self) -> Infallible {
        loop {
            if let Err(error) = self.read_stream().await {
                tracing::warn!(?error, "lost the event stream");
            }
            // Streams end in the normal course of things; only a failed reconnection is worth a warning.
            let state = if self.failures == 0 { Connection::Connecting } else { Connection::Offline };
            self.outlet.publish(Message::Connection { state });
            sleep(self.timing.retry_after(self.failures)).await;
            self.failures = self.failures.saturating_add(1);
        }
    }

    async fn read_stream(&mut self) -> Result<()> {
        let silence = self.timing.silence;
        let opening = self.client.events(self.last_event_id.as_deref());
        let mut response = timeout(silence, opening).await.map_err(|_| Error::Silent)??;
        let mut parser = sse::Parser::default();
        while let Some(chunk) = timeout(silence, response.chunk()).await.map_err(|_| Error::Silent)?? {
            for event in parser.feed(&chunk)? {
                self.handle(event).await?;
            }
        }
        Ok(())
    }

    async fn handle(&mut self, sse::Event { id, name, data }: sse::Event) -> Result<()> {
        if id.is_some() {
            self.last_event_id = id;
        }
        // Failing on an unreadable event would only have it replayed for ever.
        let data = serde_json::from_str(&data).unwrap_or(Value::Null);
        match name.as_str() {
            "incident.opened" | "incident.updated" | "incident.resolved" => self.observe(&data),
            "incident.deleted" => self.announcer.forget(data["id"].as_str().unwrap_or_default()),
            "resync" => self.behind = true,
            _ => {}
        }
        let (ready, resync) = (name == "ready", name == "resync");
        self.outlet.publish(Message::Event { name, data });

        if self.behind && (ready || resync) {
            self.catch_up().await?;
            self.behind = false;
        }
        if ready {
            self.failures = 0;
            self.outlet.publish(Message::Connection { state: Connection::Live });
        }
        Ok(())
    }

    fn observe(&mut self, data: &Value) {
        match Incident::deserialize(data) {
            Ok(incident) => {
                if let Some(alert) = self.announcer.observe(&incident) {
                    self.outlet.alert(alert);
                }
            }
            Err(error) => tracing::error!(%error, "could not read an incident event"),
        }
    }

    async fn catch_up(&mut self) -> Result<()> {
        let mut incidents = self.open_incidents().await?;
        for id in self.announcer.missing_from(&incidents) {
            match self.client.get(&format!("/incidents/{id}"), &[]).await {
                Ok(incident) => incidents.push(incident),
                Err(Error::Refused(StatusCode::NOT_FOUND)) => self.announcer.forget(&id),
                Err(error) => return Err(error),
            }
        }
        for alert in self.announcer.catch_up(&incidents) {
            self.outlet.alert(alert);
        }
        Ok(())
    }

    async fn open_incidents(&self) -> Result<Vec<Incident>> {
        #[derive(Deserialize)]
        struct Page {
            items: Vec<Incident>,
            next_cursor: Option<String>,
        }

        let mut incidents = Vec::new();
        let mut cursor = None;
        loop {
            let mut query = vec![("state", "open"), ("limit", "500")];
            query.extend(cursor.as_deref().map(|cursor| ("cursor", cursor)));
            let page: Page = self.client.get("/incidents", &query).await?;
            incidents.extend(page.items);
            cursor = page.next_cursor;
            if cursor.is_none() {
                return Ok(incidents);
            }
        }
    }
}
