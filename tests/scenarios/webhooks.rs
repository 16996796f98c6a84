//! The signed webhook channel.

use aws_lc_rs::hmac;
use axum::http::StatusCode;
use base64::{Engine, engine::general_purpose::STANDARD};

use crate::harness::*;

async fn with_channel() -> (World, Client, Value, Target) {
    let world = World::new().await;
    let (ana, receiver) = (world.owner("ana").await, Target::start().await);
    let channel = ana
        .create(
            "/channels",
            json!({ "kind": "webhook", "name": "Ops", "url": format!("{}/s3cret", receiver.url) }),
        )
        .await;
    (world, ana, channel, receiver)
}

#[tokio::test]
async fn messages_are_signed_with_a_secret_that_is_shown_once() {
    let (mut world, ana, channel, receiver) = with_channel().await;
    assert_eq!(
        ana.act("/channels", &channel, "test", json!({})).await.is(200),
        json!({ "delivered": true, "error": null })
    );
    ana.create("/incidents", json!({ "title": "Café 東京 <b>" })).await;
    world.step().await;

    let key = STANDARD.decode(channel.text("secret").strip_prefix("whsec_").unwrap()).unwrap();
    for seen in receiver.seen() {
        let signed =
            format!("{}.{}.{}", seen.header("webhook-id"), seen.header("webhook-timestamp"), seen.body);
        let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &key), signed.as_bytes());
        assert_eq!(seen.header("webhook-signature"), format!("v1,{}", STANDARD.encode(tag)));
    }
    let message = receiver.seen()[1].json();
    assert_eq!((message.text("type"), message["data"].text("title")), ("incident.opened", "Café 東京 <b>"));
    let stored =
        world.database.texts("SELECT sealed_target FROM channels UNION ALL SELECT data FROM events").await;
    let everywhere_else = format!("{stored:?}{}", ana.reload("/channels", &channel).await);
    assert!(!everywhere_else.contains("whsec_") && !everywhere_else.contains("s3cret"));
}

#[tokio::test]
async fn a_failed_message_is_retried_under_one_id_and_never_overtaken() {
    let (mut world, ana, channel, receiver) = with_channel().await;
    receiver.status(500);
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    ana.edit("/incidents", &incident, json!({ "status": "resolved" })).await;
    world.run_for(5).await;
    assert_eq!(ana.reload("/channels", &channel).await["last_error"], "HTTP 500 Internal Server Error");
    receiver.status(204);
    world.run_for(30).await;

    let seen = receiver.seen();
    let kinds: Vec<_> = seen.iter().map(|seen| seen.json()["type"].clone()).collect();
    assert_eq!(kinds, ["incident.opened", "incident.opened", "incident.opened", "incident.resolved"]);
    assert!(
        seen[0].header("webhook-id") == seen[2].header("webhook-id")
            && seen[2].header("webhook-id") != seen[3].header("webhook-id")
    );
    assert_eq!(ana.reload("/channels", &channel).await["last_error"], Value::Null);
    let timeline = ana.column(&format!("/incidents/{}/timeline", incident.id()), "text").await.to_string();
    assert_eq!(timeline.matches("Message to Ops failed and will be retried: HTTP 500").count(), 1);
    assert_eq!(timeline.matches("Message to Ops was sent").count(), 2);
}

#[tokio::test]
async fn retry_after_is_honoured_and_retrying_ends_after_three_days() {
    let (mut world, ana, _, receiver) = with_channel().await;
    receiver.answer(|_| (StatusCode::TOO_MANY_REQUESTS, [("retry-after", "40")]));
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    for (wait, attempts) in [(0, 1), (39, 1), (1, 2), (3 * DAY, 3), (DAY, 3)] {
        world.skip(wait);
        world.step().await;
        assert_eq!(receiver.seen().len(), attempts);
    }
    assert!(
        ana.read(&format!("/incidents/{}/timeline", incident.id()))
            .await
            .to_string()
            .contains("failed and was given up")
    );
}

#[tokio::test]
async fn a_redirect_is_not_followed_and_gone_switches_the_channel_off() {
    let (mut world, ana, channel, receiver) = with_channel().await;
    receiver.answer(|_| axum::response::Redirect::temporary("/elsewhere"));
    assert!(
        ana.act("/channels", &channel, "test", json!({}))
            .await
            .is(200)
            .text("error")
            .contains("not followed")
    );
    receiver.status(410);
    for title in ["First", "Second"] {
        ana.create("/incidents", json!({ "title": title })).await;
        world.run_for(10).await;
    }
    assert_eq!(
        (receiver.seen().len(), &ana.reload("/channels", &channel).await["is_active"]),
        (2, &json!(false))
    );
}
