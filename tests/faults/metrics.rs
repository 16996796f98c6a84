//! `/metrics` shows the operator what is going wrong.

use crate::harness::*;

const TOKEN: &str = "only-for-the-scraper";

async fn values<const N: usize>(scraper: &Client, names: [&str; N]) -> [String; N] {
    let text = scraper.html("/metrics").await;
    names.map(|name| {
        let value = text.lines().find_map(|line| line.strip_prefix(&format!("belfry_{name} ")));
        value.unwrap_or("absent").to_owned()
    })
}

#[tokio::test]
async fn only_the_operator_and_the_token_see_the_metrics() {
    let world = World::with(&[("BELFRY_METRICS_TOKEN", TOKEN)]).await;
    let (operator, tenant) = (world.owner("ana").await, world.owner("bo").await);
    world.make_operator("ana").await;
    let bearing = |token: &str| world.visitor().with_header("authorization", &format!("Bearer {token}"));
    operator.open("/metrics").await.is(200);
    bearing(TOKEN).open("/metrics").await.is(200);
    tenant.open("/metrics").await.is(403);
    operator.api_key("read_write").await.open("/metrics").await.is(403);
    for stranger in [world.visitor(), bearing(""), bearing(&TOKEN[1..])] {
        stranger.open("/metrics").await.is(401);
    }
}

#[tokio::test]
async fn they_show_late_checks_old_messages_failed_sends_and_an_absent_database() {
    let mut world = World::with(&[("BELFRY_METRICS_TOKEN", TOKEN)]).await;
    let scraper = world.visitor().with_header("authorization", &format!("Bearer {TOKEN}"));
    let (ana, receiver) = (world.owner("ana").await, Target::start().await);
    ana.watched_shop().await;
    ana.create("/channels", json!({ "kind": "webhook", "name": "Ops", "url": receiver.url })).await;
    receiver.status(500);
    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    world.step().await;
    // The second check falls due within the first 30 s of these.
    world.skip(70);
    world.step().await;

    let checks = [
        "check_lateness_seconds_bucket{le=\"30.0\"}",
        "check_lateness_seconds_count",
        "checks_total{result=\"up\"}",
    ];
    assert_eq!(values(&scraper, checks).await, ["1", "2", "2"]);
    let node = ["result_delay_seconds_count", "monitors_scheduled", "shards_held", "database_up"];
    assert_eq!(values(&scraper, node).await, ["2", "1", "64", "1"]);
    let outbox = [
        "outbox_waiting{lane=\"channels\"}",
        "outbox_oldest_age_seconds{lane=\"channels\"}",
        "delivery_failures_total{lane=\"channels\"}",
        "deliveries_total{lane=\"channels\"}",
    ];
    assert_eq!(values(&scraper, outbox).await, ["1", "70", "2", "0"]);
    receiver.status(200);
    world.run_for(10).await;
    assert_eq!(values(&scraper, outbox).await, ["0", "0", "2", "1"]);

    world.node.app.close().await;
    assert_eq!(values(&scraper, ["database_up", outbox[0]]).await, ["0", "absent"]);
}
