//! What a year of checks leaves in the database.

use belfry::embed::Time;

use super::{
    Bench,
    probes::{Voice, now, result},
};
use crate::harness::*;

/// In bytes, once the space of deleted rows is given back.
async fn size(database: &Database) -> i64 {
    let (compact, query) = match database.is_postgres() {
        true => ("VACUUM FULL", "SELECT sum(pg_total_relation_size(relid))::text FROM pg_stat_user_tables"),
        false => {
            ("VACUUM", "SELECT CAST(page_count * page_size AS TEXT) FROM pragma_page_count, pragma_page_size")
        }
    };
    database.connect().await.run(compact).await;
    database.texts(query).await[0].parse().unwrap()
}

/// Results from before the last 33 days are all overwritten by the end, so only the outages among them are
/// played, unless BELFRY_TEST_EVERY_CHECK is set.
#[tokio::test]
async fn a_year_at_30_seconds_takes_under_200_kb_and_its_uptime_is_exact() {
    let mut bench = Bench::new().await;
    let voice = Voice::connect(&bench.ana, "/probes", "Paris").await;
    // One outage of another monitor first, so that no table is counted for merely having its first page.
    let other = bench.add(json!({ "locations": [voice.probe.id()], "failure_threshold": 1 })).await;
    for is_up in [false, true] {
        bench.world.skip(HOUR * 6);
        voice.send(vec![result(&other, is_up, 9, now(&bench.world))]).await;
    }
    bench.ana.edit("/monitors", &other, json!({ "is_active": false })).await;
    let before = size(&bench.world.database).await;

    let service = bench.ana.service("API").await;
    let fields = json!({ "locations": [voice.probe.id()], "interval_seconds": 30 });
    let monitor = bench.ana.monitor(&service, &bench.target, fields).await;
    let (mut random, is_whole) =
        (fastrand::Rng::with_seed(1), std::env::var("BELFRY_TEST_EVERY_CHECK").is_ok());
    let (start, mut waiting) = (now(&bench.world), Vec::new());
    for day in 0..365 {
        for turn in 0..2880 {
            // Ten minutes down, every thirtieth day. Those results, and the day's first, arrive as they happen.
            let (is_down, is_live) = (
                day % 30 == 29 && (100..120).contains(&turn),
                turn == 0 || day % 30 == 29 && (100..=120).contains(&turn),
            );
            if !is_live && !is_whole && day < 365 - 33 {
                continue;
            }
            let at = Time(start.0 + (day * 2880 + turn) * 30_000);
            // Mostly 40 to 200 ms, with a tail to 2 s.
            let ms = 40.0
                * 5f64.powf(random.f64())
                * if random.u8(..20) == 0 { 1.0 + random.f64() * 9.0 } else { 1.0 };
            waiting.push(result(&monitor, !is_down, ms as u32, at));
            if is_live || waiting.len() == 1000 {
                bench.world.clock.set(at);
                voice.send(std::mem::take(&mut waiting)).await;
            }
        }
    }
    bench.world.clock.set(Time(start.0 + 365 * 86_400_000));
    voice.send(waiting).await;
    bench.world.step().await;
    bench.world.node.engine.tidy().await.unwrap();
    let grown = size(&bench.world.database).await - before;
    println!("a year takes {grown} bytes");
    assert!(grown <= 200_000, "{grown}");

    let ana = bench.world.visitor().signed_in(bench.world.visitor().log_in("ana", PASSWORD).await.is(200));
    let uptime = ana.read(&format!("/services/{}/uptime?from=2026-03-11&to=2027-03-10", service.id())).await;
    let downtime: i64 =
        uptime["days"].as_array().unwrap().iter().map(|day| day["downtime_seconds"].as_i64().unwrap()).sum();
    assert_eq!((downtime, &uptime["uptime_percent"]), (12 * 600, &json!(99.977)));
    let month = ana.read(&format!("/monitors/{}/latency?from=2027-02-09T00:00:00Z", monitor.id())).await;
    assert_eq!(
        (&month["summary"]["passes"], &month["summary"]["failures"]),
        (&json!(30 * 2880 - 20), &json!(20))
    );
    ana.remove("/monitors", &monitor).await;
    let left = bench.world.database.texts("SELECT CAST(count(*) AS TEXT) FROM latency_rollups").await;
    assert_eq!(left, ["3"]);
}

#[tokio::test]
async fn pruning_goes_on_in_batches_until_all_that_is_old_is_gone() {
    let bench = Bench::new().await;
    let old = "WITH RECURSIVE n(i) AS (SELECT 1000 UNION ALL SELECT i + 1 FROM n WHERE i < 2200)
        INSERT INTO events SELECT id, i, 'old', '{}', 0 FROM organizations, n";
    bench.world.database.connect().await.run(old).await;
    bench.world.node.engine.tidy().await.unwrap();
    let left = bench.world.database.texts("SELECT kind FROM events").await;
    assert!(!left.is_empty() && !left.contains(&"old".into()));
}
