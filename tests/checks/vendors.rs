//! Checks that ask a third party: a domain's registry, which is a stand-in, and a vendor's status page.

use axum::{Json, http::StatusCode, response::IntoResponse};

use super::{Bench, and};
use crate::harness::*;

async fn registry() -> (Bench, Target) {
    let registry = Target::start().await;
    let base = format!("{}/rdap/", registry.url);
    registry.answer(move |seen| {
        let domain = |status: &str, date: Option<&str>| {
            let events = date.map(|date| json!({ "eventAction": "expiration", "eventDate": date }));
            Json(json!({ "objectClassName": "domain", "status": [status], "events": Vec::from_iter(events) }))
                .into_response()
        };
        match seen.path.trim_start_matches("/rdap/domain/") {
            "/dns.json" => Json(json!({ "services": [[["other", "test"], [base]]] })).into_response(),
            "shop.co.test" => domain("active", Some("2027-01-01T00:00:00.000+02:00")),
            "soon.test" => domain("active", Some("2026-03-20T12:00:00")),
            "gone.test" => domain("active", Some("2026-03-08T12:00:00Z")),
            "held.test" => domain("client hold", Some("2027-01-01T00:00:00Z")),
            "secret.test" => domain("active", None),
            "busy.test" => StatusCode::TOO_MANY_REQUESTS.into_response(),
            _ => StatusCode::NOT_FOUND.into_response(),
        }
    });
    (
        Bench::on(World::with(&[("BELFRY_RDAP_BOOTSTRAP_URL", &format!("{}/dns.json", registry.url))]).await)
            .await,
        registry,
    )
}

#[tokio::test]
async fn a_domain_is_down_only_when_its_registry_says_so() {
    let (mut bench, registry) = registry().await;
    for (host, verdict) in [
        ("https://www.Shop.co.test/about", "up"),
        ("gone.test", "The domain gone.test expired 2 d ago"),
        ("held.test", "The registry has put held.test in the state \"client hold\""),
        ("free.test", "The domain free.test is not registered"),
        ("secret.test", "no data: The registry does not publish when secret.test expires."),
        ("busy.test", "no data: The domain's registry could not be asked. HTTP 429 Too Many Requests."),
        (
            "shop.example",
            "no data: No RDAP server is listed for this ending. If its registry has one, enter its address.",
        ),
    ] {
        assert_eq!(bench.verdict(json!({ "kind": "domain", "host": host })).await, verdict);
    }
    assert_eq!(registry.seen().iter().filter(|seen| seen.path == "/dns.json").count(), 1);
    bench.add(json!({ "kind": "domain", "host": "soon.test" })).await;
    assert_eq!(bench.subjects().await, ["The domain soon.test expires in 10 days"]);
}

#[tokio::test]
async fn a_registry_that_refuses_is_asked_ever_less_often_and_the_monitor_says_why() {
    let (mut bench, registry) = registry().await;
    let monitor = bench.add(json!({ "kind": "domain", "host": "busy.test" })).await;
    bench.world.run_for(5 * MINUTE).await;
    assert_eq!(registry.seen().iter().filter(|seen| seen.path.ends_with("busy.test")).count(), 7);
    let now = bench.ana.reload("/monitors", &monitor).await;
    assert_eq!(now["status"], "pending");
    assert!(now.text("no_data_reason").ends_with("HTTP 429 Too Many Requests"));
    assert!(bench.ana.list("/incidents").await.is_empty());
}

#[tokio::test]
async fn a_vendors_page_is_followed_as_a_whole_or_by_component() {
    let bench = Bench::new().await;
    let vendor = bench.world.owner("vendor").await;
    let (api, _) = (vendor.service("API").await, vendor.service("Mail").await);
    let page = json!({ "kind": "statuspage", "url": format!("{}/p/vendor/api/v2/status.json", vendor.base) });
    let verdict = async |component: &str| bench.verdict(and(&page, json!({ "component": component }))).await;
    assert_eq!(verdict("").await, "up");

    let trouble = json!({ "title": "Errors", "service_ids": [api.id()], "service_status": "partial_outage" });
    let incident = vendor.create("/incidents", trouble).await;
    assert_eq!(verdict("").await, "degraded: The vendor reports: Minor Service Outage");
    vendor.edit("/incidents", &incident, json!({ "service_status": "major_outage" })).await;
    assert_eq!(verdict("").await, "The vendor reports: Partial System Outage");
    assert_eq!(verdict("api").await, "The vendor reports: major outage for API");
    assert_eq!(verdict("Mail").await, "up");
    assert_eq!(
        verdict("Web").await,
        "no data: The vendor's page has no component \"Web\". It has: API, Mail."
    );

    bench.target.status(502);
    let unreadable = bench.verdict(json!({ "kind": "statuspage", "url": bench.target.url })).await;
    assert_eq!(unreadable, "no data: The vendor's status page could not be read. HTTP 502 Bad Gateway.");
}
