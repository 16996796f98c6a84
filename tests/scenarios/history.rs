//! A page's history, its feeds and its badge.

use std::process::Command;

use crate::harness::*;

/// What Python's feedparser makes of a feed.
fn parse_feed(world: &World, xml: &str) -> Value {
    let file = world.folder().join("feed.xml");
    std::fs::write(&file, xml).unwrap();
    let program = "import feedparser,json,sys,time; f=feedparser.parse(open(sys.argv[1],'rb').read()); \
        print(json.dumps(dict(faulty=bool(f.bozo), version=f.version, title=f.feed.title, entries=[dict(id=e.id, title=e.title, \
        link=e.link, html=e.summary, updated=time.strftime('%FT%TZ', dict(e).get('updated_parsed') or e.published_parsed)) for e in f.entries])))";
    let output = Command::new("/usr/bin/python3").args(["-c", program]).arg(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[tokio::test]
async fn history_goes_by_the_months_of_the_pages_zone_and_skips_quiet_ones() {
    let world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    ana.edit("/pages", &ana.list("/pages").await[0], json!({ "time_zone": "Australia/Sydney" })).await;
    for (title, time, is_public) in [
        ("In autumn", "2025-10-15T00:00:00Z", true),
        ("For staff", "2025-11-15T00:00:00Z", false),
        ("At New Year", "2025-12-31T13:00:00Z", true),
    ] {
        ana.create(
            "/incidents",
            json!({ "title": title, "started_at": time, "resolved_at": time, "is_public": is_public }),
        )
        .await;
    }
    let (mut address, mut walked) = (Some("/p/ana/history".to_owned()), Vec::new());
    while let Some(current) = address {
        let html = visitor.html(&current).await;
        let link = |relation| {
            html.split_once(&format!("\" rel=\"{relation}\""))
                .map(|(before, _)| before.rsplit('"').next().unwrap().to_owned())
        };
        let title = ["In autumn", "For staff", "At New Year"].into_iter().find(|title| html.contains(title));
        walked.push(json!([current, title, link("next")]));
        address = link("prev");
    }
    assert_eq!(
        walked,
        [
            json!(["/p/ana/history", null, null]),
            json!(["/p/ana/history/2026-01", "At New Year", "/p/ana/history/2026-03"]),
            json!(["/p/ana/history/2025-10", "In autumn", "/p/ana/history/2026-01"]),
        ]
    );
    for (month, status) in [("2026-03", 200), ("2025-11", 404), ("2026-04", 404)] {
        visitor.open(&format!("/p/ana/history/{month}")).await.is(status);
    }
}

#[tokio::test]
async fn a_real_parser_reads_both_feeds_with_markup_as_text() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    ana.create("/incidents", json!({ "title": "For staff", "is_public": false })).await;
    let incident =
        ana.create("/incidents", json!({ "title": "Café & 東京\u{ffff}", "body": "<b>Bold</b> ]]>" })).await;
    world.skip(MINUTE);
    ana.act("/incidents", &incident, "updates", json!({ "body": "Found it.", "status": "identified" }))
        .await
        .is(201);
    world.skip(MINUTE);
    ana.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);

    for (kind, version) in [("atom", "atom10"), ("rss", "rss20")] {
        let reply = world.visitor().open(&format!("/p/ana/history.{kind}")).await;
        assert!(reply.header("content-type").starts_with(&format!("application/{kind}+xml")));
        let feed = parse_feed(&world, &reply.text);
        assert_eq!(
            (&feed["faulty"], feed.text("version"), feed.text("title")),
            (&json!(false), version, "ana: Incident history")
        );
        let [entry] = &feed["entries"].as_array().unwrap()[..] else { panic!("{feed}") };
        assert_eq!((entry.text("title"), entry.text("updated")), ("Café & 東京", "2026-03-10T12:01:00Z"));
        assert_eq!(
            (&entry["link"], entry.id()),
            (&incident["public_url"], format!("urn:uuid:{}", incident.id()).as_str())
        );
        let html = entry.text("html");
        assert!(
            html.find("Found it.").unwrap() < html.find("Bold").unwrap() && !html.contains("<b>"),
            "{html}"
        );
    }
}

#[tokio::test]
async fn the_badge_follows_the_banner_and_claims_nothing_without_the_database() {
    let world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let badge = visitor.open("/p/ana/badge.svg").await;
    assert!(
        badge.header("content-type") == "image/svg+xml" && badge.text.contains("All Systems Operational")
    );
    ana.create("/incidents", json!({ "title": "Trouble", "service_ids": [ana.service("Shop").await.id()], "service_status": "major_outage" })).await;
    let badge = visitor.html("/p/ana/badge.svg").await;
    assert!(badge.contains("Major System Outage") && !badge.contains("Unknown"));
    world.node.app.close().await;
    world.skip(HOUR);
    assert!(visitor.html("/p/ana/badge.svg").await.contains("Unknown"));
}
