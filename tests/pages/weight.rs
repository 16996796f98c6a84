//! How much a visitor has to download.

use crate::harness::*;

#[tokio::test]
async fn a_page_of_twenty_services_with_a_bad_quarter_is_under_30_kb_in_all() {
    let world = World::new().await;
    let (ana, mut services) = (world.owner("ana").await, Vec::new());
    // Words in no order compress worse than real sentences do.
    let words: Vec<_> = include_str!("../../LICENSE")
        .split_whitespace()
        .filter(|word| word.chars().all(char::is_alphabetic))
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut prose =
        |count| (0..count).map(|_| words[random.usize(..words.len())]).collect::<Vec<_>>().join(" ");
    for n in 0..20 {
        let service = json!({ "name": format!("{} {n}", prose(2)), "description": prose(6), "group_name": format!("Group {}", n / 5) });
        services.push(ana.create("/services", service).await["id"].clone());
    }
    // An incident on three services every other day, the last of them still open.
    for n in 0..45 {
        world.skip(2 * DAY - HOUR);
        let ids = [n, n * 3 + 1, n * 7 + 2].map(|index| &services[index % 20]);
        let status = ["degraded_performance", "partial_outage", "major_outage"][n % 3];
        let incident =
            json!({ "title": prose(6), "body": prose(40), "service_ids": ids, "service_status": status });
        let incident = ana.create("/incidents", incident).await;
        world.skip(600 + 97 * n as u64);
        let update = json!({ "body": prose(40), "status": if n < 44 { "resolved" } else { "identified" } });
        ana.act("/incidents", &incident, "updates", update).await.is(201);
    }
    let window = json!({ "title": prose(4), "body": prose(40), "starts_at": "2026-07-01T03:00", "ends_at": "2026-07-01T04:00" });
    ana.create("/maintenances", window).await;

    let html = world.visitor().html("/p/ana").await;
    assert_eq!(html.matches("class=\"bars\"").count(), 20);
    assert!(html.contains("<link rel=\"icon\" href=\"data:"));
    assert!([" src=", "stylesheet", "url(", "@import"].iter().all(|loader| !html.contains(loader)));
    for coding in ["br", "gzip"] {
        let reply = world.visitor().with_header("accept-encoding", coding).open("/p/ana").await;
        let headers: usize =
            reply.headers.iter().map(|(name, value)| name.as_str().len() + value.len() + 4).sum();
        let size = headers + reply.bytes.len();
        println!("{coding}: {size} bytes");
        assert!(size < 30_000, "{coding}: {size} bytes");
    }
}
