//! Other systems' alerts.

use std::process::{Child, Command, Stdio};

use super::*;

pub async fn send(url: &str, body: Value) -> Reply {
    Reply::of(Client::new(String::new()).request(reqwest::Method::POST, url).json(&body)).await
}

async fn source(kind: &str) -> (World, Client, Value) {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let integration = ana.create("/integrations", json!({ "name": "Metrics", "kind": kind })).await;
    (world, ana, integration)
}

async fn open(ana: &Client) -> Value {
    ana.column("/incidents?state=open", "title").await
}

#[tokio::test]
async fn each_alert_of_a_group_counts_by_itself_and_repeats_change_nothing() {
    let (world, ana, integration) = source("grafana").await;
    let alert = |name, status| json!({ "status": status, "fingerprint": name, "labels": { "alertname": name, "severity": "warning" } });
    for _ in 0..2 {
        send(
            integration.text("url"),
            json!({ "status": "firing", "alerts": [alert("Disk", "firing"), alert("Load", "firing")] }),
        )
        .await
        .is(202);
    }
    send(
        integration.text("url"),
        json!({ "status": "firing", "alerts": [alert("Disk", "resolved"), alert("Load", "firing")] }),
    )
    .await
    .is(202);
    assert_eq!(
        (open(&ana).await, ana.column("/incidents", "severity").await),
        (json!(["Load"]), json!(["minor", "minor"]))
    );
    assert!(!world.visitor().html("/p/ana").await.contains("Load"));

    for (state, titles) in [("alerting", json!(["Old rule", "Load"])), ("ok", json!(["Load"]))] {
        send(integration.text("url"), json!({ "ruleId": 7, "ruleName": "Old rule", "state": state }))
            .await
            .is(202);
        assert_eq!(open(&ana).await, titles);
    }
}

#[tokio::test]
async fn a_pagerduty_sender_changes_only_its_url_or_its_key() {
    let (world, ana, integration) = source("pagerduty").await;
    let event = |key: &str, action, dedup_key: &Value| json!({ "routing_key": key, "event_action": action, "dedup_key": dedup_key, "payload": { "summary": "Nul\0here", "source": "db", "severity": "critical" } });
    let accepted =
        send(integration.text("url"), event("their-old-key", "trigger", &Value::Null)).await.is(202);
    assert_eq!((accepted.text("status"), open(&ana).await), ("success", json!(["Nul here"])));
    let enqueue = format!("{}/v2/enqueue", world.node.url());
    send(&enqueue, event("unknown", "resolve", &accepted["dedup_key"])).await.is(404);
    send(&enqueue, event(integration.text("key"), "acknowledge", &accepted["dedup_key"])).await.is(202);
    assert_eq!(ana.column("/incidents", "acknowledged_by").await, json!(["Metrics"]));
    send(&enqueue, event(integration.text("key"), "resolve", &Value::Null)).await.is(400);
    send(&enqueue, event(integration.text("key"), "resolve", &accepted["dedup_key"])).await.is(202);
    assert_eq!(open(&ana).await, json!([]));
}

#[tokio::test]
async fn plain_json_is_deduplicated_under_a_crowd_and_a_refusal_shows_in_the_console() {
    let (_world, ana, integration) = source("json").await;
    let url = integration.text("url");
    futures_util::future::join_all((0..8).map(|_| send(url, json!({ "title": "Backup failed", "key": 7 }))))
        .await;
    send(url, json!({ "title": "Backup failed", "key": "7", "severity": "CRITICAL" })).await.is(202);
    assert_eq!(ana.column("/incidents", "severity").await, json!(["critical"]));
    send(url, json!({ "key": "7", "status": "sideways" })).await.is(400);
    assert!(ana.reload("/integrations", &integration).await.text("last_error").starts_with("status:"));

    let replaced = ana.act("/integrations", &integration, "replace-key", json!({})).await.is(200);
    send(url, json!({ "key": "7", "status": "resolved" })).await.is(404);
    send(replaced.text("url"), json!({ "key": "7", "status": "resolved" })).await.is(202);
    assert_eq!(open(&ana).await, json!([]));
    assert!(!ana.read("/integrations").await.to_string().contains(replaced.text("key")));
}

struct Alertmanager(Child);

impl Drop for Alertmanager {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

#[tokio::test]
async fn a_real_alertmanager_opens_and_resolves_through_both_of_its_receivers() {
    let (world, ana, webhook) = source("alertmanager").await;
    let pagerduty = ana.create("/integrations", json!({ "name": "Pager", "kind": "pagerduty" })).await;
    let receiver = json!({
        "name": "belfry",
        "webhook_configs": [{ "url": webhook["url"] }],
        "pagerduty_configs": [{ "url": pagerduty["url"], "routing_key": "left-as-it-was" }],
    });
    let config = json!({ "route": { "receiver": "belfry", "group_wait": "0s", "group_interval": "1s" }, "receivers": [receiver] });
    let (file, address) = (world.folder().join("alertmanager.yml"), spare_address());
    std::fs::write(&file, config.to_string()).unwrap();
    let mut command = Command::new("prometheus-alertmanager");
    command.arg("--config.file").arg(file).arg("--storage.path").arg(world.folder().join("alertmanager"));
    command
        .args([&format!("--web.listen-address={address}"), "--cluster.listen-address="])
        .env_clear()
        .env("PATH", "/usr/bin:/usr/local/bin");
    let _running =
        Alertmanager(command.stderr(Stdio::null()).spawn().expect("scripts/test installs Alertmanager"));
    eventually("Alertmanager", async || tokio::net::TcpStream::connect(address).await.ok()).await;

    let mut alert = json!({ "labels": { "alertname": "DiskFull", "severity": "critical" }, "annotations": { "summary": "DiskFull on db1" }, "startsAt": "2020-01-01T00:00:00Z" });
    let api = format!("http://{address}/api/v2/alerts");
    send(&api, json!([alert])).await.is(200);
    let count_is =
        async |count| Some(ana.list("/incidents?state=open").await).filter(|open| open.len() == count);
    for incident in eventually("both incidents", async || count_is(2).await).await {
        assert!(
            incident.text("title").contains("DiskFull")
                && incident["is_public"] == false
                && incident["source"] == "alert",
            "{incident}"
        );
    }
    alert["endsAt"] = json!(serde_json::to_value(belfry::embed::Clock::system().now()).unwrap());
    send(&api, json!([alert])).await.is(200);
    eventually("both to be resolved", async || count_is(0).await).await;
    assert_eq!(ana.list("/incidents").await.len(), 2);
}

#[tokio::test]
async fn more_alerts_than_can_be_taken_still_wake_someone() {
    let (mut world, ana, integration) = source("alertmanager").await;
    send(integration.text("url"), json!({ "alerts": [], "padding": "x".repeat(1 << 20) })).await.is(202);
    assert_eq!(world.mail_after(0).await, ["ana: [Critical] Too many alerts from Metrics"]);
    let alerts: Vec<_> = (0..210).map(|number| json!({ "fingerprint": number })).collect();
    send(integration.text("url"), json!({ "alerts": alerts })).await.is(202);
    assert_eq!(ana.list("/incidents?limit=500").await.len(), 200);
    for count in [100, 99] {
        assert_eq!(world.mail_after(MINUTE).await, [format!("ana: [Major] {count} more incidents")]);
    }
}
