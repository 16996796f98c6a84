//! No damaged file may make an importer panic.

use super::{Source, convert};
use crate::{fuzz, manifest::variables::Variables};

fn import(source: Source, example: &str) {
    let variables = Variables::from([("HOOK".to_owned(), "https://chat.test/a".to_owned())]);
    let read = |text: &str| convert(source, &[(String::new(), text.into())], &variables);
    assert!(!read(example).unwrap().document["services"][0].is_null());
    fuzz::text(&[example], |text| drop(read(text)));
}

#[test]
fn fuzz_gatus() {
    let example = r#"
alerting: {slack: {webhook-url: "${HOOK}", default-alert: {failure-threshold: 2}}}
maintenance: {start: "23:00", duration: 1h, timezone: Europe/Rome, every: [Monday]}
external-endpoints: [{name: job, heartbeat: {interval: 30m}}]
endpoints:
  - name: shop
    group: core
    url: https://shop.test/health
    interval: 1m30s
    headers: {Accept: $$x}
    client: {timeout: 10s, ignore-redirect: true}
    alerts: [{type: slack}]
    conditions: ["[STATUS] == any(200, 429)", "400 > [STATUS]", "len([BODY].a[0].b) < 3", "[BODY] == pat(*ok*)",
                 "has([BODY].x) == false", "[RESPONSE_TIME] <= 300", "[CERTIFICATE_EXPIRATION] > 48h"]
  - {name: dns, url: "192.0.2.1:53", dns: {query-name: a.test, query-type: A}, conditions: ["[DNS_RCODE] == NOERROR"]}
  - {name: db, url: "tcp://db.test:5432", conditions: ["[CONNECTED] == true", "[DOMAIN_EXPIRATION] >= 720h"]}
"#;
    import(Source::Gatus, example);
}

#[test]
fn fuzz_kuma() {
    let example = r#"{"version": "1.23", "notificationList": [
        {"id": 1, "name": "chat", "config": "{\"type\":\"slack\",\"slackwebhookURL\":\"https://chat.test/a\"}"}],
      "monitorList": [{"id": 1, "name": "core", "type": "group", "parent": 3},
        {"id": 2, "name": "shop", "type": "json-query", "parent": 1, "url": "https://shop.test", "interval": 60, "timeout": 0,
         "maxretries": 2, "maxredirects": 10, "accepted_statuscodes": ["200-299", "404"], "jsonPath": "a.b[0]",
         "expectedValue": "ok", "headers": "{\"A\":\"b\"}", "notificationIDList": {"1": true}},
        {"id": 3, "name": "db", "type": "port", "hostname": "db.test", "port": 5432, "interval": 20, "retryInterval": 20},
        {"id": 4, "name": "job", "type": "push", "interval": 3600, "maxretries": 1, "retryInterval": 60}]}"#;
    import(Source::Kuma, example);
}

#[test]
fn fuzz_statuspage() {
    let example = r#"{"page": {"name": "Acme", "time_zone": "Etc/UTC"},
      "components": [{"id": "g", "name": "Core", "group": true, "position": 1, "components": ["a"]},
        {"id": "a", "name": "API", "group_id": "g", "position": 2, "status": "operational"}],
      "incidents": [{"id": "i", "name": "Down", "impact": "major", "status": "resolved", "started_at": "2026-03-01T09:00:00Z",
        "resolved_at": "2026-03-01T10:00:00Z", "incident_updates": [{"status": "resolved", "body": "Over",
        "created_at": "2026-03-01T10:00:00Z", "affected_components": [{"code": "a", "new_status": "major_outage"}]}]}],
      "scheduled_maintenances": [{"id": "m", "name": "Move", "status": "scheduled", "components": [{"id": "a"}],
        "scheduled_for": "2026-04-01T09:00:00Z", "scheduled_until": "2026-04-01T10:00:00Z", "incident_updates": []}]}"#;
    import(Source::Statuspage, example);
}

#[test]
fn fuzz_manifest() {
    let example = "
version: 1
channels: [{name: Chat, kind: slack, url: '${HOOK}'}]
escalation_policies: [{name: Usual, steps: [{channels: [Chat]}]}]
services:
  - slug: api
    name: API $$
    escalation_policy: Usual
    monitors: [{name: Health, url: api.test, interval_seconds: 90s, is_active: true, headers: {A: b}}]
";
    import(Source::Belfry, example);
}
