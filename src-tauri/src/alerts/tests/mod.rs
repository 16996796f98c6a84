//! The announcer on a clock that the test moves.

mod crowds;
mod pages;

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::*;
use crate::testing::{incident, page, resolved, with};

const BURST: Duration = Duration::from_secs(2);
const REPEAT: Duration = Duration::from_secs(60);
const NOTHING: [&str; 0] = [];

struct Scene {
    announcer: Announcer,
    now: Instant,
    hush: Option<Hush>,
    is_catching_up: bool,
    unsent: Vec<Acknowledgement>,
    /// What a platform that can withdraw alerts would be showing.
    screen: Vec<Alert>,
}

impl Scene {
    fn new() -> Self {
        Self {
            announcer: Announcer::new(BURST, REPEAT),
            now: Instant::now(),
            hush: None,
            is_catching_up: false,
            unsent: Vec::new(),
            screen: Vec::new(),
        }
    }

    /// This and the next two give the titles of the alerts raised.
    fn live(&mut self, incident: Value) -> Vec<String> {
        self.observe(incident, Arrival::Live);
        self.after(Duration::ZERO)
    }

    fn missed(&mut self, incidents: impl IntoIterator<Item = Value>) -> Vec<String> {
        incidents.into_iter().for_each(|incident| self.observe(incident, Arrival::Missed));
        self.after(Duration::ZERO)
    }

    fn after(&mut self, time: Duration) -> Vec<String> {
        self.now += time;
        let Self { now, hush, is_catching_up, .. } = *self;
        let mut raised = Vec::new();
        for effect in self.announcer.settle(&Moment { now, hush, is_catching_up, unsent: &self.unsent }) {
            let (Effect::Show(Alert { topic, .. }) | Effect::Withdraw(topic)) = &effect;
            self.screen.retain(|shown| shown.topic != *topic);
            if let Effect::Show(alert) = effect {
                raised.push(alert.title.clone());
                self.screen.push(alert);
            }
        }
        raised
    }

    fn observe(&mut self, incident: Value, arrival: Arrival) {
        let seat = Seat { organization: "acme".into(), member_id: "member-of-acme".into(), label: None };
        self.announcer.observe(&seat, serde_json::from_value(incident).unwrap(), arrival);
    }

    fn only_alert(&self) -> &Alert {
        assert_eq!(self.screen.len(), 1, "{:#?}", self.screen);
        &self.screen[0]
    }
}

fn acknowledged(incident: Value) -> Value {
    with(incident, json!({ "acknowledged_at": "2026-01-01T03:00:00Z" }))
}

fn severe(service: &str, severity: &str) -> Value {
    with(incident(service), json!({ "severity": severity }))
}
