//! Jobs that report in, or fail to.

use reqwest::Method;

use super::{Bench, and};
use crate::harness::*;

impl Bench {
    async fn heartbeat(&mut self, fields: Value) -> Value {
        let monitor = self.add(and(&fields, json!({ "kind": "heartbeat", "name": "Backup" }))).await;
        self.world.step().await;
        monitor
    }

    async fn ping(&self, monitor: &Value, ending: &str) -> Reply {
        let path = monitor.text("ping_url").split_once("/ping/").unwrap().1;
        self.world.visitor().open(&format!("/ping/{path}{ending}")).await
    }

    /// Lets time pass with the server running, without living through each of its seconds.
    async fn wait(&mut self, seconds: u64) {
        self.world.skip(seconds);
        let renewal = format!("UPDATE shard_leases SET renewed_at = renewed_at + {seconds}000");
        self.world.database.connect().await.run(&renewal).await;
        self.world.step().await;
    }

    async fn cause(&self) -> String {
        self.ana.list("/incidents?state=open").await[0].text("cause").into()
    }
}

#[tokio::test]
async fn a_dead_job_is_down_on_time_though_the_server_restarts_daily() {
    let mut bench = Bench::new().await;
    let monitor = bench.heartbeat(json!({ "interval_seconds": 30 * HOUR, "grace_seconds": 0 })).await;
    assert_eq!(bench.status(&monitor).await, "pending");
    assert_eq!(bench.ping(&monitor, "").await.status, 200);
    bench.wait(DAY - 5 * MINUTE).await;
    bench.world.skip(5 * MINUTE);
    bench.world.restart(&mut [&mut bench.ana]).await;
    bench.world.step().await;
    bench.ana.edit("/monitors", &monitor, json!({ "name": "Dump" })).await;
    bench.wait(6 * HOUR - 1).await;
    assert_eq!(bench.status(&monitor).await, "up");
    bench.wait(1).await;
    assert_eq!(bench.cause().await, "Dump: No ping for 1 d 6 h");
    assert_eq!(bench.subjects().await, ["[Critical] Shop is down"]);

    bench.wait(30 * HOUR).await;
    assert_eq!(bench.ana.list("/incidents").await.len(), 1);
    bench.ping(&monitor, "/0").await;
    assert_eq!(bench.status(&monitor).await, "up");
    assert!(bench.ana.list("/incidents?state=open").await.is_empty());
}

#[tokio::test]
async fn a_cron_job_has_its_grace_after_each_of_its_times() {
    let mut bench = Bench::new().await;
    let fields = json!({ "cron": "0 4 * * *", "grace_seconds": HOUR });
    let (known, new) = (bench.heartbeat(fields.clone()).await, bench.heartbeat(fields).await);
    bench.ping(&known, "").await;
    bench.wait(16 * HOUR + MINUTE).await;
    assert_eq!([bench.status(&known).await, bench.status(&new).await], ["up", "pending"]);
    bench.wait(59 * MINUTE).await;
    assert_eq!([bench.status(&known).await, bench.status(&new).await], ["down", "down"]);
    assert_eq!(bench.ana.reload("/monitors", &known).await["ping_due_at"], "2026-03-12T05:00:00Z");
    let moved = bench.ana.edit("/monitors", &known, json!({ "time_zone": "Asia/Tokyo" })).await;
    assert_eq!(moved["ping_due_at"], "2026-03-11T20:00:00Z");
}

#[tokio::test]
async fn a_job_can_say_that_it_started_failed_or_ended_with_a_code() {
    let mut bench = Bench::new().await;
    let monitor = bench.heartbeat(json!({ "interval_seconds": DAY, "grace_seconds": 600 })).await;
    bench.ping(&monitor, "/start").await;
    bench.wait(90).await;
    bench.ping(&monitor, "").await;
    assert_eq!(bench.ana.reload("/monitors", &monitor).await["last_check"]["response_time_ms"], 90_000);

    let output = "copying\n".repeat(200_000) + "disk\0full";
    let failure =
        bench.world.visitor().request(Method::POST, &format!("{}/28", monitor.text("ping_url"))).body(output);
    assert_eq!(Reply::of(failure).await.status, 200);
    assert_eq!(bench.cause().await, "Backup: The job ended with exit code 28");
    assert!(
        bench.ana.list("/incidents").await[0]["evidence"].text("excerpt").ends_with("copying\ndisk full")
    );
    bench.ping(&monitor, "").await;
    bench.wait(HOUR).await;
    bench.ping(&monitor, "/fail").await;
    assert_eq!(bench.cause().await, "Backup: The job reported a failure");
    bench.ping(&monitor, "").await;

    bench.wait(HOUR).await;
    for _ in 0..2 {
        bench.ping(&monitor, "/start").await;
        bench.wait(300).await;
    }
    assert_eq!(bench.cause().await, "Backup: The job started 10 min ago and has not finished");
}

#[tokio::test]
async fn a_ping_that_was_due_while_the_server_was_away_is_excused_once() {
    let mut bench = Bench::new().await;
    let monitor = bench.heartbeat(json!({ "interval_seconds": HOUR })).await;
    bench.ping(&monitor, "").await;
    bench.world.skip(HOUR + 10 * MINUTE);
    assert_eq!(bench.subjects().await, ["See whether Backup ran"]);
    let now = bench.ana.reload("/monitors", &monitor).await;
    assert_eq!(
        [now.text("status"), now.text("no_data_reason")],
        ["pending", "The server was away when the last ping was due"]
    );
    bench.world.skip(HOUR + 10 * MINUTE);
    bench.world.step().await;
    assert_eq!(bench.cause().await, "Backup: No ping for 2 h 20 min");
}

#[tokio::test]
async fn a_paused_heartbeat_expects_nothing_and_an_old_address_does_nothing() {
    let mut bench = Bench::new().await;
    let monitor = bench.heartbeat(json!({ "is_active": false })).await;
    bench.ping(&monitor, "/fail").await;
    bench.wait(DAY).await;
    let resumed = bench.ana.edit("/monitors", &monitor, json!({ "is_active": true })).await;
    assert_eq!([resumed.text("status"), resumed.text("ping_due_at")], ["pending", "2026-03-11T12:02:00Z"]);

    let replaced = bench.ana.act("/monitors", &monitor, "replace-ping-url", json!({})).await.is(200);
    bench.ping(&monitor, "/fail").await.fails(404, "not_found");
    bench.ping(&replaced, "/done").await.blames("signal");
    bench.ana.act("/monitors", &monitor, "check", json!({})).await.fails(409, "conflict");
    let http = bench.add(json!({})).await;
    bench
        .world
        .visitor()
        .open(&format!("/ping/{}", http.id().replace('-', "")))
        .await
        .fails(404, "not_found");
    assert!(bench.ana.list("/incidents").await.is_empty());
}

#[tokio::test]
async fn a_job_that_is_run_again_by_hand_leaves_no_incident_open_to_hide_the_next_failure() {
    let mut bench = Bench::new().await;
    let monitor = bench.heartbeat(json!({ "cron": "0 4 * * *" })).await;
    for ending in ["/1", "", "/1", ""] {
        bench.ping(&monitor, ending).await;
    }
    bench.wait(HOUR).await;
    bench.subjects().await;
    bench.ping(&monitor, "/1").await;
    assert_eq!(bench.subjects().await, ["[Critical] Shop is down"]);
}
