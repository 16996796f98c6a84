//! Decides which changes deserve an alert, so that each is announced once however it is learnt.

use std::collections::BTreeSet;

use super::{Alert, Incident};

/// A catch-up with more news than this raises a summary.
const MAX_SEPARATE: usize = 3;

#[derive(Default)]
pub struct Announcer {
    open: BTreeSet<String>,
    caught_up_before: bool,
}

impl Announcer {
    /// Takes in an incident from the stream.
    pub fn observe(&mut self, incident: &Incident) -> Option<Alert> {
        self.record(incident).then(|| alert_for(incident))
    }

    pub fn forget(&mut self, id: &str) {
        self.open.remove(id);
    }

    /// The ids of incidents that were open and are not in `open`.
    pub fn missing_from(&self, open: &[Incident]) -> Vec<String> {
        let listed: BTreeSet<_> = open.iter().map(|incident| &incident.id).collect();
        self.open.iter().filter(|id| !listed.contains(id)).cloned().collect()
    }

    /// Takes in incidents fetched at the start or after events were lost.
    pub fn catch_up(&mut self, incidents: &[Incident]) -> Vec<Alert> {
        // What someone had already taken on before the app started is not news.
        let starting = !std::mem::replace(&mut self.caught_up_before, true);
        let (opened, resolved): (Vec<_>, Vec<_>) = incidents
            .iter()
            .filter(|incident| self.record(incident))
            .filter(|incident| !(starting && incident.acknowledged_at.is_some()))
            .partition(|incident| incident.is_open());

        let mut alerts = Vec::new();
        for (news, open) in [(opened, true), (resolved, false)] {
            if news.len() > MAX_SEPARATE {
                alerts.push(Alert::summary(&news, open, MAX_SEPARATE));
            } else {
                alerts.extend(news.into_iter().map(alert_for));
            }
        }
        alerts
    }

    /// Whether the incident has opened or resolved since it was last seen.
    fn record(&mut self, incident: &Incident) -> bool {
        if incident.is_open() {
            self.open.insert(incident.id.clone())
        } else {
            self.open.remove(&incident.id)
        }
    }
}

fn alert_for(incident: &Incident) -> Alert {
    if incident.is_open() { Alert::opened(incident) } else { Alert::resolved(incident) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    fn open(name: &str) -> Incident {
        serde_json::from_value(testing::incident(name)).unwrap()
    }

    fn resolved(name: &str) -> Incident {
        serde_json::from_value(testing::resolved(name)).unwrap()
    }

    fn acknowledged(name: &str) -> Incident {
        Incident { acknowledged_at: Some("2026-01-01T03:00:00Z".into()), ..open(name) }
    }

    #[test]
    fn only_opening_resolving_and_reopening_are_announced() {
        let mut announcer = Announcer::default();
        let history = [open("API"), acknowledged("API"), resolved("API"), resolved("API"), open("API")];
        let announced = history.map(|incident| announcer.observe(&incident).is_some());
        assert_eq!(announced, [true, false, true, false, true]);
    }

    #[test]
    fn an_incident_entered_after_the_fact_wakes_nobody() {
        assert_eq!(Announcer::default().observe(&resolved("API")), None);
    }

    #[test]
    fn an_incident_in_both_the_list_and_the_stream_is_announced_once() {
        let mut announcer = Announcer::default();
        assert_eq!(announcer.catch_up(&[open("API")]).len(), 1);
        assert_eq!(announcer.observe(&open("API")), None);
    }

    #[test]
    fn an_incident_acknowledged_before_the_start_is_announced_only_when_it_resolves() {
        let mut announcer = Announcer::default();
        assert_eq!(announcer.catch_up(&[acknowledged("API")]), []);
        assert_eq!(announcer.observe(&resolved("API")).unwrap().title, "Resolved: API is down");
    }

    #[test]
    fn an_incident_opened_and_acknowledged_during_a_gap_is_announced() {
        let mut announcer = Announcer::default();
        announcer.catch_up(&[]);
        assert_eq!(announcer.catch_up(&[acknowledged("API")]).len(), 1);
    }

    #[test]
    fn much_news_at_once_becomes_one_summary() {
        let alerts = Announcer::default().catch_up(&["A", "B", "C", "D", "E"].map(open));
        assert_eq!(alerts.len(), 1);
        assert_eq!(alerts[0].title, "5 incidents are open");
        assert_eq!(alerts[0].body, "A is down\nB is down\nC is down\nand 2 more");
    }
}
