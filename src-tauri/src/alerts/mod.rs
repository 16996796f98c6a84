//! Native alerts: which to raise, what they say, and showing them.

mod announcer;
mod coverage;
pub mod native;

use serde::Deserialize;

pub use self::announcer::Announcer;
pub use self::coverage::Coverage;
use crate::api::Organization;

const MAX_LINE_CHARS: usize = 200;

/// The fields of the server's incident that alerts need.
#[derive(Debug, Deserialize)]
pub struct Incident {
    id: String,
    title: String,
    status: String,
    severity: String,
    cause: Option<String>,
    acknowledged_at: Option<String>,
    services: Vec<Service>,
}

#[derive(Debug, Deserialize)]
struct Service {
    name: String,
}

impl Incident {
    fn is_open(&self) -> bool {
        self.status != "resolved"
    }

    fn service_names(&self) -> String {
        self.services.iter().map(|service| service.name.as_str()).collect::<Vec<_>>().join(", ")
    }
}

/// Plain text throughout; escaping is up to whatever shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
    pub title: String,
    pub body: String,
    /// Stays on the screen until dismissed, where the platform can do that.
    pub urgent: bool,
    /// The console route that a click opens.
    pub route: String,
    /// An alert outdates earlier ones about the same incident.
    pub incident_id: Option<String>,
}

impl Alert {
    fn opened(incident: &Incident) -> Self {
        let mut lines = vec![match incident.service_names().as_str() {
            "" => format!("Severity: {}", incident.severity),
            names => format!("Affects {names}"),
        }];
        lines.extend(incident.cause.clone());
        Self::about(incident, &incident.title, &lines)
    }

    fn resolved(incident: &Incident) -> Self {
        let line = match incident.service_names().as_str() {
            "" => "The incident is over.".to_owned(),
            names => format!("No longer affects {names}"),
        };
        Self::about(incident, &format!("Resolved: {}", incident.title), &[line])
    }

    /// One alert in place of many, naming the first few.
    fn summary(incidents: &[&Incident], open: bool, named: usize) -> Self {
        let title =
            format!("{} incidents {}", incidents.len(), if open { "are open" } else { "were resolved" });
        let mut lines: Vec<_> = incidents.iter().take(named).map(|incident| incident.title.clone()).collect();
        lines.push(format!("and {} more", incidents.len() - lines.len()));
        Self::new(&title, &lines, open, "/incidents".to_owned())
    }

    pub fn signed_out() -> Self {
        let line = "You will get no alerts on this computer until you sign in again.".to_owned();
        Self::new("Signed out of Belfry", &[line], true, "/".to_owned())
    }

    fn lost(organization: &Organization) -> Self {
        let title = format!("No more alerts from {}", organization.name);
        let alert = |reason: &str| Self::new(&title, &[reason.to_owned()], true, "/".to_owned());
        match &organization.paused_reason {
            Some(reason) => alert(reason).within(&organization.id, None),
            None => alert("You are no longer a member, or the organization was deleted."),
        }
    }

    /// Makes a click open the organization, and puts its `label` first, where it is never cut off.
    pub fn within(mut self, organization: &str, label: Option<&str>) -> Self {
        self.route = format!("{}?organization={organization}", self.route);
        if let Some(label) = label {
            self.title = format!("[{}] {}", one_line(label), self.title);
        }
        self
    }

    fn about(incident: &Incident, title: &str, lines: &[String]) -> Self {
        let route = format!("/incidents/{}", incident.id);
        Self { incident_id: Some(incident.id.clone()), ..Self::new(title, lines, incident.is_open(), route) }
    }

    fn new(title: &str, lines: &[String], urgent: bool, route: String) -> Self {
        let body = lines.iter().map(|line| one_line(line)).collect::<Vec<_>>().join("\n");
        Self { title: one_line(title), body, urgent, route, incident_id: None }
    }
}

/// A cause can quote anything that a target sent, and D-Bus drops a message that holds a NUL.
fn one_line(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut line: String = chars.by_ref().take(MAX_LINE_CHARS).collect();
    if chars.next().is_some() {
        line.push('…');
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::incident;

    #[test]
    fn an_opened_alert_names_the_service_and_the_cause_and_leads_to_the_incident() {
        let alert = Alert::opened(&Incident::deserialize(incident("API")).unwrap());
        assert_eq!(alert.body, "Affects API\nHTTP 503");
        assert_eq!(alert.route, "/incidents/API");
    }

    #[test]
    fn long_or_unprintable_text_becomes_one_short_line() {
        assert_eq!(one_line("a\0b\nc"), "a b c");
        assert_eq!(one_line(&"é".repeat(500)), "é".repeat(MAX_LINE_CHARS) + "…");
    }
}
