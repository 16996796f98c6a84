//! Settings that could never work are refused at their field, and nothing is stored.

use super::{Bench, and, assertion};
use crate::harness::*;

#[tokio::test]
async fn bad_settings_are_refused_at_their_field() {
    let bench = Bench::new().await;
    let http = |more| and(&json!({ "url": bench.target.url }), more);
    let asserting = |parts| (http(json!({ "assertions": [assertion(parts)] })), "assertions");
    for (fields, field) in [
        (http(json!({ "accepted_statuses": ["299-200"] })), "accepted_statuses"),
        (http(json!({ "accepted_statuses": ["2xx"], "expected_status": 200 })), "accepted_statuses"),
        (http(json!({ "port": 80 })), "port"),
        (http(json!({ "ip_version": "ipv6" })), "ip_version"),
        (http(json!({ "username": "a", "bearer_token": "b" })), "bearer_token"),
        (http(json!({ "bearer_token": "a\nb" })), "bearer_token"),
        (http(json!({ "username": "a", "headers": { "authorization": "x" } })), "username"),
        (http(json!({ "ca_certificate": "not one" })), "ca_certificate"),
        (http(json!({ "client_key": "alone" })), "client_certificate"),
        (http(json!({ "degraded_after_ms": 0 })), "degraded_after_ms"),
        (http(json!({ "locations": ["server"], "quorum": 2 })), "quorum"),
        (http(json!({ "method": "HEAD", "assertions": [assertion("json|a|exists|")] })), "assertions"),
        asserting("body||matches|(a"),
        asserting(r"body||matches|(?i)[\s\S][\s\S][\s\S][\s\S][\s\S][\s\S][\s\S][\s\S][\s\S]"),
        asserting("body||contains|"),
        asserting("body||less_than|1"),
        asserting("json|$..a|exists|"),
        asserting("json|$.a[*]|exists|"),
        asserting("json|$.a|less_than|few"),
        asserting("header|a b|exists|"),
        asserting("response_time||equals|1"),
        (json!({ "kind": "tcp", "host": "localhost" }), "port"),
        (json!({ "kind": "tcp", "host": "localhost:1", "send": r"C:\dir" }), "send"),
        (json!({ "kind": "tcp", "host": "localhost:1", "keyword": "a" }), "keyword"),
        (json!({ "kind": "ping" }), "host"),
        (json!({ "kind": "dns", "host": "127.0.0.1" }), "host"),
        (json!({ "kind": "websocket", "url": "ftp://localhost" }), "url"),
        (json!({ "kind": "domain", "host": "localhost" }), "host"),
        (json!({ "kind": "domain", "host": "shop.test", "interval_seconds": 60 }), "interval_seconds"),
        (json!({ "kind": "heartbeat", "cron": "0 4 * *" }), "cron"),
        (json!({ "kind": "heartbeat", "cron": "0 4 31 2 *" }), "cron"),
        (json!({ "kind": "heartbeat", "time_zone": "Mars" }), "time_zone"),
        (json!({ "kind": "heartbeat", "grace_seconds": -1 }), "grace_seconds"),
    ] {
        bench
            .ana
            .post("/monitors", and(&fields, json!({ "service_id": bench.service.id() })))
            .await
            .blames(field);
    }
    assert!(bench.ana.list("/monitors").await.is_empty());
    let monitor = bench.add(json!({})).await;
    bench.ana.patch(&format!("/monitors/{}", monitor.id()), json!({ "kind": "tcp" })).await.blames("kind");
}

#[tokio::test]
async fn an_expected_status_and_ranges_take_each_others_place() {
    let bench = Bench::new().await;
    let monitor = bench.add(json!({ "expected_status": 200 })).await;
    let ranged = bench.ana.edit("/monitors", &monitor, json!({ "accepted_statuses": ["3xx"] })).await;
    assert_eq!(ranged["expected_status"], Value::Null);
    let exact = bench.ana.edit("/monitors", &monitor, json!({ "expected_status": 204 })).await;
    assert_eq!(exact["accepted_statuses"], json!([]));
}
