//! Every kind of channel, against a stand-in that holds it to its service's limits.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use axum::http::StatusCode;

use super::*;

const KINDS: [&str; 7] = ["slack", "discord", "teams", "telegram", "ntfy", "pagerduty", "sms"];

async fn with_channel(kind: &'static str) -> (World, Client, Value, Target) {
    let stand_in = stand_ins::start(kind).await;
    let world = World::with(&stand_ins::twilio_settings(&stand_in)).await;
    let ana = world.owner("ana").await;
    let mut fields = match kind {
        "telegram" => json!({ "url": stand_in.url, "token": "1:s3cret", "chat_id": "-100" }),
        "ntfy" => json!({ "url": stand_in.url, "token": "s3cret", "topic": "pages" }),
        "pagerduty" => json!({ "url": stand_in.url, "routing_key": "s3cret" }),
        "sms" => json!({ "phone": "+1 (555) 555-0100" }),
        _ => json!({ "url": format!("{}/s3cret", stand_in.url) }),
    };
    (fields["kind"], fields["name"]) = (json!(kind), json!("Ops"));
    let channel = ana.create("/channels", fields).await;
    (world, ana, channel, stand_in)
}

#[tokio::test]
async fn text_arrives_literally_within_each_limit_with_its_link_and_mentions_nobody() {
    const TITLE: &str = "/_cluster/health <!channel> @everyone Café 東京 *a*";
    for kind in KINDS {
        let (mut world, ana, channel, stand_in) = with_channel(kind).await;
        assert_eq!(
            ana.act("/channels", &channel, "test", json!({})).await.is(200),
            json!({ "delivered": true, "error": null }),
            "{kind}"
        );
        let source = ana.create("/integrations", json!({ "name": "Jobs", "kind": "json" })).await;
        inbound::send(source.text("url"), json!({ "title": TITLE, "body": "é&_😀\"".repeat(2000) }))
            .await
            .is(202);
        world.step().await;
        let shown = stand_ins::shown(kind, stand_in.seen().last().unwrap())
            .unwrap_or_else(|rule| panic!("{kind}: {rule}"));
        assert!(shown.contains(TITLE) && shown.contains("é&_😀") && shown.contains("/a/"), "{kind}: {shown}");

        inbound::send(source.text("url"), json!({ "title": TITLE, "status": "resolved" })).await.is(202);
        let before = stand_in.seen().len();
        world.step().await;
        assert_eq!((stand_in.seen().len(), ana.list("/deliveries").await), (before + 1, vec![]), "{kind}");
    }
}

#[tokio::test]
async fn pagerduty_gets_the_trigger_the_acknowledgement_and_the_end_under_one_key() {
    let (mut world, ana, _, stand_in) = with_channel("pagerduty").await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    ana.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);
    for status in ["identified", "resolved"] {
        ana.edit("/incidents", &incident, json!({ "status": status })).await;
    }
    world.step().await;
    let events: Vec<_> = stand_in
        .seen()
        .iter()
        .map(|seen| (seen.json()["event_action"].clone(), seen.json()["dedup_key"].clone()))
        .collect();
    assert_eq!(
        events,
        ["trigger", "acknowledge", "resolve"].map(|action| (json!(action), incident["id"].clone()))
    );
}

#[tokio::test]
async fn each_service_is_waited_for_as_long_as_it_asks() {
    for (kind, header, body) in [
        ("slack", "40", ""),
        ("discord", "", r#"{"retry_after": 39.5}"#),
        ("telegram", "", r#"{"parameters": {"retry_after": 40}}"#),
    ] {
        let (mut world, ana, _, stand_in) = with_channel(kind).await;
        stand_in.answer(move |_| (StatusCode::TOO_MANY_REQUESTS, [("retry-after", header)], body));
        ana.create("/incidents", json!({ "title": "Trouble" })).await;
        for (seconds, attempts) in [(39, 1), (1, 2)] {
            world.mail_after(seconds).await;
            assert_eq!(stand_in.seen().len(), attempts, "{kind}");
        }
    }
}

#[tokio::test]
async fn a_receiver_that_is_gone_is_asked_once_and_the_admins_are_told() {
    for (kind, status) in [("slack", 404), ("discord", 404), ("teams", 404), ("telegram", 403), ("ntfy", 403)]
    {
        let (mut world, ana, channel, stand_in) = with_channel(kind).await;
        stand_in.status(status);
        ana.create("/incidents", json!({ "title": "Trouble" })).await;
        world.step().await;
        assert_eq!(
            world.mail_after(HOUR).await,
            ["ana: [Major] Trouble", "ana: Ops no longer gets alerts"],
            "{kind}"
        );
        assert_eq!(
            (stand_in.seen().len(), &ana.reload("/channels", &channel).await["is_active"]),
            (1, &json!(false))
        );
        ana.act("/deliveries", &ana.list("/deliveries").await[0], "retry", json!({}))
            .await
            .fails(409, "conflict");
    }
}

#[tokio::test]
async fn a_token_is_never_shown_and_never_follows_the_channel_to_another_server() {
    let (world, ana, channel, _stand_in) = with_channel("telegram").await;
    let (path, closed) = (format!("/channels/{}", channel.id()), format!("http://{}", spare_address()));
    ana.patch(&path, json!({ "url": closed })).await.blames("token");
    ana.patch(&path, json!({ "topic": "pages" })).await.blames("topic");
    ana.edit("/channels", &channel, json!({ "url": closed, "token": "1:s3cret" })).await;
    let test = ana.act("/channels", &channel, "test", json!({})).await.is(200);
    assert_eq!(test["error"], "Connection refused");
    let stored =
        world.database.texts("SELECT sealed_target FROM channels UNION ALL SELECT data FROM events").await;
    assert!(!format!("{stored:?}{}", ana.read(&path).await).contains("s3cret"));
}

#[tokio::test]
async fn a_mail_channel_pages_an_address_that_is_no_members() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    ana.create("/channels", json!({ "kind": "email", "name": "List", "email": " Ops@Example.com" })).await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    let letter = world.mail().await.remove(1);
    assert_eq!(letter.envelope(), "ops@example.com: [Major] Trouble");
    world.visitor().submit(&letter.link("/a/"), &[]).await.is(200);
    assert_eq!(ana.reload("/incidents", &incident).await["acknowledged_by"], "Someone in List");
}

#[tokio::test]
async fn the_standard_webhooks_library_verifies_our_signatures() {
    let (world, receiver) = (World::new().await, Target::start().await);
    // The library refuses a message that is not recent by the real clock.
    world.clock.set(belfry::embed::Clock::system().now());
    let ana = world.owner("ana").await;
    let channel =
        ana.create("/channels", json!({ "kind": "webhook", "name": "Café 東京", "url": receiver.url })).await;
    ana.act("/channels", &channel, "test", json!({})).await.is(200);
    let seen = receiver.seen().remove(0);
    let headers = ["webhook-id", "webhook-timestamp", "webhook-signature"]
        .map(|name| (name.to_owned(), json!(seen.header(name))));
    let verifies = |body: &str| {
        let program =
            "import json,sys,standardwebhooks as s; k,b,h=json.load(sys.stdin); s.Webhook(k).verify(b,h)";
        let mut python = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.tools/python/bin/python"));
        let mut child = python
            .args(["-X", "utf8", "-c", program])
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("scripts/test installs it");
        let input = json!([channel["secret"], body, serde_json::Map::from_iter(headers.clone())]);
        child.stdin.take().unwrap().write_all(input.to_string().as_bytes()).unwrap();
        child.wait().unwrap().success()
    };
    assert!(verifies(&seen.body) && !verifies(&seen.body.replace("Café", "Cafe")));
}

#[tokio::test]
async fn in_hosted_mode_a_mail_channel_gets_no_tenants_text_until_its_address_agrees() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    let channel = ana
        .create("/channels", json!({ "kind": "email", "name": "Buy pills", "email": "ops@example.com" }))
        .await;
    ana.create("/incidents", json!({ "title": "Buy pills" })).await;
    let request = hosted.mail().await.remove(1);
    assert!(
        channel["last_error"].is_string()
            && request.to == "ops@example.com"
            && !request.text.contains("pills")
    );
    let delivered =
        async || ana.act("/channels", &channel, "test", json!({})).await.is(200)["delivered"].clone();
    hosted.visitor().html(&request.link("/c/")).await;
    assert_eq!(delivered().await, false);
    hosted.visitor().submit(&request.link("/c/"), &[]).await.is(200);
    assert_eq!(delivered().await, true);
    ana.edit("/channels", &channel, json!({ "email": "other@example.com" })).await;
    hosted.visitor().submit(&request.link("/c/"), &[]).await.is(404);
    assert_eq!(delivered().await, false);
}
