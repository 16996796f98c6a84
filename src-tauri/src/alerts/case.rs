//! An incident as it concerns this person, and what they have been told of it.

use super::incident::{Incident, Severity};
use super::{Hush, one_line};
use crate::acknowledgements::Acknowledgement;

/// The person's place in one organization.
#[derive(Clone, Debug, PartialEq)]
pub struct Seat {
    pub organization: String,
    pub member_id: String,
    /// The organization's name, while the person has several.
    pub label: Option<String>,
}

impl Seat {
    /// A console route that also switches to the organization.
    pub fn route(&self, path: &str) -> String {
        format!("{path}?organization={}", self.organization)
    }

    /// Puts the label first, where it is never cut off.
    pub fn labelled(&self, text: &str) -> String {
        match &self.label {
            Some(label) => format!("[{}] {text}", one_line(label, 30)),
            None => text.to_owned(),
        }
    }
}

pub struct Case {
    pub seat: Seat,
    pub incident: Incident,
    /// Acknowledged here, which the server has yet to confirm.
    pub(super) is_taken: bool,
    /// Its news could not be told when it happened.
    pub(super) is_missed: bool,
    /// Whether it was ever the person's business, and so whether its end is.
    pub(super) has_mattered: bool,
    pub(super) has_paged: bool,
    told: Option<Told>,
}

struct Told {
    severity: Severity,
    as_page: bool,
    paged_at: Option<String>,
}

impl Case {
    pub(super) fn new(seat: Seat, incident: Incident) -> Self {
        Self {
            seat,
            incident,
            is_taken: false,
            is_missed: false,
            has_mattered: false,
            has_paged: false,
            told: None,
        }
    }

    pub fn route(&self) -> String {
        self.seat.route(&format!("/incidents/{}", self.incident.id))
    }

    /// Whether the server is paging this person for it.
    pub fn is_mine(&self) -> bool {
        self.incident.paged_member_ids.contains(&self.seat.member_id)
    }

    pub fn is_anothers_drill(&self) -> bool {
        self.incident.is_drill() && !self.is_mine()
    }

    pub fn is_acknowledged(&self) -> bool {
        self.is_taken || self.incident.acknowledged_at.is_some()
    }

    /// Whether it is waiting for someone to take it on.
    pub fn is_waiting(&self) -> bool {
        self.matters() && !self.is_acknowledged()
    }

    /// Higher is more pressing.
    pub fn rank(&self) -> impl Ord + use<> {
        (self.is_waiting(), self.is_mine(), self.incident.severity)
    }

    /// Whether its alert repeats.
    pub(super) fn insists(&self) -> bool {
        self.is_waiting() && (self.is_mine() || self.incident.severity == Severity::Critical)
    }

    pub(super) fn gets_through(&self, hush: Option<Hush>) -> bool {
        hush.is_none() || self.is_mine()
    }

    pub(super) fn is_news(&self) -> bool {
        self.is_waiting()
            && self.told.as_ref().is_none_or(|told| {
                let is_new_page = !told.as_page || told.paged_at != self.incident.paged_at;
                told.severity < self.incident.severity || (self.is_mine() && is_new_page)
            })
    }

    pub(super) fn mark_told(&mut self) {
        let Incident { severity, paged_at, .. } = &self.incident;
        self.told = Some(Told { severity: *severity, as_page: self.is_mine(), paged_at: paged_at.clone() });
        self.has_paged |= self.is_mine();
    }

    /// Call after each change. One that stops waiting is news again if it resumes, as when a snooze ends.
    pub(super) fn review(&mut self) {
        self.has_mattered |= self.matters();
        if !self.is_waiting() {
            self.told = None;
        }
    }

    pub(super) fn acknowledgement(&self) -> Acknowledgement {
        let Seat { organization, member_id, .. } = self.seat.clone();
        Acknowledgement { organization, member_id, incident: self.incident.id.clone() }
    }

    fn matters(&self) -> bool {
        self.incident.is_open() && self.incident.held_reason.is_none() && !self.is_anothers_drill()
    }
}
