//! Configuring monitors.

use crate::harness::*;

#[tokio::test]
async fn a_monitor_needs_only_a_service_and_an_address() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let body = json!({ "service_id": ana.service("Shop").await.id(), "url": " München.test/health ", "is_active": false });
    let monitor = ana.create("/monitors", body).await;
    let expected = json!({
        "name": "münchen.test", "url": "https://xn--mnchen-3ya.test/health", "kind": "http", "method": "GET", "status": "paused",
        "interval_seconds": 60, "timeout_seconds": 10, "failure_threshold": 3, "auto_publish": true, "last_check": null,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&monitor[field], value, "{field}");
    }
}

#[tokio::test]
async fn a_refused_change_names_its_field_and_leaves_the_monitor_as_it_was() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, monitor, _target) = ana.watched_shop().await;
    for (field, patch) in [
        ("url", json!({ "url": "ftp://example.com" })),
        ("method", json!({ "method": "FETCH" })),
        ("headers", json!({ "headers": { "Bad Name": "x" } })),
        ("headers", json!({ "headers": { "X-A": "one\r\ntwo" } })),
        ("headers", json!({ "headers": { "X-New": null } })),
        ("keyword", json!({ "method": "head", "keyword": "ok" })),
        ("expected_status", json!({ "expected_status": 99 })),
        ("interval_seconds", json!({ "name": "Renamed", "interval_seconds": 0 })),
        ("timeout_seconds", json!({ "timeout_seconds": 61 })),
        ("failure_threshold", json!({ "failure_threshold": -1 })),
        ("kind", json!({ "kind": "telepathy" })),
    ] {
        ana.patch(&format!("/monitors/{}", monitor.id()), patch).await.blames(field);
    }
    ana.post("/monitors", json!({ "service_id": service.id() })).await.blames("url");
    assert_eq!(ana.list("/monitors").await, [monitor]);
}

#[tokio::test]
async fn credentials_are_sent_to_the_target_and_nowhere_else() {
    let world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    let fields = json!({
        "url": target.url.replace("//", "//me:p%40ss-s3cret@"),
        "method": "post",
        "headers": { "X-Token": "s3cret", "Accept": "text/plain" },
        "body": "{\"key\":\"s3cret\"}",
    });
    let monitor = ana.monitor(&ana.service("Shop").await, &target, fields).await;
    assert_eq!(monitor["headers"], json!({ "Accept": "text/plain", "Authorization": null, "X-Token": null }));
    let monitor = ana.edit("/monitors", &monitor, json!({ "headers": monitor["headers"] })).await;
    ana.act("/monitors", &monitor, "check", json!({})).await.is(200);

    let seen = target.seen().remove(0);
    assert_eq!((seen.method.as_str(), seen.body.as_str()), ("POST", "{\"key\":\"s3cret\"}"));
    assert_eq!((seen.header("x-token"), seen.header("content-type")), ("s3cret", "application/json"));
    assert_eq!(seen.header("authorization"), "Basic bWU6cEBzcy1zM2NyZXQ=");
    let stored =
        world.database.texts("SELECT sealed_check FROM monitors UNION ALL SELECT data FROM events").await;
    assert!(!format!("{stored:?}{monitor}").contains("s3cret"));
}

#[tokio::test]
async fn checks_keep_their_interval_and_follow_edits_and_pauses() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, monitor, target) = ana.watched_shop().await;
    let checks_in = async |world: &mut World, seconds| {
        let before = target.seen().len();
        world.run_for(seconds).await;
        target.seen().len() - before
    };
    assert_eq!(checks_in(&mut world, 0).await, 1);
    checks_in(&mut world, 35).await;
    assert_eq!(checks_in(&mut world, 120).await, 4);
    assert_eq!(ana.edit("/monitors", &monitor, json!({ "is_active": false })).await["status"], "paused");
    assert_eq!(checks_in(&mut world, 60).await, 0);
    ana.edit("/monitors", &monitor, json!({ "is_active": true, "url": format!("{}/new", target.url) })).await;
    assert_eq!(checks_in(&mut world, 0).await, 1);
    assert_eq!(target.seen().last().unwrap().path, "/new");
    assert_eq!(ana.reload("/monitors", &monitor).await["status"], "up");
}

#[tokio::test]
async fn stored_results_are_bounded_and_passes_do_not_push_out_a_blip() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, monitor, target) = ana.watched_shop().await;
    for round in 0..65 {
        target.status(if round == 0 { 500 } else { 200 });
        world.skip(1);
        ana.act("/monitors", &monitor, "check", json!({})).await.is(200);
    }
    let results = ana.list(&format!("/monitors/{}/results", monitor.id())).await;
    assert_eq!((results.len(), results[60].text("status")), (61, "down"));
    assert_eq!(results[0], ana.reload("/monitors", &monitor).await["last_check"]);
}

#[tokio::test]
async fn after_the_secret_key_is_lost_a_monitor_says_so_and_can_be_mended() {
    let mut world = World::new().await;
    let mut ana = world.owner("ana").await;
    let (service, monitor, target) = ana.watched_shop().await;
    world.step().await;
    world.lose_secret_key();
    world.restart(&mut [&mut ana]).await;
    world.run_for(15).await;
    assert!(world.logged_errors()[0].contains("BELFRY_SECRET_KEY"));
    assert_eq!(ana.reload("/services", &service).await["status"], "no_data");
    ana.edit("/monitors", &monitor, json!({ "url": target.url })).await;
    world.step().await;
    assert_eq!(ana.reload("/monitors", &monitor).await["status"], "up");
}
