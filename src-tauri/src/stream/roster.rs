//! Keeps one follower running for each of the person's organizations, as they come and go.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;

use serde_json::json;
use tokio::sync::watch;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::Watch;
use super::connections::Board;
use super::follower::Follower;
use crate::alerts::Coverage;
use crate::api::{Me, Organization};
use crate::error::Error;
use crate::outlet::{Connection, Message};

pub struct Roster {
    watch: Arc<Watch>,
    board: Arc<Board>,
    coverage: Coverage,
    followers: HashMap<String, Running>,
}

/// A follower's task, which ends when this is dropped.
struct Running {
    label: watch::Sender<Option<String>>,
    task: JoinHandle<Infallible>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Drop for Roster {
    fn drop(&mut self) {
        self.board.set_others(Connection::Connecting);
        self.keep_only(|_| false);
    }
}

impl Roster {
    pub fn new(watch: Arc<Watch>) -> Self {
        Self {
            board: Arc::new(Board::new(watch.outlet.clone())),
            coverage: Coverage::load(watch.organizations_file.clone()),
            followers: HashMap::new(),
            watch,
        }
    }

    pub async fn run(mut self) -> Infallible {
        let Watch { client, timing, .. } = &*self.watch.clone();
        let mut failures = 0_u32;
        loop {
            match timeout(timing.silence, client.me()).await.unwrap_or(Err(Error::Silent)) {
                Ok(me) => {
                    failures = 0;
                    self.apply(&me);
                    timeout(timing.reread, client.organizations_doubted()).await.ok();
                }
                // The followers go on: only the server's own list may end one.
                Err(error) => {
                    tracing::warn!(?error, "could not read the list of organizations");
                    self.board.set_others(Connection::after(failures));
                    sleep(timing.retry_after(failures)).await;
                    failures = failures.saturating_add(1);
                }
            }
        }
    }

    fn apply(&mut self, me: &Me) {
        self.board.set_others(Connection::Connecting);
        let is_wanted = |id: &str| me.organization(id).is_some_and(Organization::gives_alerts);
        // A console that shows a lost organization finds out by reloading it.
        for id in self.followers.keys().filter(|id| !is_wanted(id)) {
            let (organization, name) = (id.clone(), "resync".to_owned());
            self.watch.outlet.publish(Message::Event { organization, name, data: json!({}) });
        }
        self.keep_only(is_wanted);
        for alert in self.coverage.update(me, |organization| self.watch.client.gave_up(organization)) {
            self.watch.outlet.alert(alert);
        }
        for organization in me.organizations.iter().filter(|organization| organization.gives_alerts()) {
            let label = (me.organizations.len() > 1).then(|| organization.name.clone());
            match self.followers.get(&organization.id) {
                Some(running) => drop(running.label.send_replace(label)),
                None => self.follow(&organization.id, label),
            }
        }
    }

    fn follow(&mut self, organization: &str, label: Option<String>) {
        self.board.add(organization);
        let label = watch::Sender::new(label);
        let follower =
            Follower::new(self.watch.clone(), self.board.clone(), organization.to_owned(), label.subscribe());
        self.followers.insert(organization.to_owned(), Running { label, task: tokio::spawn(follower.run()) });
    }

    fn keep_only(&mut self, wanted: impl Fn(&str) -> bool) {
        for (organization, _running) in self.followers.extract_if(|id, _| !wanted(id)) {
            self.board.remove(&organization);
        }
    }
}
