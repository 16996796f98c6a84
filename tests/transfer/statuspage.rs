//! A page with Statuspage's API, which one of Belfry's own stands in for.

use super::{Shell, changes, named};
use crate::harness::*;

#[tokio::test]
async fn a_page_comes_in_from_its_address_with_its_history_and_nobody_is_told() {
    let mut world = World::new().await;
    let old = world.owner("old").await;
    let api = old
        .create("/services", json!({ "name": "API", "group_name": "Core", "description": "For programs" }))
        .await;
    old.service("Mail").await;
    let trouble = |title| json!({ "title": title, "body": "Looking.", "service_ids": [api.id()], "service_status": "major_outage", "severity": "critical" });
    world.skip(DAY);
    let past = old.create("/incidents", trouble("Errors")).await;
    world.skip(864);
    old.act("/incidents", &past, "updates", json!({ "body": "Fixed.", "status": "resolved" })).await.is(201);
    world.skip(2 * DAY);
    old.create("/incidents", trouble("Again")).await;
    old.create(
        "/maintenances",
        json!({ "title": "Upgrade", "starts_at": "2026-03-14T03:00", "ends_at": "2026-03-14T04:00" }),
    )
    .await;

    let ana = world.owner("ana").await;
    let page = ana.create("/pages", json!({ "title": "Mine", "slug": "old" })).await;
    let reader = ana
        .create("/subscribers", json!({ "email": "reader@example.com", "status_page_id": page.id() }))
        .await;
    ana.act("/subscribers", &reader, "confirm", json!({})).await.is(200);
    world.mail().await;
    let url = format!("{}/p/old", old.base);
    let preview =
        ana.post("/imports", json!({ "source": "statuspage", "url": url, "dry_run": true })).await.is(200);
    let shell = Shell::of(&ana).await;
    let applied = shell.run(&format!("import statuspage {url} --json")).await.json();
    assert_eq!(
        changes(&applied).join(", "),
        "create service old/api, create service old/mail, create incident Errors, create incident Again, create maintenance Upgrade"
    );
    assert_eq!(changes(&preview), changes(&applied));
    assert_eq!(changes(&shell.run(&format!("import statuspage {url} --json")).await.json()), [""; 0]);

    let service = named(&ana, "/services", "API").await;
    assert_eq!(
        [service.text("group_name"), service.text("description"), service.text("status")],
        ["Core", "For programs", "major_outage"]
    );
    let uptime = ana.read(&format!("/services/{}/uptime?from=2026-03-11&to=2026-03-12", service.id())).await;
    assert_eq!(
        [&uptime["days"][0]["downtime_seconds"], &uptime["days"][1]["uptime_percent"]],
        [&json!(864), &json!(100.0)]
    );
    let incidents = ana.list("/incidents").await;
    let (open, over) = (&incidents[0], ana.reload("/incidents", &incidents[1]).await);
    assert_eq!(
        [over.text("started_at"), over.text("resolved_at")],
        ["2026-03-11T12:00:00Z", "2026-03-11T12:14:24Z"]
    );
    assert_eq!([over["updates"][0].text("body"), over["updates"][1].text("body")], ["Fixed.", "Looking."]);
    world.skip(DAY);
    assert!(world.mail().await.iter().all(|letter| letter.to == "old@example.com"));

    ana.act("/incidents", open, "updates", json!({ "body": "Over.", "status": "resolved" })).await.is(201);
    assert!(world.mail().await.iter().any(|letter| letter.to == "reader@example.com"));
    ana.post("/imports", json!({ "source": "statuspage", "url": format!("{}/p/none", old.base) }))
        .await
        .blames("url");
}

#[tokio::test]
async fn an_imported_incident_names_its_own_pages_service_where_another_page_has_the_same_slug() {
    let world = World::new().await;
    let (old, ana) = (world.owner("old").await, world.owner("ana").await);
    let trouble = json!({ "title": "Errors", "service_ids": [old.service("API").await.id()], "service_status": "major_outage" });
    old.create("/incidents", trouble).await;
    let mine = ana.service("API").await;
    ana.create("/pages", json!({ "title": "Mine", "slug": "old" })).await;
    ana.post("/imports", json!({ "source": "statuspage", "url": format!("{}/p/old", old.base) }))
        .await
        .is(200);
    let imported = ana.list("/services").await.into_iter().find(|service| service.id() != mine.id()).unwrap();
    assert_eq!(ana.column("/incidents", "service_ids").await, json!([[imported.id()]]));
}
