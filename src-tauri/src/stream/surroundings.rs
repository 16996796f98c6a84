//! What the tray shows of an organization besides its incidents: service statuses and who is on call.
//!
//! They are read beside the stream and never in its way, so that a slow list cannot delay an alert.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, Ordering};

use reqwest::StatusCode;
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::Notify;
use tokio::time::sleep;

use super::desk::Desk;
use crate::error::{Error, Result};
use crate::overview::{Duty, Look};

#[derive(Default)]
pub struct Surroundings {
    /// Only the services that are not well, by id.
    ailing: HashMap<String, Look>,
    pub duties: Vec<Duty>,
}

impl Surroundings {
    pub fn worst_service(&self) -> Look {
        self.ailing.values().copied().fold(Look::Ok, Look::max)
    }

    fn set(&mut self, Service { id, status }: Service) {
        match Look::of_service(&status) {
            Look::Ok => self.ailing.remove(&id),
            look => self.ailing.insert(id, look),
        };
    }
}

#[derive(Deserialize)]
struct Service {
    id: String,
    /// A deleted one has none.
    #[serde(default)]
    status: String,
}

#[derive(Deserialize)]
struct Schedule {
    name: String,
    on_call: Option<Shift>,
}

#[derive(Deserialize)]
struct Shift {
    member_id: String,
    name: String,
}

#[derive(Default)]
pub struct Reader {
    outdated: Notify,
    is_reading: AtomicBool,
}

impl Reader {
    pub fn hear(&self, desk: &Desk, organization: &str, event: &str, data: &Value) {
        match event {
            "service.changed" | "service.deleted" => {
                // The list that is on its way may be older than this.
                if self.is_reading.load(Ordering::Relaxed) {
                    self.outdated.notify_one();
                }
                if let Ok(service) = Service::deserialize(data) {
                    desk.with_surroundings(organization, |all| all.set(service));
                }
            }
            // A page takes its services with it, and a plan pauses some, without an event for each.
            "ready" | "resync" | "page.deleted" | "billing.changed" => self.outdated.notify_one(),
            _ if event.starts_with("schedule.") || event.starts_with("member.") => self.outdated.notify_one(),
            _ => {}
        }
    }

    pub async fn run(&self, desk: &Desk, organization: &str) -> Infallible {
        loop {
            self.outdated.notified().await;
            self.is_reading.store(true, Ordering::Relaxed);
            let mut failures = 0_u32;
            while let Err(error) = read(desk, organization).await {
                tracing::warn!(?error, organization, "could not read what the tray shows");
                desk.back_off(failures).await;
                failures = failures.saturating_add(1);
            }
            self.is_reading.store(false, Ordering::Relaxed);
            sleep(desk.watch.timing.burst).await;
        }
    }
}

async fn read(desk: &Desk, organization: &str) -> Result<()> {
    let client = &desk.watch.client;
    let services: Vec<Service> = client.list(organization, "/services", &[]).await?;
    desk.with_surroundings(organization, |all| {
        all.ailing.clear();
        services.into_iter().for_each(|service| all.set(service));
    });

    let schedules: Vec<Schedule> = match client.list(organization, "/schedules", &[]).await {
        // An older server, or a plan without on-call.
        Err(Error::Refused(StatusCode::NOT_FOUND | StatusCode::FORBIDDEN)) => Vec::new(),
        outcome => outcome?,
    };
    let duties = schedules.into_iter().map(|Schedule { name: schedule, on_call }| {
        let (member_id, name) = on_call.map(|shift| (shift.member_id, shift.name)).unzip();
        Duty { schedule, member_id, name }
    });
    desk.with_surroundings(organization, |all| all.duties = duties.collect());
    Ok(())
}
