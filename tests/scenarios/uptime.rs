//! Uptime, from what monitors measure and what incidents declare.

use crate::harness::*;

async fn days(ana: &Client, service: &Value, from: &str, to: &str) -> Vec<(Value, i64)> {
    let uptime = ana.read(&format!("/services/{}/uptime?from={from}&to={to}", service.id())).await;
    uptime["days"]
        .as_array()
        .unwrap()
        .iter()
        .map(|day| (day["uptime_percent"].clone(), day["downtime_seconds"].as_i64().unwrap()))
        .collect()
}

async fn today(ana: &Client, service: &Value) -> (Value, i64) {
    days(ana, service, "2026-03-10", "2026-03-10").await.remove(0)
}

/// A monitor that runs only when the test says so.
async fn by_hand(ana: &Client, threshold: u32) -> (Value, impl AsyncFn(u16)) {
    let (service, target) = (ana.service("Shop").await, Target::start().await);
    let monitor = ana.monitor(&service, &target, json!({ "failure_threshold": threshold })).await;
    let ana = ana.clone();
    (service, async move |status| {
        target.status(status);
        ana.act("/monitors", &monitor, "check", json!({})).await.is(200);
    })
}

#[tokio::test]
async fn a_failure_whose_retry_passes_costs_nothing() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, check) = by_hand(&ana, 3).await;
    for status in [200, 500, 200] {
        check(status).await;
        world.skip(5);
    }
    assert_eq!((today(&ana, &service).await, ana.list("/incidents").await.len()), ((json!(100.0), 0), 0));
}

#[tokio::test]
async fn an_outage_counts_from_its_first_failure_and_days_before_the_monitor_have_no_data() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, check) = by_hand(&ana, 3).await;
    for (status, then_wait) in [(200, DAY), (500, 5), (500, 5), (500, 8), (200, DAY)] {
        check(status).await;
        world.skip(then_wait);
    }
    assert_eq!(
        days(&ana, &service, "2026-03-09", "2026-03-11").await,
        [(Value::Null, 0), (json!(100.0), 0), (json!(99.979), 18)]
    );
    assert_eq!(
        ana.read(&format!("/services/{}/uptime", service.id())).await["days"].as_array().unwrap().len(),
        90
    );
    ana.get(&format!("/services/{}/uptime?from=2026-03-11&to=2026-03-10", service.id())).await.blames("from");
}

#[tokio::test]
async fn time_when_the_server_was_off_or_the_monitor_paused_is_left_out() {
    let mut world = World::new().await;
    let mut ana = world.owner("ana").await;
    let (service, monitor, target) = ana.watched_shop().await;
    target.status(500);
    world.run_for(MINUTE).await;
    world.skip(5 * HOUR);
    world.restart(&mut [&mut ana]).await;
    world.run_for(20).await;
    ana.edit("/monitors", &monitor, json!({ "is_active": false })).await;
    world.run_for(MINUTE).await;
    target.status(200);
    ana.edit("/monitors", &monitor, json!({ "is_active": true })).await;
    world.run_for(20).await;
    assert_eq!(today(&ana, &service).await, (json!(20.0), 80));
}

#[tokio::test]
async fn a_clock_that_jumps_back_stops_no_check_and_makes_no_negative_time() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, _, target) = ana.watched_shop().await;
    world.step().await;
    target.status(500);
    world.run_for(MINUTE).await;
    world.clock.set(time("2026-03-10T11:01:00Z"));
    target.status(200);
    world.run_for(35).await;
    let incident = ana.list("/incidents").await.remove(0);
    assert_eq!(incident["resolved_at"], incident["started_at"]);
    world.clock.set(time("2026-03-10T13:00:00Z"));
    assert_eq!(today(&ana, &service).await, (json!(100.0), 0));
}

#[tokio::test]
async fn a_status_set_by_hand_counts_as_it_changed_and_goes_with_its_incident() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let service = ana.service("Shop").await;
    let incident = ana
        .create(
            "/incidents",
            json!({ "title": "Errors", "service_ids": [service.id()], "service_status": "partial_outage" }),
        )
        .await;
    for patch in [
        json!({ "service_status": "major_outage" }),
        json!({ "status": "resolved" }),
        json!({ "title": "Cart errors" }),
    ] {
        world.skip(100);
        ana.edit("/incidents", &incident, patch).await;
    }
    assert_eq!(today(&ana, &service).await.1, 30 + 100);
    ana.edit("/incidents", &incident, json!({ "resolved_at": "2026-03-10T12:00:40Z" })).await;
    assert_eq!(today(&ana, &service).await.1, 40);
    ana.remove("/incidents", &incident).await;
    assert_eq!(today(&ana, &service).await, (json!(100.0), 0));
}

#[tokio::test]
async fn days_are_those_of_the_pages_zone() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    ana.edit("/pages", &ana.list("/pages").await[0], json!({ "time_zone": "Australia/Sydney" })).await;
    let service = ana.service("Shop").await;
    let incident = json!({
        "title": "Early", "service_ids": [service.id()], "service_status": "major_outage",
        "started_at": "2026-03-04T20:00:00Z", "resolved_at": "2026-03-04T20:00:18Z",
    });
    ana.create("/incidents", incident).await;
    assert_eq!(
        days(&ana, &service, "2026-03-04", "2026-03-05").await,
        [(Value::Null, 0), (json!(99.979), 18)]
    );
    let page = world.visitor().html("/p/ana").await;
    assert!(page.contains("<h3>Mar 5, 2026</h3>") && page.contains(">Mar 5, 2026, 07:00 AEDT</time>"));
    assert!(page.contains("aria-label=\"Mar 5: 99.979%, Major outage · 18 s of downtime\""));
    assert_eq!((page.matches(" data-day=").count(), page.matches("class=\"tip\"").count()), (89, 1));
}
