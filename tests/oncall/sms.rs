//! SMS credit in hosted mode.

use super::*;

/// Ana is on Pro, and wants an SMS at once and nothing else.
async fn paying() -> (Hosted, Client, Target) {
    let twilio = stand_ins::start("sms").await;
    let mut hosted = Hosted::with(
        &[&stand_ins::twilio_settings(&twilio)[..], &[("STRIPE_SMS_PACK_PRICE_ID", "price_sms_pack")]]
            .concat(),
    )
    .await;
    let ana = hosted.verified("ana").await;
    ana.post("/billing/sms/checkout", json!({})).await.exceeds("channels", "pro");
    hosted.subscribe(&ana, "pro_monthly").await;
    let rules = json!([{ "way": "sms", "delay_minutes": 0, "min_severity": "minor" }]);
    ana.patch("/contact", json!({ "phone": "555 0100" })).await.blames("phone");
    ana.patch("/contact", json!({ "phone": "001 555 555 0100", "rules": rules })).await.is(200);
    hosted.mail().await;
    (hosted, ana, twilio)
}

/// Returns where the browser is sent. No event is delivered.
async fn buy(hosted: &Hosted, ana: &Client, outcome: &str) -> String {
    let checkout = ana.post("/billing/sms/checkout", json!({})).await.is(200);
    hosted
        .stripe
        .submit(checkout.text("checkout_url"), &[("outcome", outcome)])
        .await
        .header("location")
        .to_owned()
}

async fn balance(ana: &Client) -> Value {
    ana.read("/billing/sms").await["balance"].clone()
}

#[tokio::test]
async fn a_pack_is_credited_once_however_we_hear_of_it_and_only_when_paid() {
    let (hosted, ana, _twilio) = paying().await;
    let (back, visitor) = (buy(&hosted, &ana, "paid").await, hosted.visitor());
    let (page, ..) = tokio::join!(visitor.html(&back), visitor.html(&back), hosted.deliver());
    hosted.node.engine.tidy().await.unwrap();
    assert!(page.contains("SMS credit added"));
    assert_eq!((balance(&ana).await, ana.standing().await), (json!(100), "pro active".into()));

    buy(&hosted, &ana, "paid").await;
    hosted.node.engine.tidy().await.unwrap();
    assert_eq!(balance(&ana).await, 200);

    assert!(visitor.html(&buy(&hosted, &ana, "unpaid").await).await.contains("on its way"));
    hosted.deliver().await;
    assert_eq!(balance(&ana).await, 200);
    hosted.control_latest("sessions", "/settle", json!({ "paid": true })).await;
    hosted.deliver().await;
    assert_eq!(balance(&ana).await, 300);
}

#[tokio::test]
async fn segments_are_paid_for_when_sent_and_the_admins_are_warned_once() {
    let (mut hosted, ana, twilio) = paying().await;
    buy(&hosted, &ana, "paid").await;
    hosted.deliver().await;
    twilio.status(503);
    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    hosted.step().await;
    assert_eq!((twilio.seen().len(), balance(&ana).await), (1, json!(100)));
    twilio.status(201);
    assert_eq!(
        hosted.mail_after(2).await,
        ["ana: [Major] Trouble"],
        "mail stands in while the SMS is retried"
    );
    assert_eq!(balance(&ana).await, 98);

    for _ in 0..25 {
        ana.create("/incidents", json!({ "title": "東".repeat(200) })).await;
    }
    assert_eq!(hosted.subjects().await.iter().filter(|subject| subject.contains("running low")).count(), 1);
    assert_eq!((twilio.seen().len(), balance(&ana).await), (2 + 19, json!(3)));
}

#[tokio::test]
async fn without_credit_the_page_goes_by_mail() {
    let (mut hosted, ana, twilio) = paying().await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    assert_eq!((hosted.subjects().await, twilio.seen().len()), (vec!["[Major] Trouble".into()], 0));
    assert!(
        ana.timeline(&incident).await.contains(&"No SMS went to ana: there is not enough SMS credit".into())
    );
}

#[tokio::test]
async fn a_page_whose_credit_runs_out_in_the_queue_goes_by_mail_too() {
    let (mut hosted, ana, twilio) = paying().await;
    buy(&hosted, &ana, "paid").await;
    hosted.deliver().await;
    for _ in 0..21 {
        ana.create("/incidents", json!({ "title": "東".repeat(200) })).await;
    }
    hosted.step().await;
    assert_eq!(
        (
            twilio.seen().len(),
            hosted.subjects().await.iter().filter(|subject| subject.starts_with("[Major]")).count()
        ),
        (20, 1)
    );
}
