//! What each mail says. Every mail has a folder of templates under `templates/mail`.

use askama::Template;

use super::Mail;
use crate::{
    clock,
    incidents::{IncidentStatus, IncidentView, Severity},
    orgs::Organization,
    pages::Page,
    prelude::*,
};

/// Gives a struct a `render` method that fills its text and HTML templates, where it is `mail`.
macro_rules! letter {
    ($name:ty, $text:tt, $html:tt) => {
        impl<'a> $name {
            fn render(&'a self, subject: String) -> Result<Mail> {
                #[derive(Template)]
                #[template(path = $text)]
                struct Text<'a> {
                    mail: &'a $name,
                }
                #[derive(Template)]
                #[template(path = $html)]
                struct Html<'a> {
                    mail: &'a $name,
                }
                let (text, html) = (Text { mail: self }.render()?, Html { mail: self }.render()?);
                Ok(Mail { subject, text, html, sender_name: None, unsubscribe_url: None })
            }
        }
    };
}

// The colours of labels. Mail cannot use the design tokens, so these repeat their inks.
pub const GOOD: &str = "#11683f";
pub const WARNING: &str = "#775600";
const SERIOUS: &str = "#9a4307";
pub const PLANNED: &str = "#1a5bb8";
pub const BAD: &str = "#b01c29";

pub fn ink(status: IncidentStatus, severity: Severity) -> &'static str {
    match (status, severity) {
        (IncidentStatus::Resolved, _) => GOOD,
        (_, Severity::Minor) => WARNING,
        (_, Severity::Major) => SERIOUS,
        (_, Severity::Critical) => BAD,
    }
}

/// Tells a member that an incident opened or was resolved.
pub struct StaffAlert {
    organization: String,
    state: &'static str,
    ink: &'static str,
    title: String,
    facts: Vec<(&'static str, String)>,
    url: String,
}

letter!(StaffAlert, "mail/staff_alert/body.txt", "mail/staff_alert/body.html");

impl StaffAlert {
    pub fn new(app: &App, organization: &Organization, view: &IncidentView) -> Self {
        let (incident, zone) = (&view.incident, clock::zone(&organization.time_zone));
        let services =
            view.services.iter().map(|service| service.name.as_str()).collect::<Vec<_>>().join(", ");
        let written = view.updates.first().filter(|update| update.author.is_some());
        let facts = [
            ("Cause", incident.cause.clone()),
            ("Update", written.map(|update| update.body.clone())),
            ("Services", Some(services).filter(|names| !names.is_empty())),
            ("Started", Some(incident.started_at.label(&zone))),
            ("Lasted", incident.resolved_at.map(|end| clock::spell(end.since(incident.started_at)))),
            (
                "Public",
                Some(
                    if view.public_url.is_some() { "Yes, on the status page" } else { "No, staff only" }
                        .into(),
                ),
            ),
        ];
        Self {
            organization: organization.name.clone(),
            state: match (incident.status, incident.severity) {
                (IncidentStatus::Resolved, _) => "Resolved",
                (_, Severity::Minor) => "Minor",
                (_, Severity::Major) => "Major",
                (_, Severity::Critical) => "Critical",
            },
            ink: ink(incident.status, incident.severity),
            title: incident.title.clone(),
            facts: facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect(),
            url: format!(
                "{}/app/#/incidents/{}?organization={}",
                app.config.public_url, incident.id, organization.slug
            ),
        }
    }

    pub fn mail(&self) -> Result<Mail> {
        self.render(format!("[{}] {}", self.state, self.title))
    }
}

/// Asks someone whether they really want a page's updates.
pub struct OptIn<'a> {
    pub page: &'a Page,
    pub text: String,
    pub url: String,
}

letter!(OptIn<'a>, "mail/opt_in/body.txt", "mail/opt_in/body.html");

impl OptIn<'_> {
    pub fn mail(&self) -> Result<Mail> {
        let mail = self.render(self.page.language.words().confirm_subject.with(&self.page.title))?;
        Ok(Mail { sender_name: Some(self.page.title.clone()), ..mail })
    }
}

/// One piece of a page's news, in its language.
pub struct Bulletin {
    pub state: &'static str,
    pub ink: &'static str,
    pub title: String,
    /// Markdown.
    pub body: String,
    pub facts: Vec<(&'static str, String)>,
    pub url: String,
}

impl Bulletin {
    pub fn subject(&self, page: &Page) -> String {
        format!("[{}] {}: {}", page.title, self.state, self.title)
    }
}

pub struct SubscriberUpdate<'a> {
    pub page: &'a Page,
    pub bulletin: Bulletin,
    pub preferences_url: String,
    pub unsubscribe_url: String,
}

letter!(SubscriberUpdate<'a>, "mail/subscriber_update/body.txt", "mail/subscriber_update/body.html");

impl SubscriberUpdate<'_> {
    pub fn mail(&self) -> Result<Mail> {
        let mail = self.render(self.bulletin.subject(self.page))?;
        Ok(Mail {
            sender_name: Some(self.page.title.clone()),
            unsubscribe_url: Some(self.unsubscribe_url.clone()),
            ..mail
        })
    }
}

/// A short mail from Belfry itself with one thing to say and one thing to do. Its heading is its subject.
#[derive(Default)]
pub struct Notice {
    /// A word above the heading, and its colour.
    pub label: Option<(&'static str, &'static str)>,
    pub heading: String,
    pub text: String,
    pub facts: Vec<(&'static str, String)>,
    /// Its words and its address.
    pub button: (&'static str, String),
    pub footer: String,
}

letter!(Notice, "mail/notice/body.txt", "mail/notice/body.html");

impl Notice {
    pub fn mail(&self) -> Result<Mail> {
        self.render(self.heading.clone())
    }
}
