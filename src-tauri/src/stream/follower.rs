//! Follows one organization's event stream: resuming, retrying and catching up.

use std::collections::HashSet;
use std::convert::Infallible;
use std::time::Instant;

use reqwest::{Response, StatusCode};
use serde::Deserialize;
use serde_json::Value;
use tokio::time::timeout;

use super::desk::Desk;
use super::surroundings::Reader;
use super::{pulse, sse};
use crate::alerts::{Arrival, Incident};
use crate::error::{Error, Result};
use crate::outlet::{Connection, Message};

pub async fn run(desk: &Desk, organization: &str) -> Infallible {
    let surroundings = &Reader::default();
    let follower = Follower {
        desk,
        organization,
        surroundings,
        last_event_id: None,
        behind: true,
        heard_at: None,
        failures: 0,
    };
    tokio::select! {
        never = follower.run() => never,
        never = surroundings.run(desk, organization) => never,
    }
}

struct Follower<'a> {
    desk: &'a Desk,
    organization: &'a str,
    surroundings: &'a Reader,
    last_event_id: Option<String>,
    /// Events are missing, so only the list of open incidents tells the truth. Outlives a connection.
    behind: bool,
    /// Set while the stream is live, which is from the end of its replay.
    heard_at: Option<Instant>,
    failures: u32,
}

impl Follower<'_> {
    async fn run(mut self) -> Infallible {
        let desk = self.desk;
        let mut reconnect = desk.reconnect.subscribe();
        loop {
            reconnect.mark_unchanged();
            let outcome = tokio::select! {
                biased;
                _ = reconnect.changed() => None,
                outcome = self.read_stream() => Some(outcome),
            };
            if outcome.is_none() {
                self.failures = 0;
            }
            desk.board.set(self.organization, Connection::after(self.failures));
            let heard_at = self.heard_at.take();
            let Some(outcome) = outcome else { continue };
            if let Err(error) = outcome {
                self.explain(&error, heard_at);
            }
            desk.back_off(self.failures).await;
            self.failures = self.failures.saturating_add(1);
        }
    }

    fn explain(&self, error: &Error, heard_at: Option<Instant>) {
        tracing::warn!(?error, self.organization, "lost the event stream");
        let client = &self.desk.watch.client;
        match error {
            // A proxy can answer these too, so it takes the server's list to end the retries.
            Error::Refused(StatusCode::FORBIDDEN | StatusCode::NOT_FOUND) => client.doubt_organizations(),
            Error::Silent => {
                client.drop_connections();
                heard_at.into_iter().for_each(|since| self.desk.went_silent(since));
            }
            _ => {}
        }
    }

    async fn read_stream(&mut self) -> Result<()> {
        let (desk, timing) = (self.desk, self.desk.watch.timing);
        let opening = desk.watch.client.events(self.organization, self.last_event_id.as_deref());
        let response = timeout(timing.silence, opening).await.map_err(|_| Error::Silent)??;
        tokio::select! {
            () = pulse::network_changes(response.remote_addr(), timing.burst) => {
                tracing::info!("reconnecting on another network");
                desk.reconnect_now();
                Ok(())
            }
            outcome = self.read_events(response) => outcome,
        }
    }

    async fn read_events(&mut self, mut response: Response) -> Result<()> {
        let silence = self.desk.watch.timing.silence;
        let mut parser = sse::Parser::default();
        while let Some(chunk) = timeout(silence, response.chunk()).await.map_err(|_| Error::Silent)?? {
            self.heard_at = self.heard_at.map(|_| Instant::now());
            for event in parser.feed(&chunk)? {
                self.handle(event).await?;
            }
        }
        Ok(())
    }

    async fn handle(&mut self, sse::Event { id, name, data }: sse::Event) -> Result<()> {
        let (desk, organization) = (self.desk, self.organization);
        if id.is_some() {
            self.last_event_id = id;
        }
        // Failing on an unreadable event would only have it replayed for ever.
        let data = serde_json::from_str(&data).unwrap_or(Value::Null);
        match name.as_str() {
            "incident.opened" | "incident.updated" | "incident.resolved" => self.observe(&data),
            "incident.deleted" => {
                desk.with_announcer(|all| all.forget(data["id"].as_str().unwrap_or_default()))
            }
            // It may have been renamed.
            "settings.changed" => desk.watch.client.doubt_organizations(),
            "resync" => self.behind = true,
            _ => {}
        }
        self.surroundings.hear(desk, organization, &name, &data);
        let (ready, resync) = (name == "ready", name == "resync");
        desk.watch.outlet.publish(Message::Event { organization: organization.to_owned(), name, data });

        if self.behind && (ready || resync) {
            self.catch_up().await?;
            self.behind = false;
        }
        if ready {
            (self.failures, self.heard_at) = (0, Some(Instant::now()));
            desk.went_live(organization);
        }
        Ok(())
    }

    fn observe(&self, data: &Value) {
        let arrival = if self.heard_at.is_some() { Arrival::Live } else { Arrival::Missed };
        match Incident::deserialize(data) {
            Ok(incident) => self.desk.observe(self.organization, vec![incident], arrival),
            Err(error) => tracing::error!(%error, "could not read an incident event"),
        }
    }

    async fn catch_up(&self) -> Result<()> {
        let (desk, client) = (self.desk, &self.desk.watch.client);
        let mut incidents: Vec<Incident> =
            client.list(self.organization, "/incidents", &[("state", "open")]).await?;
        let listed: HashSet<_> = incidents.iter().map(|incident| incident.id.clone()).collect();
        for id in desk.open_incident_ids(self.organization).iter().filter(|id| !listed.contains(*id)) {
            match client.get(self.organization, &format!("/incidents/{id}"), &[]).await {
                Ok(incident) => incidents.push(incident),
                Err(Error::Refused(StatusCode::NOT_FOUND)) => desk.with_announcer(|all| all.forget(id)),
                Err(error) => return Err(error),
            }
        }
        desk.observe(self.organization, incidents, Arrival::Missed);
        Ok(())
    }
}
