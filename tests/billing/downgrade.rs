//! A downgrade deletes nothing and exposes nothing, and an upgrade brings it all back.

use crate::harness::*;

async fn paused(owner: &Client, path: &str) -> Vec<bool> {
    owner.list(path).await.iter().map(|item| item["paused_reason"].is_string()).collect()
}

async fn downgrade(owner: &Client) {
    assert_eq!(owner.post("/billing/cancel", json!({ "immediate": true })).await.is(200)["plan"], "free");
}

#[tokio::test]
async fn pages_services_and_monitors_beyond_the_plan_pause_and_come_back() {
    let (mut hosted, target) = (Hosted::new().await, Target::start().await);
    let (ana, visitor) = (hosted.customer("ana", "team_monthly").await, hosted.visitor());
    let second = ana.create("/pages", json!({ "title": "Second" })).await;
    let private = ana.create("/pages", json!({ "title": "Private", "is_public": false })).await;
    let mut services =
        vec![ana.create("/services", json!({ "name": "Elsewhere", "status_page_id": second.id() })).await];
    for n in 1..=6 {
        services
            .push(ana.create("/services", json!({ "name": format!("Service {n}"), "position": -n })).await);
    }
    for (index, path) in [(0, "elsewhere"), (1, "first"), (1, "second"), (6, "sixth")] {
        ana.monitor(&services[index], &target, json!({ "url": format!("{}/{path}", target.url) })).await;
    }
    let checked = async |hosted: &mut Hosted, seconds| {
        hosted.step().await;
        let before = target.seen().len();
        hosted.run_for(seconds).await;
        hosted.control("/advance", json!({ "seconds": seconds })).await;
        let mut paths: Vec<_> = target.seen()[before..].iter().map(|seen| seen.path.clone()).collect();
        paths.sort();
        paths
    };
    visitor.open(second.text("url")).await.is(200);

    downgrade(&ana).await;
    assert_eq!(paused(&ana, "/pages").await, [false, true, true]);
    assert_eq!(paused(&ana, "/services").await, [true, false, false, false, false, false, true]);
    assert_eq!(paused(&ana, "/monitors").await, [true, false, true, true]);
    let monitors = ana.list("/monitors").await;
    assert_eq!(
        (&monitors[1]["interval_seconds"], &monitors[1]["effective_interval_seconds"]),
        (&json!(30), &json!(300))
    );
    assert_eq!(
        monitors[2]["paused_reason"],
        "The Free plan allows 1 monitor per service. Upgrade to Pro to lift this limit."
    );
    let paths = checked(&mut hosted, 305).await;
    assert!((1..=2).contains(&paths.len()) && paths.iter().all(|path| path == "/first"), "{paths:?}");
    for page in [&second, &private] {
        visitor.open(page.text("url")).await.is(404);
    }
    let html = visitor.html("/p/ana").await;
    assert!(html.contains("Service 5") && !html.contains("Service 6") && !html.contains("Upgrade"));
    ana.post("/services", json!({ "name": "More", "status_page_id": second.id() }))
        .await
        .exceeds("pages", "pro");
    ana.act("/monitors", &monitors[2], "check", json!({})).await.exceeds("monitors_per_service", "pro");
    ana.edit("/monitors", &monitors[1], json!({ "name": "Renamed", "interval_seconds": 30 })).await;

    hosted.subscribe(&ana, "team_yearly").await;
    let mut paths = checked(&mut hosted, 35).await;
    paths.dedup();
    assert_eq!(paths, ["/elsewhere", "/first", "/second", "/sixth"]);
    visitor.open(second.text("url")).await.is(200);
    visitor.open(private.text("url")).await.is(404);
    assert!(visitor.html("/p/ana").await.contains("Service 6"));
}

#[tokio::test]
async fn a_paused_monitor_runs_only_when_another_makes_room() {
    let (mut hosted, target) = (Hosted::new().await, Target::start().await);
    let ana = hosted.customer("ana", "team_monthly").await;
    let service = ana.service("Shop").await;
    let (old, new) =
        (ana.monitor(&service, &target, json!({})).await, ana.monitor(&service, &target, json!({})).await);
    downgrade(&ana).await;
    let resume = async |monitor: &Value| {
        ana.patch(&format!("/monitors/{}", monitor.id()), json!({ "is_active": true })).await
    };
    resume(&new).await.exceeds("monitors_per_service", "pro");
    ana.edit("/monitors", &old, json!({ "is_active": false })).await;
    assert_eq!(ana.column("/monitors", "status").await, json!(["paused", "pending"]));
    resume(&old).await.exceeds("monitors_per_service", "pro");
    ana.remove("/monitors", &new).await;
    assert_eq!(resume(&old).await.is(200)["status"], "pending");
}

#[tokio::test]
async fn people_channels_and_keys_beyond_the_plan_pause_and_come_back() {
    let (mut hosted, receiver) = (Hosted::new().await, Target::start().await);
    let ana = hosted.customer("ana", "pro_monthly").await;
    let (bo, key) = (hosted.colleague(&ana, "bo", "admin").await, ana.api_key("read_only").await);
    ana.create("/channels", json!({ "kind": "webhook", "name": "Ops", "url": receiver.url })).await;
    let unconfirmed = ana.create("/subscribers", json!({ "email": "unconfirmed@example.com" })).await;
    for n in 0..26 {
        ana.confirmed_subscriber(&format!("reader{n:02}@example.com")).await;
    }
    let mut events = bo.events(None).await;
    events.through("ready").await;
    let told = async |hosted: &mut Hosted| {
        hosted.mail().await;
        ana.create("/incidents", json!({ "title": "Trouble" })).await;
        hosted.mail().await.into_iter().map(|letter| letter.to).collect::<Vec<_>>()
    };

    downgrade(&ana).await;
    assert!(events.next().await.is_none());
    bo.get("/dashboard").await.exceeds("members", "pro");
    key.get("/dashboard").await.exceeds("api_keys", "pro");
    assert_eq!(
        (paused(&ana, "/members").await, paused(&ana, "/channels").await),
        (vec![false, true], vec![true])
    );
    assert!(ana.reload("/subscribers", &unconfirmed).await["paused_reason"].is_string());
    let recipients = told(&mut hosted).await;
    assert_eq!(
        (recipients.len(), recipients[1].as_str(), recipients[25].as_str()),
        (26, "reader00@example.com", "reader24@example.com")
    );
    assert!(receiver.seen().is_empty());

    // A paused admin can still pay.
    hosted.subscribe(&bo, "pro_monthly").await;
    assert_eq!((told(&mut hosted).await.len(), receiver.seen().len()), (28, 1));
    key.get("/dashboard").await.is(200);
}

#[tokio::test]
async fn old_history_is_hidden_everywhere_but_an_old_open_incident_is_not() {
    let mut hosted = Hosted::new().await;
    let (ana, visitor) = (hosted.customer("ana", "pro_monthly").await, hosted.visitor());
    let started = "2026-01-05T10:00:00Z";
    let old = ana
        .create(
            "/incidents",
            json!({ "title": "Old", "started_at": started, "resolved_at": "2026-01-05T11:00:00Z" }),
        )
        .await;
    ana.create("/incidents", json!({ "title": "Still open", "started_at": started })).await;
    let path = format!("/incidents/{}", old.id());
    let seen = async || {
        let listed =
            visitor.html("/p/ana/history/2026-01").await + &visitor.html("/p/ana/history.atom").await;
        assert_eq!(listed.contains(old.id()), ana.get(&path).await.status == 200);
        let replies = [
            ana.get(&path).await,
            ana.get(&format!("{path}/timeline")).await,
            ana.patch(&path, json!({})).await,
            visitor.open(old.text("public_url")).await,
        ];
        (
            replies.map(|reply| reply.status),
            ana.list("/incidents").await.len(),
            ana.read("/dashboard").await["recent_incidents"][0].is_object(),
        )
    };
    assert_eq!(seen().await, ([200; 4], 2, true));
    downgrade(&ana).await;
    assert_eq!(seen().await, ([404; 4], 1, false));
    hosted.subscribe(&ana, "pro_monthly").await;
    assert_eq!(seen().await, ([200; 4], 2, true));
}

#[tokio::test]
async fn a_password_protected_page_stays_locked_when_team_ends() {
    let mut hosted = Hosted::new().await;
    let (ana, visitor) = (hosted.customer("ana", "team_monthly").await, hosted.visitor());
    let page = ana.edit("/pages", &ana.list("/pages").await[0], json!({ "password": PASSWORD })).await;
    downgrade(&ana).await;
    visitor.open("/p/ana").await.is(401);
    visitor.submit("/p/ana/unlock", &[("password", PASSWORD)]).await.is(303);
    ana.edit("/pages", &page, json!({ "password": "after a leak" })).await;
    ana.edit("/pages", &page, json!({ "password": null })).await;
    ana.patch(&format!("/pages/{}", page.id()), json!({ "password": PASSWORD }))
        .await
        .exceeds("password_pages", "team");
}
