//! Pages and the organization's settings.

use crate::harness::*;

#[tokio::test]
async fn pages_get_distinct_slugs_that_do_not_shadow_routes() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    for (title, slug) in [("EU West", "eu-west"), ("EU West", "eu-west-2"), ("Subscribe", "subscribe-2")] {
        let page = ana.create("/pages", json!({ "title": title })).await;
        assert_eq!(page.text("url"), format!("{}/p/ana/{slug}", world.node.url()));
        assert!(world.visitor().html(page.text("url")).await.contains(title));
    }
    ana.post("/pages", json!({ "title": "x", "slug": "EU-West" })).await.fails(409, "conflict");
    ana.post("/pages", json!({ "title": "x", "slug": "incident" })).await.blames("slug");
    ana.post("/pages", json!({ "title": "x", "time_zone": "Mars/Olympus" })).await.blames("time_zone");
}

#[tokio::test]
async fn there_is_always_exactly_one_default_page() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let first = ana.list("/pages").await.remove(0);
    ana.delete(&format!("/pages/{}", first.id())).await.fails(409, "conflict");
    ana.patch(&format!("/pages/{}", first.id()), json!({ "is_default": false })).await.blames("is_default");
    ana.create("/pages", json!({ "title": "Second", "is_default": true })).await;
    assert_eq!(ana.column("/pages", "is_default").await, json!([false, true]));
    assert!(world.visitor().html("/p/ana").await.contains("Second"));
    ana.remove("/pages", &first).await;
}

#[tokio::test]
async fn deleting_a_page_stops_its_monitors_and_moves_nothing_to_another_page() {
    let mut world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    let page = ana.create("/pages", json!({ "title": "Internal", "is_public": false })).await;
    let service = ana.create("/services", json!({ "name": "Payroll", "status_page_id": page.id() })).await;
    ana.monitor(&service, &target, json!({ "failure_threshold": 1 })).await;
    target.status(500);
    world.step().await;
    ana.remove("/pages", &page).await;
    world.run_for(MINUTE).await;
    assert_eq!(target.seen().len(), 1);
    assert_eq!(ana.list("/monitors").await.len() + ana.list("/services").await.len(), 0);
    assert_eq!(ana.column("/incidents", "status").await, json!(["resolved"]));
    assert!(!world.visitor().html("/p/ana").await.contains("Payroll"));
}

#[tokio::test]
async fn changing_the_organizations_slug_moves_its_pages() {
    let world = World::new().await;
    let (ana, _) = (world.owner("ana").await, world.owner("bo").await);
    world.visitor().open("/p/ana").await.is(200);
    ana.patch("/settings", json!({ "slug": "bo" })).await.fails(409, "conflict");
    let settings = ana.patch("/settings", json!({ "slug": " Acme ", "name": "Acme" })).await.is(200);
    assert_eq!((settings.text("slug"), settings.text("mail_delivery")), ("acme", "files"));
    assert_eq!(ana.with_header("x-organization", "acme").read("/settings").await, settings);
    world.visitor().open("/p/ana").await.is(404);
    world.visitor().open("/p/acme").await.is(200);
}
