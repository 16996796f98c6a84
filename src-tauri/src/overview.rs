//! What the tray says: the worst state of all the person's organizations, open incidents, who is on call.

use std::cmp::Reverse;

use crate::alerts::{Case, Seat};

const MAX_INCIDENTS: usize = 8;
const MAX_SCHEDULES: usize = 6;

/// From best to worst. Each has an icon in `icons/state/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    Ok,
    Maintenance,
    Degraded,
    Partial,
    Major,
    /// The worst, since it could be hiding any of the others.
    Offline,
}

impl Look {
    pub fn of_service(status: &str) -> Self {
        match status {
            "major_outage" => Self::Major,
            "partial_outage" => Self::Partial,
            "degraded_performance" => Self::Degraded,
            "under_maintenance" => Self::Maintenance,
            _ => Self::Ok,
        }
    }
}

/// Who is on call for one schedule.
pub struct Duty {
    pub schedule: String,
    pub member_id: Option<String>,
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub label: String,
    pub route: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Overview {
    pub look: Look,
    pub headline: String,
    pub incidents: Vec<Link>,
    pub on_call: Vec<String>,
}

impl Overview {
    pub fn signed_out() -> Self {
        let headline = "Signed out: no alerts".to_owned();
        Self { look: Look::Offline, headline, incidents: Vec::new(), on_call: Vec::new() }
    }

    pub fn new(is_connected: bool, services: Look, mut open: Vec<&Case>, duties: &[(&Seat, &Duty)]) -> Self {
        open.sort_by_key(|case| Reverse(case.rank()));
        let look = open.iter().map(|case| case.incident.look()).fold(services, Look::max);
        let headline = match (open.len(), services) {
            (0, _) if !is_connected => "Not connected: no alerts",
            _ if !is_connected => "Not connected: this may be out of date",
            (0, Look::Major) => "A service has a major outage",
            (0, Look::Partial) => "A service has a partial outage",
            (0, Look::Degraded) => "A service is degraded",
            (0, Look::Maintenance) => "Maintenance in progress",
            (0, _) => "No open incidents",
            (1, _) => "1 open incident",
            (count, _) => &format!("{count} open incidents"),
        };
        let mut incidents: Vec<_> = open.iter().take(MAX_INCIDENTS).map(|case| link(case)).collect();
        if let Some(next) = open.get(MAX_INCIDENTS) {
            let label = format!("and {} more", open.len() - MAX_INCIDENTS);
            incidents.push(Link { label, route: next.seat.route("/incidents") });
        }
        Self {
            look: if is_connected { look } else { Look::Offline },
            headline: headline.to_owned(),
            incidents,
            on_call: on_call(duties),
        }
    }
}

fn link(case: &Case) -> Link {
    let title = case.seat.labelled(&shorten(&case.incident.title));
    let state = match &case.incident.acknowledged_by {
        _ if case.is_waiting() && case.is_mine() => "paging you".to_owned(),
        _ if case.incident.snoozed_until.is_some() => "snoozed".to_owned(),
        Some(name) => format!("{} has it", shorten(name)),
        None if case.is_acknowledged() => "acknowledged".to_owned(),
        None if case.incident.held_reason.is_some() => "alert held".to_owned(),
        None => "not acknowledged".to_owned(),
    };
    Link { label: format!("{title} · {state}"), route: case.route() }
}

fn on_call(duties: &[(&Seat, &Duty)]) -> Vec<String> {
    let is_mine = |seat: &Seat, duty: &Duty| duty.member_id.as_ref() == Some(&seat.member_id);
    let mut duties = duties.to_vec();
    duties.sort_by_key(|(seat, duty)| !is_mine(seat, duty));
    let line = |(seat, duty): &(&Seat, &Duty)| {
        let who = match &duty.name {
            _ if is_mine(seat, duty) => "You are".to_owned(),
            Some(name) => format!("{} is", shorten(name)),
            None => "Nobody is".to_owned(),
        };
        seat.labelled(&format!("{who} on call for {}", shorten(&duty.schedule)))
    };
    duties.iter().take(MAX_SCHEDULES).map(line).collect()
}

/// A menu is as wide as its longest line.
fn shorten(text: &str) -> String {
    crate::alerts::one_line(text, 48)
}
