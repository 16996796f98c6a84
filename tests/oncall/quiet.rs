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

    (parent.status(500), child.status(500));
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
    assert_eq!(world.mail_after(6).await, ["ana: [Major] Queue is full"]);
}
