//! Services, their order and their status.

use crate::harness::*;

#[tokio::test]
async fn a_change_touches_only_the_fields_that_it_names() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let service = ana
        .create("/services", json!({ "name": "API", "group_name": "Core", "description": "Orders" }))
        .await;
    let renamed = ana.edit("/services", &service, json!({ "name": "REST API" })).await;
    assert_eq!(
        (renamed.text("slug"), renamed.text("group_name"), renamed.text("description")),
        ("api", "Core", "Orders")
    );
    assert_eq!(
        ana.edit("/services", &service, json!({ "group_name": null })).await["group_name"],
        Value::Null
    );
    assert_eq!(ana.service("API").await["slug"], "api-2");
    ana.post("/services", json!({ "name": "x", "slug": "api" })).await.fails(409, "conflict");
}

#[tokio::test]
async fn the_page_shows_visible_services_in_order_with_groups_together() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let mut ids = Vec::new();
    for (name, group) in [("Alpha", json!("Greek")), ("Aleph", Value::Null), ("Beta", json!("Greek"))] {
        ids.push(ana.create("/services", json!({ "name": name, "group_name": group })).await["id"].clone());
    }
    ana.create("/services", json!({ "name": "Hidden", "is_visible": false })).await;
    let shown = async || {
        let html = world.visitor().html("/p/ana").await;
        let mut names: Vec<_> = ["Greek", "Alpha", "Aleph", "Beta", "Hidden"]
            .into_iter()
            .filter(|name| html.contains(name))
            .collect();
        names.sort_by_key(|name| html.find(name));
        names
    };
    assert_eq!(shown().await, ["Greek", "Alpha", "Beta", "Aleph"]);
    ana.post("/services/reorder", json!({ "service_ids": [ids[1], ids[2], ids[0]] })).await.is(204);
    assert_eq!(shown().await, ["Aleph", "Greek", "Beta", "Alpha"]);
}

#[tokio::test]
async fn some_monitors_down_is_a_partial_outage_and_all_a_major_one() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, _, one) = ana.watched_shop().await;
    let two = Target::start().await;
    ana.monitor(&service, &two, json!({})).await;
    assert_eq!(ana.reload("/services", &service).await["status"], "no_data");
    for (broken, status) in [(&one, "partial_outage"), (&two, "major_outage")] {
        broken.status(500);
        world.run_for(50).await;
        assert_eq!(ana.reload("/services", &service).await["status"], status);
    }
    let dashboard = ana.read("/dashboard").await;
    assert_eq!((dashboard.text("status"), &dashboard["monitor_counts"]["down"]), ("major_outage", &json!(2)));
    assert_eq!(dashboard["failing_monitors"][1]["last_check"]["status_code"], 500);
    assert_eq!(dashboard["open_incidents"][0]["title"], "Shop is down");
    assert_eq!(dashboard["open_incidents"][1]["title"], "Shop is partly unavailable");
}
