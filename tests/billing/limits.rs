//! Each plan's limits hold on every way in, exactly.

use futures_util::future::join_all;

use crate::harness::*;

/// How many of `count` simultaneous requests create something. The others must hit `limit`.
async fn rush(count: u32, limit: (&str, &str), send: impl AsyncFn(u32) -> Reply) -> usize {
    let replies = join_all((0..count).map(|n| send(n))).await;
    replies.iter().filter(|reply| reply.status != 201).for_each(|reply| reply.exceeds(limit.0, limit.1));
    replies.iter().filter(|reply| reply.status == 201).count()
}

#[tokio::test]
async fn free_and_pro_admit_exactly_their_numbers_under_a_rush() {
    let (mut hosted, target) = (Hosted::new().await, Target::start().await);
    let (free, pro) = (hosted.verified("ana").await, hosted.customer("bo", "pro_yearly").await);
    for (owner, next, [pages, services, monitors, members]) in
        [(&free, "pro", [1, 5, 1, 1]), (&pro, "team", [5, 50, 5, 3])]
    {
        let post = async |path, body| owner.post(path, body).await;
        assert_eq!(
            rush(8, ("pages", next), async |_| post("/pages", json!({ "title": "Page" })).await).await + 1,
            pages
        );
        assert_eq!(
            rush(54, ("services_per_page", next), async |n| post(
                "/services",
                json!({ "name": n.to_string() })
            )
            .await)
            .await,
            services
        );
        let monitor = json!({ "service_id": owner.list("/services").await[0].id(), "url": target.url });
        assert_eq!(
            rush(8, ("monitors_per_service", next), async |_| post("/monitors", monitor.clone()).await).await,
            monitors
        );
        assert_eq!(
            rush(6, ("members", next), async |n| post(
                "/invitations",
                json!({ "email": format!("{n}@example.com") })
            )
            .await)
            .await
                + 1,
            members
        );
        let usage = owner.read("/billing/subscription").await["usage"].clone();
        for (meter, number) in [
            ("pages", pages),
            ("services_per_page", services),
            ("monitors_per_service", monitors),
            ("members", members),
        ] {
            assert_eq!(usage[meter], json!({ "used": number, "limit": number }), "{meter}");
        }
    }
    assert_eq!(
        rush(30, ("subscribers", "pro"), async |n| free
            .post("/subscribers", json!({ "email": format!("{n}@example.com") }))
            .await)
        .await,
        25
    );
    let form = async |email: &str| hosted.visitor().submit("/p/ana/subscribe", &[("email", email)]).await;
    let (known, new) =
        (form(free.list("/subscribers").await[0].text("email")).await, form("new@example.com").await);
    assert!(new.status == 403 && new.text == known.text && !new.text.contains("plan allows"));
}

#[tokio::test]
async fn intervals_and_features_name_the_lowest_plan_that_has_them() {
    let (mut hosted, target) = (Hosted::new().await, Target::start().await);
    let ana = hosted.verified("ana").await;
    let monitor = ana
        .create("/monitors", json!({ "service_id": ana.service("Shop").await.id(), "url": target.url }))
        .await;
    assert_eq!(monitor["interval_seconds"], 300);
    for (seconds, plan) in [(299, "pro"), (30, "team"), (29, "none")] {
        ana.patch(&format!("/monitors/{}", monitor.id()), json!({ "interval_seconds": seconds }))
            .await
            .exceeds("min_interval_seconds", plan);
    }
    ana.post("/channels", json!({ "kind": "webhook", "name": "Ops", "url": target.url }))
        .await
        .exceeds("channels", "pro");
    let refused = ana.post("/api-keys", json!({ "name": "Deploys" })).await;
    assert_eq!(
        refused.fails(403, "plan_limit"),
        "The Free plan does not include API keys. Upgrade to Pro to lift this limit."
    );
}

#[tokio::test]
async fn moving_something_is_no_way_round_a_limit() {
    let (mut hosted, target) = (Hosted::new().await, Target::start().await);
    let ana = hosted.customer("ana", "pro_monthly").await;
    let mut services = Vec::new();
    for n in 0..50 {
        services.push(ana.service(&n.to_string()).await);
    }
    let second = ana.create("/pages", json!({ "title": "Second" })).await;
    let outsider =
        ana.create("/services", json!({ "name": "Outsider", "status_page_id": second.id() })).await;
    let onto_full_page = json!({ "status_page_id": services[0]["status_page_id"] });
    ana.patch(&format!("/services/{}", outsider.id()), onto_full_page.clone())
        .await
        .exceeds("services_per_page", "team");
    ana.edit("/services", &services[0], onto_full_page).await;

    for _ in 0..5 {
        ana.monitor(&services[0], &target, json!({ "interval_seconds": 60, "is_active": false })).await;
    }
    let sixth = ana.monitor(&outsider, &target, json!({ "interval_seconds": 60 })).await;
    ana.patch(&format!("/monitors/{}", sixth.id()), json!({ "service_id": services[0].id() }))
        .await
        .exceeds("monitors_per_service", "team");
}

#[tokio::test]
async fn an_invitation_cannot_be_accepted_once_the_plan_has_no_room() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    ana.create("/invitations", json!({ "email": "bo@example.com" })).await;
    let form = json!({ "email": "bo@example.com", "password": PASSWORD, "invitation_token": hosted.token_for("bo", "/join/").await });
    ana.post("/billing/cancel", json!({ "immediate": true })).await.is(200);
    hosted.visitor().post("/auth/register", form.clone()).await.exceeds("members", "pro");
    hosted.subscribe(&ana, "pro_monthly").await;
    hosted.visitor().create("/auth/register", form).await;
}

#[tokio::test]
async fn a_self_hosted_server_has_no_limits_and_no_billing() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let subscription = ana.read("/billing/subscription").await;
    assert_eq!(
        (subscription.text("plan"), &subscription["usage"]["pages"]["limit"]),
        ("self_hosted", &Value::Null)
    );
    ana.post("/billing/checkout", json!({ "plan_id": "pro_monthly" })).await.fails(404, "billing_disabled");
    assert!(!world.visitor().html("/").await.contains("Pricing"));
}
