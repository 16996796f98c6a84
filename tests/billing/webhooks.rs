//! Stripe's events: forged, repeated, reordered, and arriving at a bad moment.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use reqwest::Method;

use crate::harness::*;

/// A signature made by Stripe's own library.
pub fn sign(body: &str, secret: &str, seconds: i64) -> String {
    let mut command = Command::new("node");
    command.args([concat!(env!("CARGO_MANIFEST_DIR"), "/stripe/sign.mjs"), secret, &seconds.to_string()]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(body.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "tests/stripe needs its packages; scripts/test installs them");
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

pub async fn post_event(base: String, body: &str, signature: &str) -> Reply {
    let request = Client::new(base).request(Method::POST, "/api/v1/billing/webhook");
    Reply::of(request.header("stripe-signature", signature).body(body.to_owned())).await
}

async fn paid_but_unheard(hosted: &mut Hosted, name: &str) -> Client {
    let owner = hosted.verified(name).await;
    hosted.check_out(&owner, "pro_monthly", &[("outcome", "paid")]).await;
    owner
}

async fn event_id(hosted: &Hosted, kind: &str) -> Value {
    hosted.stripe_events().await.iter().find(|event| event["type"] == kind).unwrap()["id"].clone()
}

#[tokio::test]
async fn only_a_fresh_signature_with_our_secret_is_accepted_and_the_events_shape_does_not_matter() {
    let mut hosted = Hosted::new().await;
    let ana = paid_but_unheard(&mut hosted, "ana").await;
    let object =
        json!({ "customer": hosted.latest("customers").await.id(), "status": "canceled", "note": "Café" });
    let body =
        json!({ "id": "evt_1", "type": "customer.subscription.updated", "data": { "object": object } })
            .to_string();
    let now = time(START).seconds();
    let (good, foreign) = (sign(&body, WEBHOOK_SECRET, now - 300), sign(&body, "whsec_other", now - 300));
    for (body, signature) in [
        (&body, ""),
        (&body, &foreign),
        (&body, &sign(&body, WEBHOOK_SECRET, now - 301)),
        (&format!("{body} "), &good),
    ] {
        post_event(hosted.node.url(), body, signature).await.fails(400, "invalid_signature");
    }
    assert_eq!(ana.standing().await, "free none");
    // While a secret is being rolled, Stripe signs with both.
    post_event(hosted.node.url(), &body, &format!("{foreign},{}", good.split_once(',').unwrap().1))
        .await
        .is(200);
    assert_eq!(ana.standing().await, "pro active");
}

#[tokio::test]
async fn updated_before_created_ends_active() {
    let mut hosted = Hosted::new().await;
    let ana = paid_but_unheard(&mut hosted, "ana").await;
    let ids = [
        event_id(&hosted, "customer.subscription.updated").await,
        event_id(&hosted, "customer.subscription.created").await,
    ];
    hosted.deliver_these(json!({ "ids": ids })).await;
    assert_eq!(ana.standing().await, "pro active");
}

#[tokio::test]
async fn the_same_event_on_two_nodes_at_once_is_applied_once_with_one_mail() {
    let mut hosted = Hosted::new().await;
    let ana = paid_but_unheard(&mut hosted, "ana").await;
    let other = hosted.second_node().await;
    let signed = hosted
        .stripe
        .open(&format!(
            "/control/events/{}/signed",
            event_id(&hosted, "invoice.paid").await.as_str().unwrap()
        ))
        .await
        .is(200);
    let nodes = [hosted.node.url(), other.url(), hosted.node.url(), other.url()];
    futures_util::future::join_all(
        nodes.map(async |node| post_event(node, signed.text("body"), signed.text("signature")).await.is(200)),
    )
    .await;
    assert_eq!(hosted.subjects().await, ["Subscription activated"]);
    assert_eq!(ana.column("/audit-log", "action").await.to_string().matches("billing.active").count(), 1);
}

#[tokio::test]
async fn a_failed_write_is_a_5xx_and_the_event_is_applied_when_it_comes_again() {
    let mut hosted = Hosted::new().await;
    let ana = paid_but_unheard(&mut hosted, "ana").await;
    hosted.database.connect().await.run("ALTER TABLE outbox RENAME TO misplaced").await;
    let outcomes = hosted.control("/deliver", json!({})).await;
    assert!(outcomes.as_array().unwrap().iter().all(|outcome| outcome["status"] == 500), "{outcomes}");
    assert!(!hosted.logged_errors().is_empty());
    assert_eq!(ana.standing().await, "free none");

    hosted.database.connect().await.run("ALTER TABLE misplaced RENAME TO outbox").await;
    hosted.deliver().await;
    assert_eq!(
        (ana.standing().await, hosted.subjects().await),
        ("pro active".into(), vec!["Subscription activated".into()])
    );
}

#[tokio::test]
async fn with_mail_down_the_upgrade_is_stored_and_the_mail_goes_out_later() {
    let mut smtp = Smtp::start().await;
    let mut hosted = Hosted::with(&smtp.settings()).await;
    let ana = hosted.owner("ana").await;
    hosted.step().await;
    smtp.take_one();
    smtp.halt();
    hosted.subscribe(&ana, "pro_monthly").await;
    hosted.step().await;
    assert_eq!(ana.standing().await, "pro active");
    smtp.resume().await;
    hosted.pass(MINUTE).await;
    assert_eq!(smtp.envelopes(), ["ana@example.com: Subscription activated"]);
}

/// For random histories at Stripe: one organization hears every event in order and at once. Another
/// hears random ones along the way, and at the end all of them, shuffled and some twice.
#[tokio::test]
async fn any_order_and_repetition_of_events_ends_in_the_same_state() {
    let steps = [
        ("", json!({ "price": "price_team_monthly" })),
        ("", json!({ "price": "price_pro_monthly" })),
        ("", json!({ "status": "past_due" })),
        ("", json!({ "status": "unpaid" })),
        ("", json!({ "status": "active" })),
        ("/portal", json!({ "action": "cancel" })),
    ];
    let mut hosted = Hosted::new().await;
    let mut endings = std::collections::BTreeSet::new();
    for seed in 0..10 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut history: Vec<_> =
            (0..random.usize(0..4)).map(|_| steps[random.usize(..steps.len())].clone()).collect();
        history.extend((random.u8(..4) == 0).then(|| ("", json!({ "status": "canceled" }))));
        let mut outcomes = Vec::new();
        for is_orderly in [true, false] {
            let earlier = hosted.stripe_events().await.len();
            let owner = paid_but_unheard(&mut hosted, &format!("{seed}-{is_orderly}")).await;
            let ids = async |hosted: &Hosted| {
                hosted.stripe_events().await[earlier..]
                    .iter()
                    .map(|event| event["id"].clone())
                    .collect::<Vec<_>>()
            };
            for (action, body) in &history {
                let request = if is_orderly {
                    json!({})
                } else {
                    json!({ "ids": random.choose_multiple(ids(&hosted).await, seed as usize % 3) })
                };
                hosted.deliver_these(request).await;
                hosted.control_latest("subscriptions", action, body.clone()).await;
            }
            let mut all = ids(&hosted).await;
            all.extend(random.choose_multiple(all.clone(), 3));
            random.shuffle(&mut all);
            hosted.deliver_these(if is_orderly { json!({}) } else { json!({ "ids": all }) }).await;

            let subjects = hosted.subjects().await;
            assert_eq!(
                subjects.iter().collect::<std::collections::BTreeSet<_>>().len(),
                subjects.len(),
                "seed {seed}: {subjects:?}"
            );
            endings.insert(owner.standing().await);
            outcomes.push(owner.read("/billing/subscription").await);
        }
        assert_eq!(outcomes[0], outcomes[1], "seed {seed}: {history:?}");
    }
    assert!(endings.len() >= 4, "the histories are too much alike: {endings:?}");
}
