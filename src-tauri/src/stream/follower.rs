//! Follows one organization's event stream: resuming, retrying and catching up.

use std::convert::Infallible;
use std::sync::Arc;

use reqwest::StatusCode;
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::connections::Board;
use super::{Watch, sse};
use crate::alerts::{Alert, Announcer, Incident};
use crate::error::{Error, Result};
use crate::outlet::{Connection, Message};

pub struct Follower {
    watch: Arc<Watch>,
    board: Arc<Board>,
    organization: String,
    /// The organization's name, while the person has several.
    label: watch::Receiver<Option<String>>,
    announcer: Announcer,
    last_event_id: Option<String>,
    /// Events are missing, so only the list of open incidents tells the truth. Outlives a connection.
    behind: bool,
    failures: u32,
}

impl Follower {
    pub fn new(
        watch: Arc<Watch>,
        board: Arc<Board>,
        organization: String,
        label: watch::Receiver<Option<String>>,
    ) -> Self {
        let announcer = Announcer::default();
        Self { watch, board, organization, label, announcer, last_event_id: None, behind: true, failures: 0 }
    }

    pub async fn run(mut self) -> Infallible {
        loop {
            if let Err(error) = self.read_stream().await {
                tracing::warn!(?error, self.organization, "lost the event stream");
                // A proxy can answer these too, so it takes the server's list to end the retries.
                if matches!(error, Error::Refused(StatusCode::FORBIDDEN | StatusCode::NOT_FOUND)) {
                    self.watch.client.doubt_organizations();
                }
            }
            self.board.set(&self.organization, Connection::after(self.failures));
            sleep(self.watch.timing.retry_after(self.failures)).await;
            self.failures = self.failures.saturating_add(1);
        }
    }

    async fn read_stream(&mut self) -> Result<()> {
        let silence = self.watch.timing.silence;
        let opening = self.watch.client.events(&self.organization, self.last_event_id.as_deref());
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
            // It may have been renamed.
            "settings.changed" => self.watch.client.doubt_organizations(),
            "resync" => self.behind = true,
            _ => {}
        }
        let (ready, resync) = (name == "ready", name == "resync");
        self.watch.outlet.publish(Message::Event { organization: self.organization.clone(), name, data });

        if self.behind && (ready || resync) {
            self.catch_up().await?;
            self.behind = false;
        }
        if ready {
            self.failures = 0;
            self.board.set(&self.organization, Connection::Live);
        }
        Ok(())
    }

    fn alert(&self, alert: Alert) {
        self.watch.outlet.alert(alert.within(&self.organization, self.label.borrow().as_deref()));
    }

    fn observe(&mut self, data: &Value) {
        match Incident::deserialize(data) {
            Ok(incident) => {
                if let Some(alert) = self.announcer.observe(&incident) {
                    self.alert(alert);
                }
            }
            Err(error) => tracing::error!(%error, "could not read an incident event"),
        }
    }

    async fn catch_up(&mut self) -> Result<()> {
        let mut incidents = self.open_incidents().await?;
        for id in self.announcer.missing_from(&incidents) {
            match self.watch.client.get(&self.organization, &format!("/incidents/{id}"), &[]).await {
                Ok(incident) => incidents.push(incident),
                Err(Error::Refused(StatusCode::NOT_FOUND)) => self.announcer.forget(&id),
                Err(error) => return Err(error),
            }
        }
        for alert in self.announcer.catch_up(&incidents) {
            self.alert(alert);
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
            let page: Page = self.watch.client.get(&self.organization, "/incidents", &query).await?;
            incidents.extend(page.items);
            cursor = page.next_cursor;
            if cursor.is_none() {
                return Ok(incidents);
            }
        }
    }
}
