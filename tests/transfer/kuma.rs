//! Uptime Kuma's monitors keep their meaning, and its database brings pages and history.

use axum::{http::StatusCode, response::IntoResponse};

use super::{Shell, changes, named, notes, verdict};
use crate::{
    checks::{and, authority::Identity, names::dnsmasq, script},
    harness::*,
};

#[tokio::test]
async fn each_kind_of_monitor_passes_and_fails_as_kuma_documents() {
    let (world, target, dns) = (World::new().await, Target::start().await, spare_address());
    let (ana, _dns) =
        (world.owner("ana").await, dnsmasq(dns, "--local=/test/ --mx-host=shop.test,mail.test,1").await);
    target.answer(|seen| match seen.path.as_str() {
        "/moved" => axum::response::Redirect::temporary("/503").into_response(),
        "/503" => StatusCode::SERVICE_UNAVAILABLE.into_response(),
        "/private" if seen.header("authorization") != "Basic YTpi" => {
            StatusCode::UNAUTHORIZED.into_response()
        }
        _ => r#"{"checks": {"db": "ok", "lag": 3}}"#.into_response(),
    });
    let at = |path: &str, more| and(&json!({ "type": "http", "url": format!("{}{path}", target.url) }), more);
    let endpoint = |kind, address: std::net::SocketAddr| json!({ "type": kind, "url": "https://", "hostname": "127.0.0.1", "port": address.port() });
    let query = |path, operator, value| {
        at(
            "/",
            json!({ "type": "json-query", "jsonPath": path, "jsonPathOperator": operator, "expectedValue": value }),
        )
    };
    let lookup = |host| {
        and(
            &endpoint("dns", dns),
            json!({ "hostname": host, "dns_resolve_type": "MX", "dns_resolve_server": "127.0.0.1" }),
        )
    };
    let secure = format!("https://{}", Identity::self_signed("127.0.0.1", 999).serve().await);
    let redirects = json!({ "accepted_statuscodes": ["200-299", "300-399"] });
    let pairs = [
        (at("/", json!({})), at("/503", json!({}))),
        (
            at("/503", json!({ "accepted_statuscodes": ["500-599"] })),
            at("/", json!({ "accepted_statuscodes": ["201"] })),
        ),
        (at("/moved", and(&redirects, json!({ "maxredirects": 0 }))), at("/moved", redirects)),
        (
            at("/private", json!({ "authMethod": "basic", "basic_auth_user": "a", "basic_auth_pass": "b" })),
            at("/private", json!({})),
        ),
        (
            at("/private", json!({ "headers": r#"{"Authorization": "Basic YTpi"}"# })),
            at("/private", json!({ "authMethod": null, "basic_auth_user": "a", "basic_auth_pass": "b" })),
        ),
        (json!({ "url": secure, "ignoreTls": true }), json!({ "url": secure })),
        (
            at("/", json!({ "type": "keyword", "keyword": "ok" })),
            at("/", json!({ "type": "keyword", "keyword": "OK" })),
        ),
        (
            at("/", json!({ "type": "keyword", "keyword": "error", "invertKeyword": true })),
            at("/", json!({ "type": "keyword", "keyword": "ok", "invertKeyword": true })),
        ),
        (query("checks.db", "==", "ok"), query("checks.db", "==", "slow")),
        (query("$.checks.lag", "<=", "3"), query("checks.lag", "<", "3")),
        (endpoint("port", script(&[]).await), endpoint("port", spare_address())),
        (
            endpoint("smtp", script(&[("", "220 hi\r\n")]).await),
            endpoint("smtp", script(&[("", "554 no\r\n")]).await),
        ),
        (lookup("shop.test"), lookup("gone.test")),
    ];
    let named_pair = |(index, (up, down)): (usize, &(Value, Value))| {
        [
            and(up, json!({ "name": format!("up {index}") })),
            and(down, json!({ "name": format!("down {index}") })),
        ]
    };
    let monitors = Vec::from_iter(pairs.iter().enumerate().flat_map(named_pair));
    ana.post("/imports", json!({ "source": "kuma", "text": json!({ "monitorList": monitors }).to_string() }))
        .await
        .is(200);
    for monitor in monitors {
        assert!(monitor.text("name").starts_with(&verdict(&ana, monitor.text("name")).await), "{monitor}");
    }
}

const DATABASE: &str = r#"
CREATE TABLE monitor (id INTEGER, name TEXT, type TEXT, active BOOLEAN, url TEXT, interval INTEGER, timeout DOUBLE, maxretries INTEGER,
    retry_interval INTEGER, upside_down BOOLEAN, parent INTEGER, json_path TEXT);
INSERT INTO monitor VALUES (1, 'Web', 'http', 1, 'http://localhost:1', 300, 0, 2, 60, 0, NULL, NULL),
    (2, 'Backup', 'push', 1, 'https://', 3600, 0, 2, 60, 0, 3, NULL), (3, 'Jobs', 'group', 1, 'https://', 60, 0, 0, 60, 0, NULL, NULL),
    (4, 'Closed', 'http', 1, 'http://localhost:1', 60, 0, 0, 60, 1, NULL, NULL), (5, 'Box', 'docker', 1, 'https://', 60, 0, 0, 60, 0, NULL, NULL),
    (6, 'Sum', 'json-query', 1, 'http://localhost:1', 60, 0, 0, 60, 0, NULL, '$sum(a)');
CREATE TABLE notification (id INTEGER, name TEXT, active BOOLEAN, config TEXT);
INSERT INTO notification VALUES (1, 'Chat', 1, '{"type": "discord", "discordWebhookUrl": "http://127.0.0.1:1/s3cret"}'), (2, 'Push', 1, '{"type": "gotify"}');
CREATE TABLE monitor_notification (monitor_id INTEGER, notification_id INTEGER);
INSERT INTO monitor_notification VALUES (1, 1), (1, 2);
CREATE TABLE status_page (id INTEGER, slug TEXT, title TEXT, published BOOLEAN, custom_css TEXT);
INSERT INTO status_page VALUES (1, 'main', 'Main', 1, 'h1 { color: red }');
CREATE TABLE `group` (id INTEGER, name TEXT, weight INTEGER, status_page_id INTEGER);
INSERT INTO `group` VALUES (1, 'Sites', 1, 1);
CREATE TABLE monitor_group (id INTEGER, monitor_id INTEGER, group_id INTEGER, weight INTEGER);
INSERT INTO monitor_group VALUES (1, 1, 1, 1);
CREATE TABLE heartbeat (monitor_id INTEGER, important BOOLEAN, status SMALLINT, time DATETIME);
INSERT INTO heartbeat VALUES (1, 1, 1, '2026-03-01 00:00:00.000'), (1, 1, 0, '2026-03-02 10:00:00.000'), (1, 1, 1, '2026-03-02 10:14:24.000'),
    (1, 0, 1, '2026-03-03 00:00:00.000');
CREATE TABLE incident (id INTEGER, title TEXT, content TEXT, style TEXT, created_date DATETIME, last_updated_date DATETIME, pin BOOLEAN, status_page_id INTEGER);
INSERT INTO incident VALUES (1, 'Slow', 'We are on it.', 'danger', '2026-03-02 10:00:00', '2026-03-02 11:00:00', 0, 1);
CREATE TABLE maintenance (id INTEGER, title TEXT, active BOOLEAN, strategy TEXT, start_time TIME, end_time TIME, weekdays TEXT, timezone TEXT);
INSERT INTO maintenance VALUES (1, 'Nightly', 1, 'recurring-weekday', '23:00', '01:00', '[0]', 'Asia/Tokyo'), (2, 'Odd', 1, 'cron', NULL, NULL, NULL, NULL);
CREATE TABLE monitor_maintenance (monitor_id INTEGER, maintenance_id INTEGER);
INSERT INTO monitor_maintenance VALUES (3, 1), (1, 2);
"#;

#[tokio::test]
async fn a_database_in_use_brings_pages_channels_maintenance_and_uptime() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let shell = Shell::of(&ana).await;
    let mut kuma =
        Database { url: format!("sqlite:{}?mode=rwc", shell.folder.path().join("kuma.db").display()) }
            .connect()
            .await;
    kuma.run(&format!("PRAGMA journal_mode = WAL; {DATABASE}")).await;
    let applied = shell.run("import kuma kuma.db --start --json").await.json();
    for (item, words) in [
        ("Web", "timeout in seconds is 60, not 240"),
        ("Backup", "new address"),
        ("Jobs", "group name"),
        ("Closed", "left_out: It is upside down"),
        ("Box", "left_out: Belfry has no docker check"),
        ("Sum", "left_out: Its query `$sum(a)`"),
        ("Push", "left_out: Belfry has no gotify channel"),
        ("Main", "without its custom CSS"),
        ("Odd", "left_out"),
    ] {
        assert!(notes(&applied, item).contains(words), "{item} in {applied}");
    }
    let (web, backup) = (named(&ana, "/services", "Web").await, named(&ana, "/services", "Backup").await);
    assert_eq!(
        json!([web["group_name"], web["is_visible"], backup["group_name"], backup["is_visible"]]),
        json!(["Sites", true, "Jobs", false])
    );
    assert_eq!(web["escalation_policy_id"], named(&ana, "/escalation-policies", "Notify Chat").await["id"]);
    assert_eq!(named(&ana, "/monitors", "Web").await["failure_threshold"], 3);
    assert_eq!(named(&ana, "/monitors", "Backup").await["ping_due_at"], "2026-03-10T13:02:00Z");
    let uptime = ana.read(&format!("/services/{}/uptime?from=2026-03-01&to=2026-03-03", web.id())).await;
    assert_eq!(
        Vec::from_iter(uptime["days"].as_array().unwrap().iter().map(|day| day["uptime_percent"].as_f64())),
        [Some(100.0), Some(99.0), None]
    );
    let (incident, window) =
        (ana.list("/incidents").await.remove(0), ana.list("/maintenances").await.remove(0));
    assert_eq!(
        [incident.text("severity"), incident.text("resolved_at")],
        ["critical", "2026-03-02T11:00:00Z"]
    );
    assert_eq!(
        (window.text("window_starts_at"), &window["service_ids"]),
        ("2026-03-15T14:00:00Z", &json!([backup.id()]))
    );
    assert!(world.visitor().html("/p/ana/main").await.contains("Sites"));
    assert_eq!(changes(&shell.run("import kuma . --json").await.json()), [""; 0]);
}
