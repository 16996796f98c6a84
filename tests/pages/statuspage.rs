//! Statuspage's public API, and a real client of it.

use super::support::*;
use crate::harness::*;

pub async fn api(world: &World, file: &str) -> Value {
    let reply = world.visitor().open(&format!("/p/ana/api/v2/{file}.json")).await;
    assert_eq!(reply.header("access-control-allow-origin"), "*");
    reply.is(200)
}

/// A page with a group, a resolved and an open incident, and maintenance under way and to come.
/// Returns the resolved incident.
pub async fn busy_page(world: &World) -> Value {
    let (ana, mut ids) = (world.owner("ana").await, Vec::new());
    for (name, group) in [("Shop", Some("Web")), ("Blog", Some("Web")), ("API", None), ("Mail", None)] {
        let service = json!({ "name": name, "group_name": group, "description": "For customers" });
        ids.push(ana.create("/services", service).await["id"].clone());
    }
    ana.create("/services", json!({ "name": "Payroll", "is_visible": false })).await;
    let incident =
        |title| json!({ "title": title, "service_ids": [ids[0]], "service_status": "partial_outage" });
    let past = ana.create("/incidents", incident("Earlier")).await;
    for status in ["monitoring", "resolved"] {
        world.skip(MINUTE);
        ana.act("/incidents", &past, "updates", json!({ "body": "News.", "status": status })).await.is(201);
    }
    ana.create("/incidents", incident("Errors")).await;
    ana.create("/incidents", json!({ "title": "For staff", "is_public": false })).await;
    for (title, day) in [("Now", 10), ("Later", 20)] {
        let window = json!({
            "title": title, "service_ids": [ids[2]],
            "starts_at": format!("2026-03-{day}T12:00"), "ends_at": format!("2026-03-{day}T13:00"),
        });
        ana.create("/maintenances", window).await;
    }
    past
}

#[tokio::test]
async fn the_banner_follows_statuspages_table_in_english_whatever_the_pages_language() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    edit_page(&ana, json!({ "language": "de" })).await;
    assert_eq!(api(&world, "status").await["status"]["indicator"], "none");
    let services = [ana.service("Shop").await, ana.service("Blog").await];
    let (degraded, partial, major) = ("degraded_performance", "partial_outage", "major_outage");
    for (statuses, indicator, description) in [
        (&[][..], "none", "All Systems Operational"),
        (&[major, major], "critical", "Major System Outage"),
        (&[major], "major", "Partial System Outage"),
        (&[partial, partial], "major", "Partial System Outage"),
        (&[partial, degraded], "minor", "Minor Service Outage"),
        (&[degraded, degraded], "minor", "Degraded System Service"),
        (&[degraded], "minor", "Partially Degraded Service"),
    ] {
        for (service, status) in services.iter().zip(statuses) {
            let incident =
                json!({ "title": "Trouble", "service_ids": [service.id()], "service_status": status });
            ana.create("/incidents", incident).await;
        }
        assert_eq!(
            api(&world, "status").await["status"],
            json!({ "indicator": indicator, "description": description })
        );
        for incident in ana.list("/incidents").await {
            ana.remove("/incidents", &incident).await;
        }
    }
    let window = json!({ "title": "Work", "starts_at": "2026-03-10T12:00", "ends_at": "2026-03-10T13:00" });
    ana.create("/maintenances", window).await;
    assert_eq!(
        api(&world, "status").await["status"],
        json!({ "indicator": "maintenance", "description": "Service Under Maintenance" })
    );
}

#[tokio::test]
async fn each_resource_lists_what_statuspage_would() {
    let world = World::new().await;
    let past = busy_page(&world).await;
    let components = api(&world, "components").await["components"].take();
    assert_eq!(
        pick_each(&components, "name status group"),
        json!([
            ["Web", "partial_outage", true],
            ["Shop", "partial_outage", false],
            ["Blog", "operational", false],
            ["API", "under_maintenance", false],
            ["Mail", "operational", false],
        ])
    );
    assert_eq!(components[0]["components"], json!([components[1]["id"], components[2]["id"]]));
    assert_eq!(components[1]["group_id"], components[0]["id"]);

    let (errors, now, later) = (["Errors", "investigating"], ["Now", "in_progress"], ["Later", "scheduled"]);
    for (file, list, expected) in [
        ("summary", "incidents", json!([errors])),
        ("summary", "scheduled_maintenances", json!([now, later])),
        ("incidents", "incidents", json!([errors, ["Earlier", "resolved"]])),
        ("incidents/unresolved", "incidents", json!([errors])),
        ("scheduled-maintenances", "scheduled_maintenances", json!([later, now])),
        ("scheduled-maintenances/upcoming", "scheduled_maintenances", json!([later])),
        ("scheduled-maintenances/active", "scheduled_maintenances", json!([now])),
    ] {
        assert_eq!(pick_each(&api(&world, file).await[list], "name status"), expected, "{file}");
    }

    let incident = api(&world, &format!("incidents/{}", past.id())).await["incident"].take();
    assert_eq!(
        pick(&incident, "impact monitoring_at resolved_at shortlink"),
        json!(["major", "2026-03-10T12:01:00.000Z", "2026-03-10T12:02:00.000Z", past["public_url"]])
    );
    let updates = &incident["incident_updates"];
    assert_eq!(pick_each(updates, "status"), json!([["resolved"], ["monitoring"], ["investigating"]]));
    for (index, old, new) in [(2, "operational", "partial_outage"), (0, "partial_outage", "operational")] {
        assert_eq!(
            pick_each(&updates[index]["affected_components"], "code old_status new_status"),
            json!([[components[1]["id"], old, new]])
        );
    }
}

#[tokio::test]
async fn statuspage_prometheus_exporter_reads_a_page() {
    let world = World::new().await;
    busy_page(&world).await;
    let config =
        json!({ "ana": { "name": "Ana", "url": format!("{}/p/ana/api/v2/summary.json", world.node.url()) } });
    let [services, output] = ["services.json", "metrics.prom"].map(|name| world.folder().join(name));
    std::fs::write(&services, config.to_string()).unwrap();
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/../.tools/python/bin/statuspage-prometheus-exporter");
    let mut command = std::process::Command::new(program);
    command.current_dir(world.folder()).env_clear().env("RUN_MODE", "once");
    command.env("SERVICES_JSON_PATH", services).env("METRICS_TEXTFILE_PATH", &output);
    let run = tokio::task::spawn_blocking(move || command.output()).await.unwrap();
    let run = run.expect("the exporter is missing; scripts/test installs it");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));

    let metrics = std::fs::read_to_string(output).unwrap();
    for (name, labels, value) in [
        ("probe_check", &[][..], 1),
        ("service_status", &[], 0),
        ("component_status", &["component_name=\"Shop\""], 0),
        ("component_status", &["component_name=\"Blog\""], 1),
        (
            "incident_info",
            &["incident_name=\"Errors\"", "impact=\"major\"", "affected_components=\"Shop\""],
            1,
        ),
        ("maintenance_info", &["\"Later\"", "2026-03-20T12:00:00", "affected_components=\"API\""], 1),
    ] {
        let is_it = |line: &str| {
            line.starts_with(&format!("statuspage_{name}{{"))
                && labels.iter().all(|label| line.contains(label))
                && line.ends_with(&format!(" {value}.0"))
        };
        assert!(metrics.lines().any(is_it), "no {name} {labels:?} {value} in {metrics}");
    }
    assert!(!metrics.contains("Earlier") && !metrics.contains("Payroll"));
}
