//! Incidents and maintenance as the templates get them. These types have no room for anything meant for staff.

use super::{
    banner,
    site::{Site, Stamp},
};
use crate::{
    incidents::IncidentView,
    maintenance::{Maintenance, MaintenanceStatus, Repeat},
    markdown,
    prelude::*,
    services::{Service, ServiceStatus},
    text,
};

const SUMMARY_LIMIT: usize = 300;

fn summary(markdown: &str) -> String {
    text::excerpt(&markdown::to_plain(markdown), SUMMARY_LIMIT)
}

pub struct IncidentCard {
    pub id: IncidentId,
    pub title: String,
    pub status: &'static str,
    pub tone: ServiceStatus,
    pub affects: String,
    /// The latest update, in short.
    pub summary: String,
    pub started_at: Time,
    pub started: Stamp,
    pub lasted: Option<String>,
    pub updates: Vec<Post>,
    pub postmortem: Option<Post>,
}

pub struct Post {
    pub label: &'static str,
    body: String,
    pub posted: Stamp,
    pub is_edited: bool,
}

impl Post {
    pub fn html(&self) -> String {
        markdown::to_html(&self.body)
    }
}

impl IncidentCard {
    pub fn new(view: &IncidentView, page: PageId, site: &Site) -> Self {
        let (incident, words) = (&view.incident, site.words);
        let posts = view.updates.iter().map(|update| Post {
            label: update.status.label(words),
            body: update.body.clone(),
            posted: site.stamp(update.created_at),
            is_edited: update.edited_at.is_some(),
        });
        let postmortem = incident.postmortem_published_at.zip(incident.postmortem.clone());
        Self {
            id: incident.id,
            title: incident.title.clone(),
            status: incident.status.label(words),
            tone: if incident.resolved_at.is_some() {
                ServiceStatus::Operational
            } else {
                banner::tone_of(incident.severity)
            },
            affects: view.services_on(page).join(", "),
            summary: view.updates.first().map(|update| summary(&update.body)).unwrap_or_default(),
            started_at: incident.started_at,
            started: site.stamp(incident.started_at),
            lasted: incident
                .resolved_at
                .map(|end| words.lasted.with(words.length(end.since(incident.started_at)))),
            updates: posts.collect(),
            postmortem: postmortem.map(|(time, body)| Post {
                label: words.postmortem.as_str(),
                body,
                posted: site.stamp(time),
                is_edited: false,
            }),
        }
    }

    pub fn latest_updates(&self) -> &[Post] {
        &self.updates[..self.updates.len().min(3)]
    }
}

pub struct MaintenanceCard {
    pub id: MaintenanceId,
    pub title: String,
    pub status: &'static str,
    pub is_under_way: bool,
    pub html: String,
    pub summary: String,
    pub affects: String,
    pub starts: Stamp,
    pub ends: Stamp,
    pub repeats: Option<&'static str>,
}

impl MaintenanceCard {
    /// `services` are those that the page shows.
    pub fn new(maintenance: &Maintenance, services: &[Service], site: &Site) -> Self {
        let words = site.words;
        let named = services.iter().filter(|service| maintenance.service_ids.contains(&service.id));
        let status = match maintenance.status {
            MaintenanceStatus::Scheduled => &words.maintenance_scheduled,
            MaintenanceStatus::InProgress => &words.maintenance_in_progress,
            MaintenanceStatus::Completed => &words.maintenance_completed,
        };
        Self {
            id: maintenance.id,
            title: maintenance.title.clone(),
            status: status.as_str(),
            is_under_way: maintenance.status == MaintenanceStatus::InProgress,
            html: markdown::to_html(&maintenance.body),
            summary: summary(&maintenance.body),
            affects: named.map(|service| service.name.as_str()).collect::<Vec<_>>().join(", "),
            starts: site.stamp(maintenance.window_starts_at),
            ends: site.stamp(maintenance.window_ends_at),
            repeats: match maintenance.timing.repeat {
                _ if maintenance.windows().nth(1).is_none() => None,
                Repeat::Never => None,
                Repeat::Daily => Some(words.repeats_daily.as_str()),
                Repeat::Weekly => Some(words.repeats_weekly.as_str()),
                Repeat::Monthly => Some(words.repeats_monthly.as_str()),
            },
        }
    }
}

/// A line in a list of what has happened.
pub struct Happening {
    /// Under the page's path.
    pub link: String,
    /// How bad it was.
    pub tone: ServiceStatus,
    pub title: String,
    pub summary: String,
    pub started: Stamp,
    pub notes: Vec<String>,
}

/// Incidents and completed maintenance by the day of their start in the page's zone, newest first.
pub fn by_day(
    incidents: &[IncidentView],
    maintenances: &[Maintenance],
    page: PageId,
    site: &Site,
) -> Vec<(String, Vec<Happening>)> {
    let words = site.words;
    let incidents = incidents.iter().map(|view| {
        let card = IncidentCard::new(view, page, site);
        let notes = [card.lasted.unwrap_or(card.status.into())]
            .into_iter()
            .chain(card.postmortem.map(|post| post.label.into()));
        (
            card.started_at,
            Happening {
                link: format!("incident/{}", card.id),
                tone: banner::tone_of(view.incident.severity),
                title: card.title,
                summary: card.summary,
                started: card.started,
                notes: notes.collect(),
            },
        )
    });
    let completed =
        maintenances.iter().filter(|maintenance| maintenance.status == MaintenanceStatus::Completed);
    let completed = completed.map(|maintenance| {
        let (card, window) = (MaintenanceCard::new(maintenance, &[], site), maintenance.window());
        let notes = vec![words.lasted.with(words.length(window.end.since(window.start))), card.status.into()];
        (
            window.start,
            Happening {
                link: format!("maintenance/{}", card.id),
                tone: ServiceStatus::UnderMaintenance,
                title: card.title,
                summary: card.summary,
                started: card.starts,
                notes,
            },
        )
    });
    let mut all: Vec<_> = incidents.chain(completed).collect();
    all.sort_by_key(|(time, _)| std::cmp::Reverse(*time));
    let mut days: Vec<(String, Vec<Happening>)> = Vec::new();
    for (time, happening) in all {
        let day = words.full_day(time.zoned(&site.zone).date());
        match days.last_mut().filter(|(last, _)| *last == day) {
            Some((_, happenings)) => happenings.push(happening),
            None => days.push((day, vec![happening])),
        }
    }
    days
}
