//! What each mail says. Every mail has a folder of templates under `templates/mail`.

use askama::Template;

use super::Mail;
use crate::{
    incidents::{IncidentStatus, Severity},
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

/// Pages a member, or tells them that it is over.
pub struct StaffAlert {
    pub organization: String,
    pub state: &'static str,
    pub ink: &'static str,
    pub title: String,
    pub facts: Vec<(&'static str, String)>,
    pub url: String,
    pub acknowledge_url: Option<String>,
}

letter!(StaffAlert, "mail/staff_alert/body.txt", "mail/staff_alert/body.html");

impl StaffAlert {
    pub fn subject(&self) -> String {
        format!("[{}] {}", self.state, self.title)
    }

    pub fn mail(&self) -> Result<Mail> {
        self.render(self.subject())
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
