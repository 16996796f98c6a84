//! Starting a subscription and changing its plan.

use futures_util::future::join_all;

use crate::harness::*;

const PAID: &[(&str, &str)] = &[("outcome", "paid")];

#[tokio::test]
async fn paying_lifts_a_limit_and_the_app_hears_of_it() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    assert_eq!(ana.standing().await, "free none");
    ana.post("/pages", json!({ "title": "Second" })).await.exceeds("pages", "pro");
    ana.post("/billing/checkout", json!({ "plan_id": "price_team_monthly" })).await.blames("plan_id");
    ana.post("/billing/portal", json!({})).await.fails(409, "no_subscription");
    let mut events = ana.events(None).await;

    hosted.subscribe(&ana, "pro_monthly").await;
    let standing = events.through("billing.changed").await.pop().unwrap().data;
    assert_eq!(
        (standing.text("plan"), standing.text("status"), standing.text("next_billing_date")),
        ("pro", "active", "2026-04-10T12:00:00Z")
    );
    ana.create("/pages", json!({ "title": "Second" })).await;
    let mail = hosted.mail().await;
    assert_eq!(
        mail.iter().map(Letter::envelope).collect::<Vec<_>>(),
        ["ana@example.com: Subscription activated"]
    );
    assert!(mail[0].text.contains("Paid: $9\nNext payment: April 10, 2026"));
    hosted.stripe.open(ana.post("/billing/portal", json!({})).await.is(200).text("portal_url")).await.is(200);
}

#[tokio::test]
async fn without_any_webhook_the_return_from_checkout_or_the_review_sets_the_plan() {
    let mut hosted = Hosted::new().await;
    let (ana, bo, visitor) = (hosted.verified("ana").await, hosted.verified("bo").await, hosted.visitor());
    let success = hosted.check_out(&ana, "pro_monthly", PAID).await;
    hosted.check_out(&bo, "team_monthly", PAID).await;
    assert!(visitor.html(&success).await.contains("Subscription activated"));
    assert_eq!([ana.standing().await, bo.standing().await], ["pro active", "free none"]);
    hosted.pass_unheard(2 * MINUTE).await;
    hosted.step().await;
    assert_eq!(bo.standing().await, "team active");

    assert!(
        visitor.html("/api/v1/billing/success?session_id=../customers").await.contains("No payment found")
    );
    assert!(
        visitor
            .html(hosted.latest("sessions").await.text("cancel_url"))
            .await
            .contains("Nothing was charged")
    );
}

#[tokio::test]
async fn checkout_opened_three_times_at_once_makes_one_customer_and_leaves_one_page_open() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    join_all(
        (0..3)
            .map(async |_| ana.post("/billing/checkout", json!({ "plan_id": "pro_monthly" })).await.is(200)),
    )
    .await;
    assert_eq!(hosted.at_stripe("customers").await.len(), 1);
    assert_eq!(
        hosted.at_stripe("sessions").await.iter().map(|session| session.text("status")).collect::<Vec<_>>(),
        ["expired", "expired", "open"]
    );

    // Paid, but we have not heard yet.
    hosted.control_latest("sessions", "/complete", json!({})).await;
    ana.post("/billing/checkout", json!({ "plan_id": "team_monthly" }))
        .await
        .fails(409, "subscription_exists");
}

#[tokio::test]
async fn a_lost_reply_from_stripe_makes_no_second_customer() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    hosted.control("/outage", json!({ "mode": "lose_reply", "count": 1 })).await;
    ana.post("/billing/checkout", json!({ "plan_id": "pro_monthly" })).await.fails(503, "stripe_unavailable");
    hosted.subscribe(&ana, "pro_monthly").await;
    assert_eq!((hosted.at_stripe("customers").await.len(), ana.standing().await), (1, "pro active".into()));
}

#[tokio::test]
async fn a_pro_customer_who_picks_team_has_one_subscription_changed_in_place_with_proration() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    hosted.pass(31 * DAY / 2).await;
    hosted.control_latest("customers", "/card", json!({ "works": false })).await;
    ana.post("/billing/change-plan", json!({ "plan_id": "team_monthly" })).await.fails(402, "payment_failed");
    assert_eq!(ana.standing().await, "pro active");

    hosted.control_latest("customers", "/card", json!({ "works": true })).await;
    assert_eq!(
        ana.post("/billing/change-plan", json!({ "plan_id": "team_monthly" })).await.is(200)["plan"],
        "team"
    );
    let subscriptions = hosted.at_stripe("subscriptions").await;
    assert_eq!((subscriptions.len(), subscriptions[0]["items"]["data"].as_array().unwrap().len()), (1, 1));
    assert_eq!(hosted.latest("invoices").await["amount_paid"], (2900 - 900) / 2);
    assert_eq!(hosted.subjects().await, ["Payment received"]);
    let yearly = ana.post("/billing/change-plan", json!({ "plan_id": "pro_yearly" })).await.is(200);
    assert_eq!((yearly.text("plan"), yearly.text("next_billing_date")), ("pro", "2027-03-26T00:00:00Z"));
}

#[tokio::test]
async fn the_plan_follows_the_price_id_whatever_was_paid() {
    let mut hosted = Hosted::new().await;
    for (name, plan_id, coupon, standing) in [
        ("ana", "team_monthly", "69", "team active"),
        ("bo", "pro_yearly", "0", "pro active"),
        ("cy", "team_yearly", "100", "team active"),
    ] {
        let owner = hosted.verified(name).await;
        hosted.check_out(&owner, plan_id, &[("outcome", "paid"), ("coupon_percent", coupon)]).await;
        hosted.deliver().await;
        assert_eq!(owner.standing().await, standing);
    }
    hosted
        .database
        .connect()
        .await
        .run("UPDATE users SET is_operator = true WHERE display_name = 'ana'")
        .await;
    let operator = hosted.visitor().signed_in(hosted.visitor().log_in("ana", PASSWORD).await.is(200));
    operator.post("/billing/cancel", json!({ "reason": "Testing" })).await.is(200);
    let report = operator.read("/admin/subscriptions").await;
    assert_eq!(
        (&report["mrr_cents"], &report["counts"]),
        (&json!(9000 / 12 + 29_000 / 12), &json!({ "active": 2, "cancelled": 1 }))
    );
    assert_eq!(
        (report["items"][2].text("organization_slug"), report["items"][2].text("cancel_reason")),
        ("ana", "Testing")
    );
}

#[tokio::test]
async fn a_bank_payment_is_pending_until_it_arrives_whatever_stripe_calls_the_subscription() {
    let mut hosted = Hosted::new().await;
    for (name, stays_active, paid) in
        [("ana", false, true), ("bo", true, true), ("cy", true, false), ("di", false, false)]
    {
        let owner = hosted.verified(name).await;
        let checkout = async || owner.post("/billing/checkout", json!({ "plan_id": "pro_monthly" })).await;
        checkout().await.is(200);
        let session = hosted
            .control_latest(
                "sessions",
                "/complete",
                json!({ "outcome": "unpaid", "stays_active": stays_active }),
            )
            .await;
        hosted.pass(3 * DAY).await;
        assert_eq!(
            (owner.standing().await, &owner.read("/billing/subscription").await["payment_pending"]),
            ("free none".into(), &json!(true))
        );
        assert!(
            hosted
                .visitor()
                .html(&format!("/api/v1/billing/success?session_id={}", session.id()))
                .await
                .contains("on its way")
        );
        checkout().await.fails(409, "payment_pending");

        hosted.control_latest("sessions", "/settle", json!({ "paid": paid })).await;
        hosted.deliver().await;
        assert_eq!(owner.standing().await, if paid { "pro active" } else { "free none" }, "{name}");
        assert_eq!(hosted.subjects().await.len(), usize::from(paid));
        assert_eq!(checkout().await.status, if paid { 409 } else { 200 });
    }
}
