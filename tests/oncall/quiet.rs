//! Storms, dependencies, flapping and maintenance: when fewer pages are better.

use std::sync::atomic::{AtomicBool, Ordering};

use super::*;

async fn watched(ana: &Client, name: &str, target: &Target, depends_on: &[&Value]) -> Value {
    let service = ana.create("/services", json!({ "name": name, "depends_on_ids": Vec::from_iter(depends_on.iter().map(|other| other.id())) })).await;
    ana.monitor(&service, target, json!({})).await;
    service
}

async fn subjects_during(world: &mut World, seconds: u64) -> Vec<String> {
    world.run_for(seconds).await;
    world.mail().await.into_iter().map(|letter| letter.subject).collect()
}

#[tokio::test]
async fn fifty_failures_in_a_minute_are_one_page_and_one_digest_and_so_is_their_end() {
    let (mut world, target) = (World::new().await, Target::start().await);
    let (ana, mut monitors) = (world.owner("ana").await, Vec::new());
    for number in 0..50 {
        let service = ana.service(&format!("S{number}")).await;
        monitors.push(
            ana.monitor(&service, &target, json!({ "failure_threshold": 1, "interval_seconds": 86_400 }))
                .await,
        );
    }
    world.mail().await;
    let check_all = async |status| {
        target.status(status);
        for monitor in &monitors {
            ana.act("/monitors", monitor, "check", json!({})).await.is(200);
        }
    };
    check_all(500).await;
    assert_eq!(world.mail_after(59).await, ["ana: [Critical] S0 is down"]);
    world.skip(1);
    let digest = world.mail().await;
    assert!(
        digest.len() == 1
            && digest[0].subject == "[Critical] 49 more incidents"
            && digest[0].text.contains("And: 29 more"),
        "{digest:?}"
    );

    world.visitor().submit(&digest[0].link("/a/"), &[]).await.is(200);
    assert_eq!(
        ana.list("/incidents").await.iter().filter(|incident| incident["acknowledged_by"] == "ana").count(),
        49
    );
    check_all(200).await;
    assert_eq!(
        world.mail_after(MINUTE).await,
        ["ana: [Resolved] S0 is down", "ana: [Resolved] 49 more incidents"]
    );
}

#[tokio::test]
async fn a_digest_escalates_as_one_and_a_minor_alert_delays_no_outage() {
    let mut team = Team::new().await;
    let service = team.bo_then_cy(0).await;
    let source = team
        .ana
        .create("/integrations", json!({ "name": "Jobs", "kind": "json", "service_id": service.id() }))
        .await;
    for (title, severity) in [("Disk", "minor"), ("A", "major"), ("B", "major"), ("C", "major")] {
        inbound::send(source.text("url"), json!({ "title": title, "severity": severity })).await.is(202);
    }
    assert_eq!(team.mail_after(0).await, ["bo: [Minor] Disk", "bo: [Major] A"]);
    assert_eq!(team.mail_after(MINUTE).await, ["bo: [Major] 2 more incidents"]);
    assert_eq!(team.mail_after(4 * MINUTE).await.len(), 2);
    assert_eq!(team.mail_after(MINUTE).await, ["cy: [Major] 2 more incidents"]);
}

#[tokio::test]
async fn only_the_parent_pages_whichever_is_seen_to_fail_first() {
    let (mut world, target) = (World::new().await, Target::start().await);
    let ana = world.owner("ana").await;
    let database = watched(&ana, "Database", &target, &[]).await;
    let api = watched(&ana, "API", &target, &[&database]).await;
    let shop = watched(&ana, "Shop", &target, &[&api]).await;
    ana.patch(&format!("/services/{}", database.id()), json!({ "depends_on_ids": [shop.id()] }))
        .await
        .blames("depends_on_ids");
    subjects_during(&mut world, 5).await;

    target.status(500);
    world.skip(1);
    let last = ana.list("/monitors").await.remove(2);
    for _ in 0..3 {
        ana.act("/monitors", &last, "check", json!({})).await.is(200);
    }
    assert_eq!(subjects_during(&mut world, 4 * MINUTE).await, ["[Critical] Database is down"]);
    assert_eq!(
        ana.column("/incidents", "held_reason")
            .await
            .as_array()
            .unwrap()
            .iter()
            .filter(|held| *held == "dependency")
            .count(),
        2
    );
    target.status(200);
    assert_eq!(subjects_during(&mut world, 3 * MINUTE).await, ["[Resolved] Database is down"]);
}

#[tokio::test]
async fn a_dependant_pages_when_it_fails_alone_or_outlasts_its_parent() {
    let (mut world, parent, child) = (World::new().await, Target::start().await, Target::start().await);
    let ana = world.owner("ana").await;
    let database = watched(&ana, "Database", &parent, &[]).await;
    watched(&ana, "API", &child, &[&database]).await;
    ana.create("/incidents", json!({ "title": "Old news", "service_ids": [database.id()] })).await;
    subjects_during(&mut world, 5).await;
    child.status(500);
    assert_eq!(subjects_during(&mut world, 90).await, ["[Critical] API is down"]);
    child.status(200);
    subjects_during(&mut world, 7 * MINUTE).await;

    parent.status(500);
    child.status(500);
    assert_eq!(subjects_during(&mut world, 2 * MINUTE).await, ["[Critical] Database is down"]);
    parent.status(200);
    assert_eq!(
        subjects_during(&mut world, 3 * MINUTE).await,
        ["[Resolved] Database is down", "[Critical] API is down"]
    );
}

#[tokio::test]
async fn a_monitor_that_flips_every_check_makes_one_flapping_incident() {
    for (failure_threshold, messages) in [(1, 3), (3, 1)] {
        let (mut world, target, is_up) = (World::new().await, Target::start().await, AtomicBool::new(true));
        let ana = world.owner("ana").await;
        target.answer(move |_| {
            if is_up.fetch_xor(true, Ordering::SeqCst) {
                axum::http::StatusCode::OK
            } else {
                axum::http::StatusCode::BAD_GATEWAY
            }
        });
        ana.monitor(&ana.service("Shop").await, &target, json!({ "failure_threshold": failure_threshold }))
            .await;
        assert_eq!(subjects_during(&mut world, 10 * MINUTE).await.len(), messages);
        let incidents = ana.list("/incidents").await;
        assert_eq!(
            (incidents.len(), &incidents[0]["is_flapping"], &incidents[0]["resolved_at"]),
            (1, &json!(true), &Value::Null)
        );

        target.status(200);
        assert!(subjects_during(&mut world, 3 * MINUTE).await.is_empty());
        assert!(subjects_during(&mut world, 3 * MINUTE).await[0].starts_with("[Resolved]"));
    }
}

#[tokio::test]
async fn an_alert_during_maintenance_pages_when_the_window_ends() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let service = ana.service("Shop").await;
    ana.create(
        "/maintenances",
        json!({ "title": "Move", "starts_at": START, "ends_at": "2026-03-10T13:00" }),
    )
    .await;
    let source = ana
        .create("/integrations", json!({ "name": "Jobs", "kind": "json", "service_id": service.id() }))
        .await;
    inbound::send(source.text("url"), json!({ "title": "Queue is full" })).await.is(202);
    assert_eq!(world.mail_after(HOUR - 1).await, NO_MAIL);
    assert_eq!(world.mail_after(20).await, ["ana: [Major] Queue is full"]);
}

/// A source of alerts for `service`, which has just paged for A and holds B, C and D for a digest.
async fn storm(team: &mut Team, service: &Value) -> (String, Vec<Value>) {
    let source = team
        .ana
        .create("/integrations", json!({ "name": "Jobs", "kind": "json", "service_id": service.id() }))
        .await;
    for title in ["A", "B", "C", "D"] {
        inbound::send(source.text("url"), json!({ "title": title })).await.is(202);
    }
    let mut incidents = team.ana.list("/incidents").await;
    team.ana.act("/incidents", &incidents.pop().unwrap(), "acknowledge", json!({})).await.is(200);
    team.mail().await;
    incidents.reverse();
    (source.text("url").into(), incidents)
}

#[tokio::test]
async fn a_digest_goes_on_without_its_first_incident() {
    let mut team = Team::new().await;
    let service = team.bo_then_cy(0).await;
    let (url, _) = storm(&mut team, &service).await;
    assert_eq!(team.mail_after(MINUTE).await, ["bo: [Major] 3 more incidents"]);
    team.skip(MINUTE);
    inbound::send(&url, json!({ "title": "B", "severity": "critical" })).await.is(202);
    assert_eq!(team.mail_after(4 * MINUTE).await, ["bo: [Critical] B", "cy: [Major] 2 more incidents"]);
}

#[tokio::test]
async fn a_digest_that_is_being_retried_outlives_its_first_incident_and_shows_on_each_timeline() {
    let (mut team, receiver) = (Team::new().await, Target::start().await);
    let channel =
        team.ana.create("/channels", json!({ "kind": "slack", "name": "Ops", "url": receiver.url })).await;
    let service = team.ana.escalated_service(json!([{ "channel_ids": [channel.id()] }]), 0).await;
    let (_, incidents) = storm(&mut team, &service).await;
    receiver.status(500);
    team.mail_after(MINUTE).await;
    assert_eq!(team.ana.list(&format!("/deliveries?incident_id={}", incidents[2].id())).await.len(), 1);
    team.ana.remove("/incidents", &incidents[0]).await;
    receiver.status(200);
    team.mail_after(MINUTE).await;
    for incident in &incidents[1..] {
        assert_eq!(team.ana.timeline(incident).await.pop().unwrap(), "Message to Ops was sent");
    }
}

#[tokio::test]
async fn a_parents_old_alert_or_paused_monitor_hides_no_outage() {
    let (mut world, parent, child) = (World::new().await, Target::start().await, Target::start().await);
    let ana = world.owner("ana").await;
    let database = watched(&ana, "Database", &parent, &[]).await;
    watched(&ana, "API", &child, &[&database]).await;
    let source = ana
        .create("/integrations", json!({ "name": "Jobs", "kind": "json", "service_id": database.id() }))
        .await;
    inbound::send(source.text("url"), json!({ "title": "Disk at 80%" })).await.is(202);
    parent.status(500);
    subjects_during(&mut world, 2 * MINUTE).await;
    ana.edit("/monitors", &ana.list("/monitors").await[0], json!({ "is_active": false })).await;
    world.skip(DAY);
    child.status(500);
    assert_eq!(subjects_during(&mut world, MINUTE).await, ["[Critical] API is down"]);
}

#[tokio::test]
async fn a_flapping_monitor_that_stays_down_pages_again_though_it_was_acknowledged() {
    let (mut world, target) = (World::new().await, Target::start().await);
    let ana = world.owner("ana").await;
    let monitor = ana.monitor(&ana.service("Shop").await, &target, json!({ "failure_threshold": 1 })).await;
    for status in [500, 200, 500, 200] {
        target.status(status);
        ana.act("/monitors", &monitor, "check", json!({})).await.is(200);
    }
    let incident =
        ana.act("/incidents", &ana.list("/incidents").await[0], "acknowledge", json!({})).await.is(200);
    assert_eq!(incident["is_flapping"], true);
    subjects_during(&mut world, 2 * MINUTE).await;
    target.status(500);
    assert_eq!(subjects_during(&mut world, 4 * MINUTE).await, ["[Critical] Shop is down"]);
    assert_eq!(ana.reload("/incidents", &incident).await["acknowledged_at"], Value::Null);
}

#[tokio::test]
async fn an_alert_that_keeps_clearing_is_one_incident_that_goes_on_escalating() {
    let mut team = Team::new().await;
    let service = team.bo_then_cy(0).await;
    let source = team
        .ana
        .create("/integrations", json!({ "name": "Jobs", "kind": "json", "service_id": service.id() }))
        .await;
    let mut mail = Vec::new();
    for status in ["firing", "resolved"].repeat(3) {
        inbound::send(source.text("url"), json!({ "title": "Load", "status": status })).await.is(202);
        mail.extend(team.mail_after(2 * MINUTE).await);
    }
    assert_eq!(mail, ["bo: [Major] Load", "bo: [Resolved] Load", "bo: [Major] Load", "cy: [Major] Load"]);
    assert_eq!(team.ana.column("/incidents", "status").await, json!(["investigating"]));
    team.mail_after(8 * MINUTE).await;
    assert_eq!(team.ana.column("/incidents", "status").await, json!(["resolved"]));
}
