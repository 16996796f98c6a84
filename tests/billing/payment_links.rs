//! Stripe Payment Links, whose `client_reference_id` the buyer can edit.

use crate::harness::*;

async fn buy(hosted: &Hosted, price: &str, reference: &str) {
    let pay_page = hosted
        .stripe
        .open(&format!("/buy/{price}?client_reference_id={reference}&prefilled_email=buyer@example.com"))
        .await;
    hosted.stripe.submit(pay_page.header("location"), &[("outcome", "paid")]).await;
}

#[tokio::test]
async fn a_link_starts_a_subscription_that_is_then_managed_like_any_other() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    buy(&hosted, "price_team_yearly", &ana.organization_id()).await;
    hosted.deliver().await;
    assert_eq!(
        (ana.standing().await, hosted.subjects().await),
        ("team active".into(), vec!["Subscription activated".into()])
    );
    ana.post("/billing/portal", json!({})).await.is(200);
    hosted.control_latest("subscriptions", "/portal", json!({ "action": "cancel" })).await;
    hosted.deliver().await;
    assert_eq!(ana.standing().await, "team cancelled");
}

#[tokio::test]
async fn a_link_whose_events_are_lost_is_found_by_the_periodic_sync() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    buy(&hosted, "price_pro_monthly", &ana.organization_id()).await;
    hosted.node.engine.tidy().await.unwrap();
    assert_eq!(ana.standing().await, "pro active");
}

#[tokio::test]
async fn a_link_never_takes_over_a_live_subscription_even_one_that_we_have_not_heard_of() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    hosted.check_out(&ana, "team_monthly", &[("outcome", "paid")]).await;
    hosted.control("/drop", json!({})).await;
    buy(&hosted, "price_pro_monthly", &ana.organization_id()).await;
    hosted.deliver().await;
    hosted.node.engine.tidy().await.unwrap();
    assert_eq!(ana.standing().await, "team active");
    let success = format!("/api/v1/billing/success?session_id={}", hosted.latest("sessions").await.id());
    assert!(hosted.visitor().html(&success).await.contains("did not start a plan"));

    hosted.control_latest("subscriptions", "", json!({ "status": "canceled" })).await;
    hosted.deliver().await;
    assert_eq!(
        (ana.standing().await, hosted.subjects().await),
        ("team active".into(), vec!["Subscription activated".into()])
    );
    ana.post("/billing/portal", json!({})).await.is(200);
    assert_eq!(
        hosted.latest("requests").await["params"]["customer"],
        hosted.at_stripe("customers").await[0]["id"]
    );
}

#[tokio::test]
async fn a_link_for_something_else_or_for_nobody_changes_nothing() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    buy(&hosted, "price_other", &ana.organization_id()).await;
    buy(&hosted, "price_pro_monthly", "ana").await;
    buy(&hosted, "price_pro_monthly", &uuid::Uuid::now_v7().to_string()).await;
    hosted.deliver().await;
    assert_eq!(
        (ana.standing().await, &ana.read("/billing/subscription").await["has_customer"]),
        ("free none".into(), &json!(false))
    );
}

#[tokio::test]
async fn a_link_leaves_nothing_else_that_could_be_billed_beside_it() {
    let mut hosted = Hosted::new().await;
    let statuses = async |hosted: &Hosted, kind| {
        hosted.at_stripe(kind).await.iter().map(|object| object["status"].clone()).collect::<Vec<_>>()
    };
    let ana = hosted.verified("ana").await;
    ana.post("/billing/checkout", json!({ "plan_id": "pro_monthly" })).await.is(200);
    buy(&hosted, "price_pro_monthly", &ana.organization_id()).await;
    hosted.deliver().await;
    assert_eq!(statuses(&hosted, "sessions").await, ["expired", "complete"]);

    hosted.control_latest("customers", "/card", json!({ "works": false })).await;
    hosted.pass(31 * DAY).await;
    hosted.pass(8 * DAY).await;
    buy(&hosted, "price_team_monthly", &ana.organization_id()).await;
    hosted.deliver().await;
    assert_eq!(ana.standing().await, "team active");
    assert_eq!(statuses(&hosted, "subscriptions").await, ["canceled", "active"]);
}

#[tokio::test]
async fn a_link_does_not_replace_a_payment_that_is_on_its_way() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    hosted.check_out(&ana, "team_monthly", &[("outcome", "unpaid")]).await;
    buy(&hosted, "price_pro_monthly", &ana.organization_id()).await;
    hosted.deliver().await;
    assert_eq!(ana.read("/billing/subscription").await["plan_id"], "team_monthly");
}
