//! API keys, and calling the API from other sites.

use reqwest::Method;

use crate::harness::*;

#[tokio::test]
async fn a_key_is_shown_once_stored_hashed_and_named_in_the_audit_log() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    ana.create("/organizations", json!({ "name": "Other" })).await;
    let key = ana.create("/api-keys", json!({ "name": "Deploys" })).await;
    let script = world.visitor().with_header("x-api-key", key.text("key"));
    script.service("Shop").await;
    script.with_header("x-organization", "other").get("/services").await.is(404);
    assert_eq!(ana.list("/audit-log").await[0]["actor_name"], "Deploys (API key)");

    let listed = ana.reload("/api-keys", &key).await;
    assert_eq!((&listed["key"], listed.text("last_used_at")), (&Value::Null, START));
    let stored = world.database.texts("SELECT hash FROM api_keys UNION SELECT data FROM events").await;
    assert!(!stored.concat().contains(&key.text("key")[11..]));

    let mut events = script.events(None).await;
    events.through("ready").await;
    ana.remove("/api-keys", &key).await;
    assert!(events.next().await.is_none());
    script.get("/services").await.fails(401, "unauthorized");
}

#[tokio::test]
async fn a_key_can_do_no_more_than_its_maker_can_now() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let bo = world.colleague(&ana, "bo", "admin").await;
    let key = bo.api_key("read_write").await;
    ana.patch(&bo.member_path(), json!({ "role": "member" })).await.is(200);
    key.post("/services", json!({ "name": "Shop" })).await.fails(403, "forbidden");
    key.create("/incidents", json!({ "title": "Trouble" })).await;
}

#[tokio::test]
async fn other_sites_can_use_a_key_but_never_a_sign_in() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let allowed = |reply: Reply| reply.header("access-control-allow-origin").to_owned();
    let preflight = async |path| {
        Reply::of(
            world.visitor().request(Method::OPTIONS, path).header("access-control-request-method", "POST"),
        )
        .await
    };
    let answer = preflight("/api/v1/incidents").await;
    assert!(answer.status == 204 && answer.header("access-control-allow-headers").contains("x-api-key"));
    assert_eq!(answer.header("access-control-allow-credentials"), "");
    assert_eq!(allowed(preflight("/api/v1/auth/login").await), "");
    assert_eq!(allowed(ana.api_key("read_only").await.post("/services", json!({})).await), "*");
    assert_eq!(allowed(ana.get("/services").await), "");
    world
        .visitor()
        .with_header("sec-fetch-site", "cross-site")
        .log_in("ana", PASSWORD)
        .await
        .fails(403, "forbidden");
}
