//! What staff see of an incident and its monitor: evidence, notes, attempts and response times.

use axum::http::StatusCode;

use super::*;

#[tokio::test]
async fn evidence_and_notes_are_for_staff_alone() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, _, target) = ana.watched_shop().await;
    target.answer(|_| (StatusCode::BAD_GATEWAY, format!("pool\0exhausted\n{}", "x".repeat(9000))));
    world.run_for(MINUTE).await;
    let incident = ana.list("/incidents").await.remove(0);
    let excerpt = incident["evidence"].text("excerpt");
    assert!(
        incident["evidence"]["status_code"] == 502
            && excerpt.starts_with("pool exhausted\n")
            && excerpt.chars().count() == 1000
    );
    assert_eq!(
        ana.act("/incidents", &incident, "notes", json!({ "body": "It was my deploy" })).await.is(201)["actor"],
        "ana"
    );
    for address in [incident.text("public_url"), "/p/ana/api/v2/summary.json", "/p/ana/history.atom"] {
        let shown = world.visitor().html(address).await;
        assert!(
            shown.contains("Shop is down") && !shown.contains("exhausted") && !shown.contains("my deploy"),
            "{address}"
        );
    }
}

#[tokio::test]
async fn every_attempt_is_on_the_timeline_and_a_failed_delivery_can_be_retried() {
    let (mut world, receiver) = (World::new().await, Target::start().await);
    let ana = world.owner("ana").await;
    ana.create("/channels", json!({ "kind": "slack", "name": "Ops", "url": receiver.url })).await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    for status in [500, 500, 400] {
        receiver.status(status);
        world.step().await;
        world.skip(MINUTE);
    }
    let failed = ana.list(&format!("/deliveries?incident_id={}", incident.id())).await.remove(0);
    assert_eq!(
        (failed.text("name"), &failed["attempts"], &failed["next_attempt_at"]),
        ("Message to Ops", &json!(3), &Value::Null)
    );
    receiver.status(200);
    ana.act("/deliveries", &failed, "retry", json!({})).await.is(204);
    world.step().await;
    let entries = ana.list(&format!("/incidents/{}/timeline", incident.id())).await;
    let attempts: Vec<_> = entries
        .iter()
        .filter(|entry| entry["delivery_id"] == failed["id"])
        .map(|entry| format!("{} x {}", entry["times"], entry.text("text")))
        .collect();
    assert_eq!(
        attempts,
        [
            "2 x Message to Ops failed and will be retried: HTTP 500 Internal Server Error",
            "1 x Message to Ops failed and was given up: HTTP 400 Bad Request",
            "1 x Message to Ops was sent",
        ]
    );
}

#[tokio::test]
async fn an_update_that_is_sent_again_under_its_key_is_posted_once() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (incident, update) = (
        ana.create("/incidents", json!({ "title": "Trouble" })).await,
        json!({ "body": "Found it", "request_key": "k1" }),
    );
    let (first, again) = tokio::join!(
        ana.act("/incidents", &incident, "updates", update.clone()),
        ana.act("/incidents", &incident, "updates", update.clone())
    );
    assert_eq!((first.is(201), ana.list("/incident-updates").await.len()), (again.is(201), 2));
}

#[tokio::test]
async fn response_times_count_every_check_once_in_each_resolution_and_are_forgotten_after_a_month() {
    let (world, target) = (World::new().await, Target::start().await);
    let ana = world.owner("ana").await;
    let monitor = ana.monitor(&ana.service("Shop").await, &target, json!({})).await;
    for status in [200, 200, 500, 200, 200] {
        target.status(status);
        ana.act("/monitors", &monitor, "check", json!({})).await.is(200);
        world.skip(20 * MINUTE);
    }
    let counts = async |query: &str| {
        let latency = ana.read(&format!("/monitors/{}/latency{query}", monitor.id())).await;
        json!([
            latency["period_seconds"],
            latency["points"].as_array().unwrap().len(),
            latency["summary"]["passes"],
            latency["summary"]["failures"]
        ])
    };
    assert_eq!(
        (counts("").await, counts("?from=2026-03-05T00:00:00Z").await),
        (json!([300, 5, 4, 1]), json!([3600, 2, 4, 1]))
    );
    assert_eq!(counts("?from=2026-03-01T00:00:00Z").await, json!([21_600, 1, 4, 1]));
    world.skip(33 * DAY);
    assert_eq!(counts("?from=2026-03-01T00:00:00Z").await, json!([21_600, 0, 0, 0]));
}

#[tokio::test]
async fn monitors_and_incidents_are_searched_and_monitors_changed_together_or_not_at_all() {
    let (world, target) = (World::new().await, Target::start().await);
    let (ana, mut ids) = (world.owner("ana").await, Vec::new());
    for (service, name) in [("Shop", "Über 100%"), ("Mail", "Queue"), ("Mail", "Relay")] {
        ids.push(
            ana.monitor(&ana.service(service).await, &target, json!({ "name": name })).await["id"].clone(),
        );
        ana.create("/incidents", json!({ "title": name })).await;
    }
    let names = async |query: &str| ana.column(&format!("/monitors?{query}"), "name").await;
    assert_eq!(
        [names("search=MAIL").await, names("search=%25").await, names("search=%C3%9Cber").await],
        [json!(["Queue", "Relay"]), json!(["Über 100%"]), json!(["Über 100%"])]
    );
    assert_eq!(ana.column("/incidents?search=que&severity=major", "title").await, json!(["Queue"]));

    ana.post("/monitors/bulk", json!({ "action": "delete", "monitor_ids": [ids[0], uuid::Uuid::now_v7()] }))
        .await
        .is(404);
    ana.post("/monitors/bulk", json!({ "action": "pause", "monitor_ids": ids[..2] })).await.is(204);
    assert_eq!(names("status=paused").await, json!(["Über 100%", "Queue"]));
}
