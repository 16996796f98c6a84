//! What each alert says, and how loudly.

use std::cmp::Reverse;

use super::incident::Severity;
use super::{Alert, Case, Sound, Topic, Urgency};
use crate::api::Organization;
use crate::overview::Look;

const MAX_LINE_CHARS: usize = 200;
/// How many incidents a summary names.
const MAX_NAMED: usize = 3;

impl Alert {
    pub(super) fn opened(case: &Case) -> Self {
        let incident = &case.incident;
        let severity = match incident.severity {
            _ if incident.is_drill() => "Test page",
            Severity::Minor => "Minor",
            Severity::Major => "Major",
            Severity::Critical => "Critical",
        };
        let affects = incident.service_names().map(|names| format!("Affects {names}"));
        let facts = [
            case.is_mine().then_some("Paging you"),
            Some(severity),
            incident.is_flapping.then_some("Flapping"),
            affects.as_deref(),
        ];
        let mut lines = vec![facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")];
        lines.extend(incident.cause.clone());
        let (urgency, sound) = match incident.severity {
            _ if case.insists() => (Urgency::Critical, Some(Sound::Alarm)),
            Severity::Minor => (Urgency::Passing, None),
            _ => (Urgency::Lasting, Some(Sound::Chime)),
        };
        Self {
            urgency,
            sound,
            look: incident.look(),
            acknowledges: vec![case.acknowledgement()],
            ..Self::new(Topic::Incident(incident.id.clone()), &title_of(case), &lines, case.route())
        }
    }

    /// Takes at least one.
    pub(super) fn resolved(cases: &[Case]) -> Self {
        let [case] = cases else {
            let title = format!("{} incidents were resolved", cases.len());
            let lines = name_some(&cases.iter().collect::<Vec<_>>());
            return Self::new(Topic::ResolvedIncidents, &title, &lines, cases[0].seat.route("/incidents"));
        };
        let title = case.seat.labelled(&format!("Resolved: {}", case.incident.title));
        let line = match case.incident.service_names() {
            Some(names) => format!("No longer affects {names}"),
            None => "The incident is over.".to_owned(),
        };
        Self::new(Topic::Incident(case.incident.id.clone()), &title, &[line], case.route())
    }

    /// One alert in place of many, as loud as the most pressing of them. Takes at least one `waiting`.
    pub(super) fn summary(mut waiting: Vec<&Case>, resolved: &[Case]) -> Self {
        waiting.sort_by_key(|case| Reverse(case.rank()));
        let mut title = match waiting.len() {
            1 => "1 incident needs attention".to_owned(),
            count => format!("{count} incidents need attention"),
        };
        if !resolved.is_empty() {
            title += &format!(", {} resolved", resolved.len());
        }
        let mut lines = name_some(&waiting);
        if waiting[0].is_mine() {
            lines.insert(0, "Paging you".to_owned());
        }
        let lead = Self::opened(waiting[0]);
        let route = if waiting.len() == 1 { lead.route } else { waiting[0].seat.route("/incidents") };
        // Acknowledging stops escalation, so nobody may do it to an incident that they were not shown.
        let named = if waiting.len() <= MAX_NAMED { waiting.as_slice() } else { &[] };
        Self {
            urgency: lead.urgency,
            sound: lead.sound,
            look: waiting.iter().map(|case| case.incident.look()).fold(lead.look, Look::max),
            acknowledges: named.iter().map(|case| case.acknowledgement()).collect(),
            ..Self::new(Topic::OpenIncidents, &title, &lines, route)
        }
    }

    pub(super) fn mark_as_repeat(&mut self, is_silent: bool) {
        self.body += "\nStill not acknowledged";
        self.sound = self.sound.filter(|_| !is_silent);
    }

    pub fn signed_out() -> Self {
        let line = "You will get no alerts on this computer until you sign in again.";
        Self::uncovered(Topic::SignedOut, "Signed out of Belfry", line)
    }

    /// `source` is the server, or the organizations that are cut off while others are not.
    pub fn unreachable(source: &str) -> Self {
        let line = format!("No alerts from {source} reach this computer. Belfry keeps trying.");
        Self::uncovered(Topic::Unreachable, "Belfry cannot reach the server", &line)
    }

    pub(super) fn lost(organization: &Organization) -> Self {
        let title = format!("No more alerts from {}", organization.name);
        let alert = |reason| Self::uncovered(Topic::Organization(organization.id.clone()), &title, reason);
        match &organization.paused_reason {
            Some(reason) => Self { route: format!("/?organization={}", organization.id), ..alert(reason) },
            None => alert("You are no longer a member, or the organization was deleted."),
        }
    }

    pub fn acknowledgement_unsent() -> Self {
        let line = "Belfry will send it when the server is back. Until then, others may be paged.";
        let alert = Self::uncovered(Topic::UnsentAcknowledgement, "Acknowledgement not sent yet", line);
        Self { urgency: Urgency::Lasting, sound: None, ..alert }
    }

    pub fn acknowledgement_refused(reason: &str) -> Self {
        let alert = Self::uncovered(Topic::RefusedAcknowledgement, "Could not acknowledge", reason);
        Self { urgency: Urgency::Lasting, look: Look::Degraded, ..alert }
    }

    pub fn test() -> Self {
        let line = "This is how a page looks and sounds on this computer.".to_owned();
        let alert = Self::new(Topic::Test, "Test alert", &[line], "/account".to_owned());
        Self { urgency: Urgency::Critical, look: Look::Major, sound: Some(Sound::Alarm), ..alert }
    }

    /// Says that the person is not covered as they may believe.
    fn uncovered(topic: Topic, title: &str, line: &str) -> Self {
        let alert = Self::new(topic, title, &[line.to_owned()], "/".to_owned());
        Self { urgency: Urgency::Critical, look: Look::Offline, sound: Some(Sound::Chime), ..alert }
    }

    fn new(topic: Topic, title: &str, lines: &[String], route: String) -> Self {
        Self {
            topic,
            title: one_line(title, MAX_LINE_CHARS),
            body: lines.iter().map(|line| one_line(line, MAX_LINE_CHARS)).collect::<Vec<_>>().join("\n"),
            urgency: Urgency::Passing,
            look: Look::Ok,
            sound: None,
            route,
            acknowledges: Vec::new(),
        }
    }
}

fn title_of(case: &Case) -> String {
    case.seat.labelled(&case.incident.title)
}

fn name_some(cases: &[&Case]) -> Vec<String> {
    let mut lines: Vec<_> = cases.iter().take(MAX_NAMED).map(|case| title_of(case)).collect();
    if cases.len() > MAX_NAMED {
        lines.push(format!("and {} more", cases.len() - MAX_NAMED));
    }
    lines
}

/// A cause can quote anything that a target sent, and D-Bus drops a message that holds a NUL.
pub fn one_line(text: &str, max_chars: usize) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut line: String = chars.by_ref().take(max_chars).collect();
    if chars.next().is_some() {
        line.push('…');
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_or_unprintable_text_becomes_one_short_line() {
        assert_eq!(one_line("a\0b\nc", 9), "a b c");
        assert_eq!(one_line(&"é".repeat(500), 9), "é".repeat(9) + "…");
    }
}
