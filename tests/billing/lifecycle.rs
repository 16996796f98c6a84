//! Renewing, failing to pay, cancelling and coming back.

use crate::harness::*;

/// From the start on 10 March to the first renewal.
const MONTH: u64 = 31 * DAY;

async fn with_failed_renewal(hosted: &mut Hosted) -> Client {
    let ana = hosted.customer("ana", "pro_monthly").await;
    hosted.control_latest("customers", "/card", json!({ "works": false })).await;
    hosted.pass(MONTH).await;
    assert_eq!(
        (ana.standing().await, hosted.subjects().await),
        ("pro past_due".into(), vec!["Payment failed".into()])
    );
    ana
}

#[tokio::test]
async fn a_renewal_is_announced_three_days_ahead_and_receipted_once_to_owners_and_admins() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    hosted.colleague(&ana, "bo", "admin").await;
    hosted.colleague(&ana, "cy", "member").await;
    for (wait, subject) in [
        (MONTH - 3 * DAY - 1, None),
        (1, Some("Your subscription renews on April 10, 2026")),
        (DAY, None),
        (2 * DAY, Some("Payment received")),
        (DAY, None),
    ] {
        hosted.pass(wait).await;
        let expected: Vec<_> = subject
            .iter()
            .flat_map(|subject| ["ana", "bo"].map(|name| format!("{name}@example.com: {subject}")))
            .collect();
        assert_eq!(hosted.mail().await.iter().map(Letter::envelope).collect::<Vec<_>>(), expected);
    }
    assert_eq!(ana.read("/billing/subscription").await["next_billing_date"], "2026-05-10T12:00:00Z");
}

#[tokio::test]
async fn grace_lasts_seven_days_from_the_first_failure_and_a_later_payment_restores_the_plan() {
    let mut hosted = Hosted::new().await;
    let ana = with_failed_renewal(&mut hosted).await;
    let page = ana.create("/pages", json!({ "title": "Made during grace" })).await;
    // Stripe tries again, and fails again, on the third day and the eighth.
    for (wait, standing, subjects) in [
        (3 * DAY, "pro past_due", &[][..]),
        (2 * DAY, "pro past_due", &["Your grace period is ending"]),
        (2 * DAY - 1, "pro past_due", &[]),
        (1, "free expired", &["Subscription suspended"]),
        (2 * DAY, "free expired", &[]),
    ] {
        hosted.pass(wait).await;
        assert_eq!(ana.standing().await, standing);
        assert_eq!(hosted.subjects().await, subjects);
        assert_eq!(ana.read("/billing/subscription").await["grace_ends_at"], "2026-04-17T12:00:00Z");
    }
    hosted.visitor().open(page.text("url")).await.is(404);

    hosted.control_latest("subscriptions", "/portal", json!({ "action": "pay" })).await;
    hosted.deliver().await;
    assert_eq!(
        (ana.standing().await, hosted.subjects().await),
        ("pro active".into(), vec!["Payment received".into()])
    );
    assert_eq!(ana.read("/billing/subscription").await["grace_ends_at"], Value::Null);
    hosted.visitor().open(page.text("url")).await.is(200);
}

#[tokio::test]
async fn someone_who_lapsed_comes_back_through_checkout_and_is_billed_once() {
    let mut hosted = Hosted::new().await;
    let ana = with_failed_renewal(&mut hosted).await;
    ana.post("/billing/change-plan", json!({ "plan_id": "team_monthly" })).await.fails(409, "payment_due");
    hosted.pass(20 * DAY).await;
    hosted.subscribe(&ana, "team_monthly").await;
    assert_eq!(ana.standing().await, "team active");
    assert_eq!(
        hosted.at_stripe("subscriptions").await.iter().map(|found| found.text("status")).collect::<Vec<_>>(),
        ["canceled", "active"]
    );
    assert_eq!(hosted.subjects().await, ["Subscription suspended", "Subscription activated"]);
}

#[tokio::test]
async fn a_cancelled_plan_stays_until_its_period_ends_and_can_be_reactivated_until_then() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    let cancelled = ana.post("/billing/cancel", json!({ "reason": "Too dear" })).await.is(200);
    assert_eq!(
        (cancelled.text("ends_at"), &cancelled["next_billing_date"]),
        ("2026-04-10T12:00:00Z", &Value::Null)
    );
    assert_eq!(
        (ana.standing().await, hosted.subjects().await),
        ("pro cancelled".into(), vec!["Subscription cancelled".into()])
    );
    assert_eq!(hosted.latest("subscriptions").await["cancellation_details"]["comment"], "Too dear");
    assert_eq!(ana.post("/billing/reactivate", json!({})).await.is(200)["status"], "active");

    ana.post("/billing/cancel", json!({})).await.is(200);
    for (wait, standing) in [(MONTH - 1, "pro cancelled"), (1, "free expired")] {
        hosted.pass_unheard(wait).await;
        hosted.step().await;
        assert_eq!(ana.standing().await, standing);
    }
    hosted.deliver().await;
    assert_eq!(hosted.subjects().await, ["Subscription cancelled"]);
    ana.post("/billing/reactivate", json!({})).await.fails(409, "no_subscription");
}

#[tokio::test]
async fn a_cancellation_in_the_portal_shows_as_ending_and_can_be_reactivated() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    let at_stripe = hosted.control_latest("subscriptions", "/portal", json!({ "action": "cancel" })).await;
    assert_eq!(at_stripe["cancel_at_period_end"], false);
    hosted.deliver().await;
    assert_eq!(
        (ana.standing().await, ana.read("/billing/subscription").await.text("ends_at")),
        ("pro cancelled".into(), "2026-04-10T12:00:00Z")
    );
    assert_eq!(ana.post("/billing/reactivate", json!({})).await.is(200)["ends_at"], Value::Null);
    assert_eq!(hosted.latest("subscriptions").await["cancel_at"], Value::Null);
}

#[tokio::test]
async fn each_of_stripes_statuses_has_its_meaning_and_an_unknown_one_has_none() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    for (change, standing) in [
        (json!({ "status": "trialing" }), "pro active"),
        (json!({ "status": "levitating" }), "pro active"),
        (json!({ "status": "paused" }), "free expired"),
        (json!({ "status": "levitating" }), "free expired"),
        (json!({ "status": "unpaid" }), "pro past_due"),
        (json!({ "status": "active", "price": "price_other" }), "pro active"),
        (json!({ "status": "canceled" }), "free expired"),
    ] {
        hosted.control_latest("subscriptions", "", change.clone()).await;
        hosted.deliver().await;
        assert_eq!(ana.standing().await, standing, "{change}");
    }
}

#[tokio::test]
async fn while_stripe_is_down_errors_are_clear_and_no_plan_changes() {
    let mut hosted = Hosted::new().await;
    let ana = with_failed_renewal(&mut hosted).await;
    hosted.control("/outage", json!({ "mode": "error" })).await;
    for (path, body) in [
        ("checkout", json!({ "plan_id": "team_monthly" })),
        ("cancel", json!({ "immediate": true })),
        ("portal", json!({})),
    ] {
        assert!(
            ana.post(&format!("/billing/{path}"), body)
                .await
                .fails(503, "stripe_unavailable")
                .contains("stays as it is")
        );
    }
    ana.delete(&format!("/organizations/{}", ana.organization_id())).await.fails(503, "stripe_unavailable");
    hosted.pass_unheard(8 * DAY).await;
    hosted.step().await;
    assert_eq!(ana.standing().await, "pro past_due");

    hosted.control("/outage", json!({ "mode": "off" })).await;
    hosted.pass_unheard(2 * MINUTE).await;
    hosted.step().await;
    assert_eq!(ana.standing().await, "free expired");
}

#[tokio::test]
async fn deleting_an_account_ends_its_subscription() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    ana.post("/account/delete", json!({ "password": PASSWORD })).await.is(204);
    assert_eq!(hosted.latest("subscriptions").await["status"], "canceled");
    hosted.deliver().await;
}

#[tokio::test]
async fn an_invoice_that_stays_unpaid_ends_the_plan_even_if_stripe_calls_it_active() {
    let mut hosted = Hosted::new().await;
    let ana = with_failed_renewal(&mut hosted).await;
    for (wait, standing) in [(DAY, "pro past_due"), (20 * DAY, "free expired")] {
        hosted.pass(wait).await;
        hosted.control_latest("subscriptions", "", json!({ "status": "active" })).await;
        hosted.deliver().await;
        assert_eq!(ana.standing().await, standing);
    }
}

#[tokio::test]
async fn cancelling_during_grace_is_confirmed_as_a_cancellation() {
    let mut hosted = Hosted::new().await;
    let ana = with_failed_renewal(&mut hosted).await;
    ana.post("/billing/cancel", json!({ "immediate": true })).await.is(200);
    hosted.pass(8 * DAY).await;
    assert_eq!(hosted.subjects().await, ["Subscription cancelled"]);
}
