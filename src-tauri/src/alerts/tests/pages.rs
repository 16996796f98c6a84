//! One incident: when it alerts, how loudly, and until when.

use super::*;

#[test]
fn only_opening_resolving_and_reopening_are_announced() {
    let mut scene = Scene::new();
    let api = incident("API");
    let history =
        [api.clone(), api.clone(), acknowledged(api.clone()), resolved("API"), resolved("API"), api];
    assert_eq!(history.map(|incident| scene.live(incident).len()), [1, 0, 0, 1, 0, 1]);
}

#[test]
fn an_incident_entered_after_the_fact_wakes_nobody() {
    assert_eq!(Scene::new().live(resolved("API")), NOTHING);
}

#[test]
fn an_alert_says_what_is_wrong_and_leads_to_the_incident() {
    let mut scene = Scene::new();
    scene.live(with(page("API"), json!({ "is_flapping": true })));
    assert_eq!(scene.only_alert().body, "Paging you · Major · Flapping · Affects API\nHTTP 503");
    assert_eq!(scene.only_alert().route, "/incidents/API?organization=acme");
}

#[test]
fn severity_sets_how_loud_an_alert_is_and_whether_it_repeats() {
    for (incident, urgency, sound, repeats) in [
        (severe("API", "minor"), Urgency::Passing, None, 0),
        (severe("API", "major"), Urgency::Lasting, Some(Sound::Chime), 0),
        (severe("API", "unheard of"), Urgency::Lasting, Some(Sound::Chime), 0),
        (severe("API", "critical"), Urgency::Critical, Some(Sound::Alarm), 1),
        (with(page("API"), json!({ "severity": "minor" })), Urgency::Critical, Some(Sound::Alarm), 1),
    ] {
        let mut scene = Scene::new();
        scene.live(incident);
        assert_eq!((scene.only_alert().urgency, scene.only_alert().sound), (urgency, sound));
        assert_eq!(scene.after(REPEAT).len(), repeats);
    }
}

#[test]
fn a_page_repeats_until_a_teammate_acknowledges_and_returns_when_a_snooze_ends() {
    let mut scene = Scene::new();
    scene.live(page("API"));
    assert_eq!([REPEAT / 2; 4].map(|time| scene.after(time).len()), [0, 1, 0, 1]);
    assert!(scene.only_alert().body.ends_with("Still not acknowledged"));

    scene.live(acknowledged(page("API")));
    assert_eq!(scene.screen, []);
    assert_eq!(scene.after(REPEAT), NOTHING);

    assert_eq!(scene.live(page("API")), ["API is down"]);
}

#[test]
fn escalation_alerts_anew_only_when_it_reaches_this_person_or_the_severity_rises() {
    let mut scene = Scene::new();
    let step =
        |at: &str, member: &str| with(page("API"), json!({ "paged_at": at, "paged_member_ids": [member] }));
    let history = [
        step("1", "ben"),
        step("2", "cy"),
        step("3", "member-of-acme"),
        step("3", "member-of-acme"),
        step("4", "member-of-acme"),
        with(step("5", "ben"), json!({ "severity": "critical" })),
    ];
    let raised = history.map(|incident| scene.after(BURST).len() + scene.live(incident).len());
    assert_eq!(raised, [1, 0, 1, 0, 1, 1]);
}

#[test]
fn a_held_incident_is_silent_until_it_is_released() {
    let mut scene = Scene::new();
    let held = |incident| with(incident, json!({ "held_reason": "digest" }));
    assert_eq!(scene.live(held(page("API"))), NOTHING);
    assert_eq!(scene.live(held(page("Mail"))), NOTHING);
    assert_eq!(scene.after(REPEAT), NOTHING);

    assert_eq!(scene.live(resolved("Mail")), NOTHING);
    assert_eq!(scene.live(page("API")), ["API is down"]);
}

#[test]
fn a_drill_reaches_only_those_it_pages() {
    let mut scene = Scene::new();
    let drill = |incident| with(incident, json!({ "source": "drill", "severity": "critical" }));
    assert_eq!(scene.live(drill(incident("Theirs"))), NOTHING);
    assert_eq!(scene.live(drill(resolved("Theirs"))), NOTHING);

    scene.live(drill(page("Mine")));
    assert!(scene.only_alert().body.starts_with("Paging you · Test page"));
}

#[test]
fn a_hush_never_hides_a_page_and_only_a_mute_silences_its_repeats() {
    for (hush, repeat) in [(Hush::QuietHours, Some(Sound::Alarm)), (Hush::Muted, None)] {
        let mut scene = Scene { hush: Some(hush), ..Scene::new() };
        assert_eq!(scene.live(severe("API", "critical")), NOTHING);

        assert_eq!(scene.live(page("API")), ["API is down"]);
        assert_eq!(scene.only_alert().sound, Some(Sound::Alarm));
        assert_eq!(scene.after(REPEAT), ["API is down"]);
        assert_eq!(scene.only_alert().sound, repeat);
        assert_eq!(scene.live(resolved("API")), ["Resolved: API is down"]);
    }
}

#[test]
fn an_unsent_acknowledgement_stops_the_page_and_a_refused_one_brings_it_back() {
    let mut scene = Scene::new();
    scene.live(page("API"));

    scene.unsent = scene.only_alert().acknowledges.clone();
    assert_eq!(scene.after(REPEAT), NOTHING);
    assert_eq!(scene.screen, []);

    scene.unsent.clear();
    assert_eq!(scene.after(Duration::ZERO), ["API is down"]);
}
