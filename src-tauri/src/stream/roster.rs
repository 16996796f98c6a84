//! Keeps one follower running for each of the person's organizations, as they come and go.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;

use serde_json::json;
use tokio::task::JoinHandle;
use tokio::time::timeout;

use super::desk::Desk;
use super::{Watch, follower};
use crate::alerts::{Coverage, Seat, Topic};
use crate::api::{Me, Organization};
use crate::error::Error;
use crate::outlet::{Connection, Message};

pub struct Roster {
    desk: Arc<Desk>,
    coverage: Coverage,
    followers: HashMap<String, Running>,
}

/// A follower's task, which ends when this is dropped.
struct Running(JoinHandle<Infallible>);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.abort();
    }
}

impl Drop for Roster {
    fn drop(&mut self) {
        self.desk.board.set_others(Connection::Connecting);
        self.keep_only(|_| false);
        self.desk.close();
    }
}

impl Roster {
    pub fn new(desk: Arc<Desk>) -> Self {
        Self {
            coverage: Coverage::load(desk.watch.organizations_file.clone()),
            followers: HashMap::new(),
            desk,
        }
    }

    pub async fn run(mut self) -> Infallible {
        let Watch { client, timing, .. } = &*self.desk.watch.clone();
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
                    self.desk.board.set_others(Connection::after(failures));
                    self.desk.back_off(failures).await;
                    failures = failures.saturating_add(1);
                }
            }
        }
    }

    fn apply(&mut self, me: &Me) {
        let watch = self.desk.watch.clone();
        self.desk.board.set_others(Connection::Connecting);
        let is_wanted = |id: &str| me.organization(id).is_some_and(Organization::gives_alerts);
        // A console that shows a lost organization finds out by reloading it.
        for id in self.followers.keys().filter(|id| !is_wanted(id)) {
            let (organization, name) = (id.clone(), "resync".to_owned());
            watch.outlet.publish(Message::Event { organization, name, data: json!({}) });
        }
        let wanted = || me.organizations.iter().filter(|organization| organization.gives_alerts());
        let seats = wanted().map(|organization| Seat {
            organization: organization.id.clone(),
            member_id: organization.member_id.clone(),
            label: (me.organizations.len() > 1).then(|| organization.name.clone()),
        });
        self.desk.set_seats(seats.collect());
        for alert in self.coverage.update(me, |organization| watch.client.gave_up(organization)) {
            watch.alert(alert);
        }
        self.keep_only(is_wanted);
        for organization in wanted() {
            if !self.followers.contains_key(&organization.id) {
                self.follow(organization.id.clone());
            }
        }
    }

    fn follow(&mut self, organization: String) {
        self.desk.watch.outlet.withdraw(Topic::Organization(organization.clone()));
        self.desk.board.add(&organization);
        let (desk, id) = (self.desk.clone(), organization.clone());
        let task = tokio::spawn(async move { follower::run(&desk, &id).await });
        self.followers.insert(organization, Running(task));
    }

    fn keep_only(&mut self, wanted: impl Fn(&str) -> bool) {
        for (organization, _running) in self.followers.extract_if(|id, _| !wanted(id)) {
            self.desk.board.remove(&organization);
        }
    }
}
