//! Where all the streams of one sign-in meet, and from where alerts and the tray are kept true.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::ZonedDateTime;
use parking_lot::Mutex;
use tokio::sync::{Notify, watch};

use super::Watch;
use super::connections::Board;
use super::outage::{Change, Outage};
use super::surroundings::Surroundings;
use crate::alerts::{Alert, Announcer, Arrival, Effect, Incident, Moment, Seat, Topic};
use crate::outlet::Connection;
use crate::overview::{Look, Overview};

pub struct Desk {
    pub watch: Arc<Watch>,
    pub board: Board,
    /// Says that every connection should be given up for a new one.
    pub reconnect: watch::Sender<()>,
    /// Says that the last stream has come live.
    pub covered: watch::Sender<()>,
    /// Cuts short every wait between retries.
    hope: Notify,
    state: Mutex<State>,
}

struct State {
    /// None until the server has listed them.
    seats: Option<Vec<Seat>>,
    announcer: Announcer,
    surroundings: BTreeMap<String, Surroundings>,
    outage: Outage,
    last_missed: Option<Instant>,
}

impl State {
    fn seats(&self) -> &[Seat] {
        self.seats.as_deref().unwrap_or_default()
    }

    fn seat(&self, organization: &str) -> Option<&Seat> {
        self.seats().iter().find(|seat| seat.organization == organization)
    }
}

impl Desk {
    pub fn new(watch: Arc<Watch>) -> Self {
        let state = State {
            seats: None,
            announcer: Announcer::new(watch.timing.burst, watch.timing.repeat),
            surroundings: BTreeMap::new(),
            outage: Outage::new(Instant::now()),
            last_missed: None,
        };
        Self {
            board: Board::new(watch.outlet.clone()),
            reconnect: watch::Sender::new(()),
            covered: watch::Sender::new(()),
            hope: Notify::new(),
            state: Mutex::new(state),
            watch,
        }
    }

    /// Whether an incident in any of the person's organizations would arrive now.
    pub fn is_covered(&self) -> bool {
        self.covers(&self.state.lock())
    }

    /// None until the person's organizations are known.
    pub fn is_member(&self, member_id: &str) -> Option<bool> {
        Some(self.state.lock().seats.as_ref()?.iter().any(|seat| seat.member_id == member_id))
    }

    pub fn open_incident_ids(&self, organization: &str) -> Vec<String> {
        let state = self.state.lock();
        let cases = state.announcer.cases().filter(|case| case.seat.organization == organization);
        cases.map(|case| case.incident.id.clone()).collect()
    }

    pub fn set_seats(&self, seats: Vec<Seat>) {
        let mut state = self.state.lock();
        if state.seats.as_ref() == Some(&seats) {
            return;
        }
        state.announcer.keep_to(&seats);
        state.surroundings.retain(|id, _| seats.iter().any(|seat| seat.organization == *id));
        state.seats = Some(seats);
        self.note_coverage(&mut state);
    }

    pub fn went_live(&self, organization: &str) {
        self.board.set(organization, Connection::Live);
        // The others can now connect too, and share one summary.
        self.hope.notify_waiters();
        self.note_coverage(&mut self.state.lock());
    }

    /// A connection that was found dead has been so since it was last heard from.
    pub fn went_silent(&self, since: Instant) {
        self.state.lock().outage.began(since);
    }

    /// Ignores an organization that has been removed, whose task can take a moment to stop.
    pub fn observe(&self, organization: &str, incidents: Vec<Incident>, arrival: Arrival) {
        let mut state = self.state.lock();
        let Some(seat) = state.seat(organization).cloned() else { return };
        if arrival == Arrival::Missed {
            state.last_missed = Some(Instant::now());
        }
        incidents.into_iter().for_each(|incident| state.announcer.observe(&seat, incident, arrival));
        self.settle(&mut state);
    }

    pub fn with_announcer(&self, edit: impl FnOnce(&mut Announcer)) {
        let mut state = self.state.lock();
        edit(&mut state.announcer);
        self.settle(&mut state);
    }

    pub fn with_surroundings(&self, organization: &str, edit: impl FnOnce(&mut Surroundings)) {
        let mut state = self.state.lock();
        if state.seat(organization).is_some() {
            edit(state.surroundings.entry(organization.to_owned()).or_default());
        }
    }

    /// Waits before another attempt, unless there is reason to think that it would work now.
    pub async fn back_off(&self, failures: u32) {
        tokio::time::timeout(self.watch.timing.retry_after(failures), self.hope.notified()).await.ok();
    }

    /// Connections that have been through a sleep or a change of network are dead, and do not know it.
    pub fn reconnect_now(&self) {
        self.watch.client.drop_connections();
        self.reconnect.send_replace(());
        self.hope.notify_waiters();
    }

    /// The network needs a moment after a sleep, and the time asleep was nobody's outage.
    pub fn woke(&self) {
        let mut state = self.state.lock();
        state.outage.restart(Instant::now());
        state.announcer.postpone_repeat(Instant::now());
        self.reconnect_now();
    }

    pub fn tick(&self) {
        let Watch { outlet, timing, .. } = &*self.watch;
        let mut state = self.state.lock();
        let (now, is_covered) = (Instant::now(), self.covers(&state));
        match state.outage.update(is_covered, now, timing.unreachable) {
            Some(Change::Lasting) => self.watch.alert(Alert::unreachable(&self.cut_off(&state))),
            Some(Change::Over) => outlet.withdraw(Topic::Unreachable),
            None => {}
        }
        self.settle(&mut state);
        outlet.overview(overview(&state, state.outage.is_negligible(now, timing.burst)));
    }

    /// Takes down everything that this sign-in put up.
    pub fn close(&self) {
        self.set_seats(Vec::new());
        self.watch.outlet.withdraw(Topic::Unreachable);
        self.watch.outlet.withdraw(Topic::UnsentAcknowledgement);
        self.watch.outlet.overview(Overview::signed_out());
    }

    fn covers(&self, state: &State) -> bool {
        state.seats.is_some() && state.seats().iter().all(|seat| self.board.is_live(&seat.organization))
    }

    fn note_coverage(&self, state: &mut State) {
        self.settle(state);
        if self.covers(state) {
            self.covered.send_replace(());
        }
    }

    fn settle(&self, state: &mut State) {
        let Watch { outlet, preferences, acknowledgements, timing, .. } = &*self.watch;
        let now = Instant::now();
        let since_missed = state.last_missed.map_or(Duration::MAX, |at| now - at);
        let moment = Moment {
            now,
            hush: preferences.get().hush(&ZonedDateTime::now()),
            is_catching_up: since_missed < timing.burst && !self.covers(state),
            unsent: &acknowledgements.unsent().borrow().clone(),
        };
        for effect in state.announcer.settle(&moment) {
            match effect {
                Effect::Show(alert) => self.watch.alert(alert),
                Effect::Withdraw(topic) => outlet.withdraw(topic),
            }
        }
    }

    fn cut_off(&self, state: &State) -> String {
        let lost = state.seats().iter().filter(|seat| !self.board.is_live(&seat.organization));
        let names: Vec<_> = lost.filter_map(|seat| seat.label.as_deref()).collect();
        if names.is_empty() || names.len() == state.seats().len() {
            self.watch.client.origin().host()
        } else {
            names.join(", ")
        }
    }
}

fn overview(state: &State, is_connected: bool) -> Overview {
    let known =
        || state.seats().iter().filter_map(|seat| Some((seat, state.surroundings.get(&seat.organization)?)));
    let services = known().map(|(_, all)| all.worst_service()).fold(Look::Ok, Look::max);
    let duties: Vec<_> =
        known().flat_map(|(seat, all)| all.duties.iter().map(move |duty| (seat, duty))).collect();
    let open = state.announcer.cases().filter(|case| !case.is_anothers_drill()).collect();
    Overview::new(is_connected, services, open, &duties)
}
