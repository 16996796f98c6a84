//! Decides what is on the screen, from the state of incidents and not from how it was learnt.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::time::{Duration, Instant};

use super::burst::{Burst, MAX_SEPARATE, Verdict};
use super::{Alert, Case, Hush, Incident, Seat, Topic};
use crate::acknowledgements::Acknowledgement;

#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    Live,
    /// From a replay or a list, at the start or after a gap.
    Missed,
}

#[derive(Debug, PartialEq)]
pub enum Effect {
    Show(Alert),
    Withdraw(Topic),
}

pub struct Moment<'a> {
    pub now: Instant,
    pub hush: Option<Hush>,
    /// More of what was missed may be on its way, and belongs in the same summary.
    pub is_catching_up: bool,
    pub unsent: &'a [Acknowledgement],
}

pub struct Announcer {
    open: BTreeMap<String, Case>,
    /// Those whose end has yet to be told.
    resolved: Vec<Case>,
    shown_alone: BTreeSet<String>,
    in_summary: BTreeSet<String>,
    openings: Burst,
    endings: Burst,
    repeat: Duration,
    /// One timer for all, so that ten pages ring once a round and not ten times.
    repeat_at: Option<Instant>,
    effects: Vec<Effect>,
}

impl Announcer {
    pub fn new(burst: Duration, repeat: Duration) -> Self {
        Self {
            open: BTreeMap::new(),
            resolved: Vec::new(),
            shown_alone: BTreeSet::new(),
            in_summary: BTreeSet::new(),
            openings: Burst::new(burst),
            endings: Burst::new(burst),
            repeat,
            repeat_at: None,
            effects: Vec::new(),
        }
    }

    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.open.values()
    }

    /// Forgets the incidents of any other organization.
    pub fn keep_to(&mut self, seats: &[Seat]) {
        let reseat = |case: &mut Case| {
            let seat = seats.iter().find(|seat| seat.organization == case.seat.organization);
            seat.map(|seat| case.seat = seat.clone()).is_some()
        };
        self.open.retain(|_, case| reseat(case));
        self.resolved.retain_mut(reseat);
    }

    pub fn observe(&mut self, seat: &Seat, incident: Incident, arrival: Arrival) {
        self.resolved.retain(|case| case.incident.id != incident.id || !incident.is_open());
        let mut case = match self.open.remove(&incident.id) {
            Some(mut case) => {
                case.incident = incident;
                case
            }
            None => Case::new(seat.clone(), incident),
        };
        case.is_missed = arrival == Arrival::Missed;
        case.review();
        if case.incident.is_open() {
            self.open.insert(case.incident.id.clone(), case);
        } else if case.has_mattered && case.incident.held_reason.is_none() && !case.incident.is_drill() {
            self.resolved.push(case);
        }
    }

    pub fn forget(&mut self, id: &str) {
        self.open.remove(id);
    }

    /// The server has taken an acknowledgement, whose event may be some way behind.
    pub fn confirm(&mut self, id: &str, acknowledged_at: String) {
        if let Some(case) = self.open.get_mut(id) {
            case.incident.acknowledged_at.get_or_insert(acknowledged_at);
        }
    }

    /// After a sleep, what was insisting has probably been dealt with.
    pub fn postpone_repeat(&mut self, now: Instant) {
        self.repeat_at = Some(now + self.repeat);
    }

    /// What must change on the screen. Call it after every change, and as time passes.
    pub fn settle(&mut self, moment: &Moment) -> Vec<Effect> {
        for (id, case) in &mut self.open {
            case.is_taken = moment.unsent.iter().any(|unsent| unsent.incident == *id);
            case.is_missed |= !case.gets_through(moment.hush);
            case.review();
        }
        // Someone who was woken should learn that it is over; for the rest it can pass unsaid.
        self.resolved.retain(|case| moment.hush.is_none() || case.has_paged);

        self.withdraw_what_is_settled();
        self.tell_openings(moment);
        self.tell_endings(moment);
        if !moment.is_catching_up {
            self.tell_what_was_missed(moment);
        }
        if self.repeat_at.is_some_and(|due| due <= moment.now) {
            self.insist(moment);
        }
        mem::take(&mut self.effects)
    }

    fn withdraw_what_is_settled(&mut self) {
        let is_waiting = |id: &String| self.open.get(id).is_some_and(Case::is_waiting);
        let settled = self.shown_alone.extract_if(.., |id| !is_waiting(id));
        self.effects.extend(settled.map(|id| Effect::Withdraw(Topic::Incident(id))));
        if !self.in_summary.is_empty() && !self.in_summary.iter().any(is_waiting) {
            self.in_summary.clear();
            self.effects.push(Effect::Withdraw(Topic::OpenIncidents));
        }
    }

    fn tell_openings(&mut self, moment: &Moment) {
        for id in self.audible(moment, |case| case.is_news() && !case.is_missed) {
            match self.openings.judge(moment.now) {
                Verdict::Show => self.show(&id, moment),
                Verdict::Wait => return,
                Verdict::Summarize => return self.summarize(Vec::new(), moment),
            }
        }
    }

    fn tell_endings(&mut self, moment: &Moment) {
        while let Some(index) = self.resolved.iter().position(|case| !case.is_missed) {
            let ended = match self.endings.judge(moment.now) {
                Verdict::Show => vec![self.resolved.remove(index)],
                Verdict::Wait => return,
                Verdict::Summarize => self.resolved.extract_if(.., |case| !case.is_missed).collect(),
            };
            self.effects.push(Effect::Show(Alert::resolved(&ended)));
        }
    }

    fn tell_what_was_missed(&mut self, moment: &Moment) {
        let opened = self.audible(moment, |case| case.is_news() && case.is_missed);
        let ended: Vec<_> = self.resolved.extract_if(.., |case| case.is_missed).collect();
        match (opened.as_slice(), ended.is_empty()) {
            ([], true) => {}
            ([], false) => self.effects.push(Effect::Show(Alert::resolved(&ended))),
            ([only], true) => self.show(only, moment),
            _ => self.summarize(ended, moment),
        }
    }

    fn insist(&mut self, moment: &Moment) {
        let first = self.effects.len();
        let insisting = self.audible(moment, |case| case.insists() && !case.is_news());
        if insisting.len() > MAX_SEPARATE || insisting.iter().any(|id| self.in_summary.contains(id)) {
            self.summarize(Vec::new(), moment);
        } else {
            insisting.iter().for_each(|id| self.show(id, moment));
        }
        for effect in &mut self.effects[first..] {
            if let Effect::Show(alert) = effect {
                alert.mark_as_repeat(moment.hush == Some(Hush::Muted));
            }
        }
        self.postpone_repeat(moment.now);
    }

    /// The ids of the `wanted` cases that the person is willing to hear of now.
    fn audible(&self, moment: &Moment, wanted: impl Fn(&Case) -> bool) -> Vec<String> {
        let cases = self.cases().filter(|case| wanted(case) && case.gets_through(moment.hush));
        cases.map(|case| case.incident.id.clone()).collect()
    }

    fn show(&mut self, id: &str, moment: &Moment) {
        self.mark_told(id, moment);
        self.effects.push(Effect::Show(Alert::opened(&self.open[id])));
        self.shown_alone.insert(id.to_owned());
    }

    /// One alert takes the place of all that are waiting, so that its count is the true one.
    fn summarize(&mut self, ended: Vec<Case>, moment: &Moment) {
        let waiting = self.audible(moment, Case::is_waiting);
        if let ([only], []) = (waiting.as_slice(), ended.as_slice()) {
            if !mem::take(&mut self.in_summary).is_empty() {
                self.effects.push(Effect::Withdraw(Topic::OpenIncidents));
            }
            return self.show(only, moment);
        }
        let cases = waiting.iter().map(|id| &self.open[id]).collect();
        self.effects.push(Effect::Show(Alert::summary(cases, &ended)));
        for id in &waiting {
            self.mark_told(id, moment);
            if self.shown_alone.remove(id) {
                self.effects.push(Effect::Withdraw(Topic::Incident(id.clone())));
            }
        }
        self.in_summary = waiting.into_iter().collect();
    }

    fn mark_told(&mut self, id: &str, moment: &Moment) {
        let Some(case) = self.open.get_mut(id) else { return };
        case.mark_told();
        if case.insists() {
            self.postpone_repeat(moment.now);
        }
    }
}
