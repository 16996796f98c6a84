//! Many incidents at once: bursts, catching up, and the end of a hush.

use super::*;

const SERVICES: [&str; 6] = ["A", "B", "C", "D", "E", "F"];

#[test]
fn a_burst_starts_at_once_and_ends_as_one_summary() {
    let mut scene = Scene::new();
    assert_eq!(SERVICES.map(|name| scene.live(incident(name)).len()), [1, 1, 1, 0, 0, 0]);

    assert_eq!(scene.after(BURST), ["6 incidents need attention"]);
    assert_eq!(scene.only_alert().body, "A is down\nB is down\nC is down\nand 3 more");
    assert_eq!(scene.only_alert().acknowledges, []);

    scene.after(BURST);
    assert_eq!(scene.live(incident("G")), ["G is down"]);
}

#[test]
fn a_wave_of_recoveries_is_summarized_and_delays_no_new_alert() {
    let mut scene = Scene::new();
    scene.missed(SERVICES.map(incident));

    assert_eq!(SERVICES.map(|name| scene.live(resolved(name)).len()), [1, 1, 1, 0, 0, 0]);
    assert_eq!(scene.live(incident("G")), ["G is down"]);
    assert_eq!(scene.after(BURST), ["3 incidents were resolved"]);
    assert!(scene.screen.iter().all(|alert| alert.topic != Topic::OpenIncidents));
}

#[test]
fn a_catch_up_is_one_summary_that_leads_with_the_page() {
    let mut scene = Scene { is_catching_up: true, ..Scene::new() };
    assert_eq!(scene.missed([incident("A"), incident("B"), resolved("B")]), NOTHING);
    assert_eq!(scene.missed([page("C"), incident("D"), acknowledged(incident("D"))]), NOTHING);

    scene.is_catching_up = false;

    assert_eq!(scene.after(Duration::ZERO), ["2 incidents need attention, 1 resolved"]);
    let summary = scene.only_alert();
    assert_eq!(summary.body, "Paging you\nC is down\nA is down");
    assert_eq!((summary.urgency, summary.acknowledges.len()), (Urgency::Critical, 2));
}

#[test]
fn a_live_alert_does_not_wait_for_another_organizations_catch_up() {
    let mut scene = Scene { is_catching_up: true, ..Scene::new() };
    scene.missed([incident("A")]);
    assert_eq!(scene.live(incident("B")), ["B is down"]);
}

#[test]
fn an_incident_in_both_the_list_and_the_stream_is_announced_once() {
    let mut scene = Scene::new();
    assert_eq!(scene.missed([incident("API")]), ["API is down"]);
    assert_eq!(scene.live(incident("API")), NOTHING);
}

#[test]
fn an_incident_that_someone_already_has_is_announced_only_when_it_resolves() {
    let mut scene = Scene::new();
    assert_eq!(scene.missed([acknowledged(incident("API"))]), NOTHING);
    assert_eq!(scene.live(resolved("API")), ["Resolved: API is down"]);
}

#[test]
fn many_pages_repeat_as_one_alert_that_shrinks_as_they_are_taken() {
    let mut scene = Scene::new();
    for name in SERVICES {
        scene.live(page(name));
        scene.after(BURST);
    }
    assert_eq!(scene.after(REPEAT), ["6 incidents need attention"]);

    for name in &SERVICES[1..] {
        scene.live(acknowledged(page(name)));
    }
    scene.after(REPEAT);
    assert_eq!(scene.only_alert().title, "A is down");
}

#[test]
fn what_still_waits_when_a_hush_ends_is_told_together() {
    let mut scene = Scene { hush: Some(Hush::QuietHours), ..Scene::new() };
    for incident in [incident("A"), incident("B"), incident("C"), resolved("C")] {
        assert_eq!(scene.live(incident), NOTHING);
    }

    scene.hush = None;

    assert_eq!(scene.after(REPEAT), ["2 incidents need attention"]);
}
