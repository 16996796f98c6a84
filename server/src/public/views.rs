//! What the public templates are given. These types have no room for anything meant for staff.

use askama::Template;
use jiff::tz::TimeZone;

use super::banner::{self, Banner};
use crate::{
    clock,
    incidents::{IncidentStatus, IncidentView},
    orgs::Organization,
    pages::Page,
    prelude::*,
    services::{Service, ServiceStatus},
    uptime::{Uptime, UptimeDay},
};

pub struct Site {
    pub title: String,
    pub path: String,
    pub time_zone: String,
}

impl Site {
    pub fn new(organization: &Organization, page: &Page) -> Self {
        Self {
            title: page.title.clone(),
            path: page.path(organization),
            time_zone: page.time_zone.replace('_', " "),
        }
    }
}

#[derive(Template)]
#[template(path = "pages/overview.html")]
pub struct Overview {
    pub site: Site,
    pub description: String,
    pub banner: Banner,
    pub open: Vec<IncidentCard>,
    pub groups: Vec<Group>,
    pub recent: Vec<IncidentCard>,
    pub recent_days: u64,
}

#[derive(Template)]
#[template(path = "pages/incident.html")]
pub struct IncidentPage {
    pub site: Site,
    pub incident: IncidentCard,
}

#[derive(Template)]
#[template(path = "pages/subscribe.html")]
pub struct SubscribePage {
    pub site: Site,
    pub email: String,
    /// Empty when there is none.
    pub error: String,
}

#[derive(Template)]
#[template(path = "pages/stale.html")]
pub struct StaleWarning {
    pub time: String,
}

pub struct Group {
    name: Option<String>,
    services: Vec<ServiceRow>,
}

struct ServiceRow {
    name: String,
    description: String,
    status: ServiceStatus,
    uptime: Uptime,
}

impl ServiceRow {
    fn summary(&self) -> String {
        self.uptime.uptime_percent.map_or("No uptime data yet".into(), |percent| format!("{percent}% uptime"))
    }

    /// The bars, for someone who cannot see them.
    fn spoken_history(&self) -> String {
        let troubled = self.uptime.days.iter().filter(|day| day.status > ServiceStatus::Operational);
        let troubled: Vec<_> =
            troubled.map(|day| format!("{}: {}", day.date.strftime("%b %-d"), day.status.label())).collect();
        format!(
            "Last 90 days: {}",
            if troubled.is_empty() { "no outages".into() } else { troubled.join("; ") }
        )
    }

    fn tooltip(&self, day: &UptimeDay) -> String {
        let date = day.date.strftime("%b %-d");
        match day.uptime_percent {
            Some(percent) if day.status == ServiceStatus::Operational => format!("{date}: {percent}%"),
            Some(percent) => format!("{date}: {percent}%, {}", day.status.label().to_lowercase()),
            None => format!("{date}: no data"),
        }
    }
}

/// A group stands where its first service does. Neighbours without a group share a box.
pub fn groups(services: Vec<Service>, uptimes: Vec<Uptime>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (Service { name, description, status, group_name, .. }, uptime) in services.into_iter().zip(uptimes) {
        let row = ServiceRow { name, description, status, uptime };
        let searched = if group_name.is_some() { 0 } else { groups.len().saturating_sub(1) };
        match groups[searched..].iter_mut().find(|group| group.name == group_name) {
            Some(group) => group.services.push(row),
            None => groups.push(Group { name: group_name, services: vec![row] }),
        }
    }
    groups
}

pub struct IncidentCard {
    pub id: IncidentId,
    pub title: String,
    pub status: IncidentStatus,
    pub tone: ServiceStatus,
    pub affects: String,
    /// The day and the hour of its start, in the page's zone.
    pub day: String,
    pub hour: String,
    pub started: Stamp,
    pub lasted: Option<String>,
    pub updates: Vec<Post>,
}

pub struct Post {
    pub status: IncidentStatus,
    pub body: String,
    pub posted: Stamp,
}

#[derive(Template)]
#[template(source = r#"<time datetime="{{ instant }}">{{ label }}</time>"#, ext = "html")]
pub struct Stamp {
    instant: jiff::Timestamp,
    label: String,
}

impl askama::filters::HtmlSafe for Stamp {}

impl Stamp {
    fn new(time: Time, zone: &TimeZone) -> Self {
        Self { instant: time.timestamp(), label: time.label(zone) }
    }
}

impl IncidentCard {
    pub fn by_day(cards: &[Self]) -> impl Iterator<Item = &[Self]> {
        cards.chunk_by(|a, b| a.day == b.day)
    }

    fn latest_updates(&self) -> &[Post] {
        &self.updates[..self.updates.len().min(3)]
    }

    pub fn new(view: &IncidentView, page: &Page) -> Self {
        let (incident, zone) = (&view.incident, clock::zone(&page.time_zone));
        let posts = view.updates.iter();
        Self {
            id: incident.id,
            title: incident.title.clone(),
            status: incident.status,
            tone: if incident.resolved_at.is_some() {
                ServiceStatus::Operational
            } else {
                banner::tone_of(incident.severity)
            },
            affects: view.services_on(page.id).join(", "),
            day: incident.started_at.zoned(&zone).strftime("%b %-d, %Y").to_string(),
            hour: incident.started_at.zoned(&zone).strftime("%H:%M %Z").to_string(),
            started: Stamp::new(incident.started_at, &zone),
            lasted: incident.resolved_at.map(|end| clock::spell(end.since(incident.started_at))),
            updates: posts
                .map(|post| Post {
                    status: post.status,
                    body: post.body.clone(),
                    posted: Stamp::new(post.created_at, &zone),
                })
                .collect(),
        }
    }
}
