//! What a page says, for one incident or for a digest of many.

use super::links;
use crate::{
    channels::{Card, Message, Occasion},
    clock,
    incidents::{IncidentStatus, IncidentView, Severity},
    mail::letters::{self, StaffAlert},
    markdown, orgs,
    prelude::*,
    text,
};

const LISTED: usize = 20;

pub struct Wording {
    pub alert: StaffAlert,
    occasion: Occasion,
    severity: Severity,
    key: IncidentId,
}

pub fn label(severity: Severity) -> &'static str {
    match severity {
        Severity::Minor => "Minor",
        Severity::Major => "Major",
        Severity::Critical => "Critical",
    }
}

impl Wording {
    /// `recipient` is the member or the channel in whose name its link acknowledges.
    pub async fn new(
        change: &mut Change,
        views: &[IncidentView],
        occasion: Occasion,
        recipient: uuid::Uuid,
    ) -> Result<Self> {
        let (organization, first) = (orgs::current(change).await?, &views[0].incident);
        let severity = super::people::gravest(views);
        let (title, facts, route) = match views {
            [view] => (
                first.title.clone(),
                facts(view, &clock::zone(&organization.time_zone)),
                format!("/incidents/{}", first.id),
            ),
            _ => (format!("{} more incidents", views.len()), list(views), "/incidents".into()),
        };
        let (state, status) = match occasion {
            Occasion::Resolved => ("Resolved", IncidentStatus::Resolved),
            Occasion::Acknowledged => ("Acknowledged", first.status),
            Occasion::Updated => ("Update", first.status),
            Occasion::Page | Occasion::Test => (label(severity), first.status),
        };
        let alert = StaffAlert {
            state,
            ink: letters::ink(status, severity),
            title,
            facts,
            url: organization.console_url(&change.app, &route),
            acknowledge_url: (occasion == Occasion::Page)
                .then(|| links::url(&change.app, first.id, recipient)),
            organization: organization.name,
        };
        Ok(Self { alert, occasion, severity, key: first.id })
    }

    pub fn message(self) -> Message {
        let headline = self.alert.subject();
        let StaffAlert { facts, url, acknowledge_url, .. } = self.alert;
        // A cause can be very long, and what is cut off should be its end.
        let (long, short): (Vec<_>, Vec<_>) =
            facts.iter().map(|(name, value)| format!("{name}: {value}")).partition(|line| line.len() > 1000);
        let links =
            acknowledge_url.map(|url| ("Acknowledge".into(), url)).into_iter().chain([("Open".into(), url)]);
        let card = Card { headline, text: [short, long].concat().join("\n"), links: links.collect() };
        Message {
            occasion: self.occasion,
            severity: self.severity,
            key: self.key.to_string(),
            card,
            payload: String::new(),
        }
    }
}

fn facts(view: &IncidentView, zone: &jiff::tz::TimeZone) -> Vec<(&'static str, String)> {
    let incident = &view.incident;
    let services = view.services.iter().map(|service| service.name.as_str()).collect::<Vec<_>>().join(", ");
    let written = view.updates.first().filter(|update| update.author.is_some());
    let facts = [
        ("Cause", incident.cause.clone()),
        ("Update", written.map(|update| markdown::to_plain(&update.body))),
        (
            "Flapping",
            incident
                .is_flapping
                .then(|| "It keeps failing and recovering, and stays open until it is steady".into()),
        ),
        ("Taken by", incident.acknowledged_by.clone()),
        ("Services", Some(services).filter(|names| !names.is_empty())),
        ("Started", Some(incident.started_at.label(zone))),
        ("Lasted", incident.resolved_at.map(|end| clock::spell(end.since(incident.started_at)))),
        (
            "Public",
            Some(if view.public_url.is_some() { "Yes, on the status page" } else { "No, staff only" }.into()),
        ),
    ];
    facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

fn list(views: &[IncidentView]) -> Vec<(&'static str, String)> {
    let line = |view: &IncidentView| {
        let cause = view.incident.cause.as_ref().filter(|_| view.incident.resolved_at.is_none());
        let cause = cause.map(|cause| format!(" ({})", text::excerpt(cause, 120))).unwrap_or_default();
        (label(view.incident.severity), format!("{}{cause}", view.incident.title))
    };
    let rest = (views.len() > LISTED).then(|| ("And", format!("{} more", views.len() - LISTED)));
    views.iter().take(LISTED).map(line).chain(rest).collect()
}
