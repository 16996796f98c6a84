//! The commands that scripts use, against a real server.

use super::Shell;
use crate::harness::*;

#[tokio::test]
async fn a_script_handles_an_incident_and_a_deploy_and_can_tell_how_it_went() {
    let mut server = Process::new(&[]).await;
    let ana = server.start("serve").await.register("ana").await;
    let (api, mut shell) = (ana.service("API").await, Shell::of(&ana).await);
    assert_eq!(shell.run("status").await.ok(), "operational           API\n");

    let id = shell.run("incident open Errors -s api --service-status partial_outage -m Looking").await.ok();
    let status = shell.run("status --json").await;
    let said: Value = serde_json::from_str(&status.out).unwrap();
    assert_eq!(
        (status.code, said.text("status"), said["open_incidents"][0].id()),
        (3, "partial_outage", id.trim())
    );
    assert_eq!(shell.run("incident ack --json").await.json()["acknowledged_by"], "Script (API key)");
    shell.run("incident open Other --staff-only").await.ok();
    assert!(shell.run("incident resolve").await.fails(1).contains("more than one open incident"));
    assert_eq!(
        shell.run(&format!("incident update {} -m Found --status identified --json", id.trim())).await.json()
            ["updates"][0]["body"],
        "Found"
    );
    shell.run(&format!("incident resolve {}", id.trim())).await.ok();
    assert_eq!(shell.run("incident resolve -m Done --json").await.json()["status"], "resolved");

    let window = shell.run("maintenance start Deploy --for 30m -s API").await.ok();
    assert_eq!(ana.reload("/services", &api).await["status"], "under_maintenance");
    assert_eq!(shell.run("maintenance end --json").await.json()["status"], "completed");
    shell.run(&format!("maintenance end {}", window.trim())).await.ok();
    shell.run("status").await.ok();

    assert!(shell.run("incident open X -s none").await.fails(1).contains("no service \"none\""));
    shell.run("maintenance start X --for soon").await.fails(2);
    assert!(shell.run("completions bash").await.ok().contains("acknowledge"));
    shell.variables[1].1.push('x');
    shell.run("status").await.fails(4);
    server.end("TERM").await;
    assert!(shell.run("status").await.fails(5).contains("Connection refused"));
}

#[tokio::test]
async fn an_export_has_all_of_one_organizations_data_and_no_secret() {
    let mut world = World::new().await;
    let (ana, ben) = (world.owner("ana").await, world.owner("ben").await);
    ben.service("Theirs").await;
    let (_, monitor, target) = ana.watched_shop().await;
    ana.edit("/monitors", &monitor, json!({ "bearer_token": "s3cret" })).await;
    ana.confirmed_subscriber("reader@example.com").await;
    target.status(500);
    world.run_for(15).await;
    let text = Shell::of(&ana).await.run("export --all").await.ok();
    assert!(["s3cret", "Theirs", "argon2", "sealed"].iter().all(|word| !text.contains(word)));
    let all: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(all["configuration"]["services"][0]["monitors"][0].text("url"), format!("{}/", target.url));
    assert_eq!(all["members"][0]["email"], "ana@example.com");
    assert_eq!(all["tables"]["incidents"][0]["started_at"], START);
    for table in [
        "subscribers",
        "incident_updates",
        "timeline_entries",
        "status_spans",
        "check_results",
        "audit_entries",
    ] {
        assert!(!all["tables"][table].as_array().unwrap().is_empty(), "{table}");
    }
}
