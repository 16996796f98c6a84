//! Stripe's own published example objects, read by the real client. `.ci/run` runs this when it has them.

use super::webhooks::{post_event, sign};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Stripe's example objects in the folder that STRIPE_SAMPLES names"]
async fn stripes_example_objects_are_understood() {
    let folder = std::path::PathBuf::from(std::env::var("STRIPE_SAMPLES").unwrap());
    let sample = move |name: &str| {
        serde_json::from_slice::<Value>(&std::fs::read(folder.join(format!("{name}.json"))).unwrap()).unwrap()
    };
    let (stripe, serve) = (Target::start().await, sample.clone());
    stripe.answer(move |seen| {
        let list = |data: Vec<Value>| json!({ "object": "list", "data": data, "has_more": false, "url": "" });
        axum::Json(match seen.path.split('?').next().unwrap() {
            "/v1/customers" => serve("customer"),
            "/v1/checkout/sessions" => serve("checkout.session"),
            "/v1/billing_portal/sessions" => serve("billing_portal.session"),
            "/v1/invoices" => list(vec![serve("invoice")]),
            _ => {
                let mut subscription = serve("subscription");
                subscription["items"]["data"][0]["price"] = serve("price");
                list(vec![subscription])
            }
        })
    });
    let price = sample("price");
    let world = World::with(
        &[&Hosted::settings(&stripe.url)[..], &[("STRIPE_TEAM_MONTHLY_PRICE_ID", price.id())]].concat(),
    )
    .await;
    let ana = world.owner("ana").await;

    let checkout = ana.post("/billing/checkout", json!({ "plan_id": "team_monthly" })).await.is(200);
    assert_eq!(checkout["checkout_url"], sample("checkout.session")["url"]);
    let mut about_us = sample("event");
    (about_us["type"], about_us["data"]["object"]) = (json!("invoice.paid"), sample("invoice"));
    about_us["data"]["object"]["customer"] = sample("customer")["id"].clone();
    for event in [sample("event"), about_us].map(|event| event.to_string()) {
        post_event(world.node.url(), &event, &sign(&event, WEBHOOK_SECRET, time(START).seconds()))
            .await
            .is(200);
    }
    assert_eq!(ana.read("/billing/subscription").await["plan_id"], "team_monthly");
    assert!(stripe.seen().iter().any(|seen| seen.path.starts_with("/v1/invoices")));
    assert_eq!(
        ana.post("/billing/portal", json!({})).await.is(200)["portal_url"],
        sample("billing_portal.session")["url"]
    );
}
