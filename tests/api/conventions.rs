//! What all routes have in common: paging, problems and limits.

use reqwest::Method;

use crate::harness::*;

#[tokio::test]
async fn paging_neither_repeats_nor_skips_while_the_list_changes() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    for name in ["a", "b", "c", "d"] {
        ana.service(name).await;
    }
    let first = ana.read("/services?limit=2").await;
    ana.remove("/services", &first["items"][0]).await;
    let rest = format!("/services?limit=2&cursor={}", first.text("next_cursor"));
    assert_eq!(ana.column(&rest, "name").await, json!(["c", "d"]));
    assert_eq!(ana.read(&rest).await["next_cursor"], Value::Null);
    ana.get("/services?limit=501").await.blames("limit");
    ana.get("/services?limit=many").await.blames("limit");
    ana.get("/services?cursor=nonsense").await.blames("cursor");
}

#[tokio::test]
async fn bad_input_gets_a_problem_that_says_what_is_wrong() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    ana.post("/services", json!({})).await.blames("name");
    ana.post("/services", json!({ "name": 7 })).await.blames("name");
    ana.post("/services", json!({ "name": "a\u{0}b" })).await.blames("name");
    ana.post("/services", json!({ "name": "é".repeat(201) })).await.blames("name");
    ana.post("/services", json!({ "name": "a", "is_visibel": false })).await.blames("is_visibel");
    let raw = async |body: Vec<u8>| Reply::of(ana.request(Method::POST, "/api/v1/services").body(body)).await;
    raw(b"{\"name\":".into()).await.fails(400, "invalid_json");
    raw(b"[\"a\"]".into()).await.fails(400, "invalid_json");
    assert!(raw(b"{\"name\":\"caf\xE9\"}".into()).await.fails(400, "invalid_json").contains("UTF-8"));
    assert!(raw(vec![b' '; (1 << 20) + 1]).await.fails(413, "too_large").contains("1 MiB"));
    ana.get("/services/7").await.fails(404, "not_found");
    ana.get("/nothing").await.fails(404, "not_found");
    ana.delete("/services").await.fails(405, "method_not_allowed");
    assert_eq!(ana.list("/services").await, [] as [Value; 0]);
    assert_eq!(raw("\u{feff}{\"name\":\"Café\"}".into()).await.is(201)["name"], "Café");
}

#[tokio::test]
async fn a_change_and_its_audit_row_commit_together() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let service = ana.service("Shop").await;
    ana.patch(&format!("/services/{}", service.id()), json!({ "name": "Store", "slug": "no slug" }))
        .await
        .blames("slug");
    ana.remove("/services", &service).await;
    let rows = world
        .database
        .texts("SELECT actor_name || ' ' || action || ' ' || subject_name FROM audit_entries ORDER BY id")
        .await;
    assert_eq!(
        rows,
        [
            "ana member.joined ana@example.com",
            "ana page.created ana",
            "ana service.created Shop",
            "ana service.deleted Shop"
        ]
    );
}

#[tokio::test]
async fn the_server_describes_itself() {
    let world = World::new().await;
    let visitor = world.visitor();
    assert_eq!(visitor.open("/health").await.is(200)["status"], "ok");
    assert_eq!(visitor.open("/ready").await.is(200)["status"], "ready");
    assert!(visitor.html("/").await.contains("href=\"/app/\""));
    assert!(visitor.html("/api/docs").await.contains("/api/v1/monitors/{id}/check"));
    assert_eq!(visitor.open("/app").await.header("location"), "/app/");
    visitor.open("/app/%2e%2e%2fpackage.json").await.is(404);
}
