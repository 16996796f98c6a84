//! The real binary: starting, stopping and being killed.

use crate::harness::*;

async fn incidents_become(ana: &Client, statuses: Value) {
    eventually("the incidents to change", async || {
        (ana.column("/incidents", "status").await == statuses).then_some(())
    })
    .await;
}

#[tokio::test]
async fn killed_during_an_outage_it_keeps_the_incident_and_the_sign_in() {
    let mut server = Process::new(&[]).await;
    let (ana, target) = (server.start("serve").await.register("ana").await, Target::start().await);
    target.status(500);
    ana.monitor(&ana.service("Shop").await, &target, json!({ "interval_seconds": 1 })).await;
    incidents_become(&ana, json!(["investigating"])).await;
    server.end("KILL").await;

    server.start("serve").await;
    let checks = target.seen().len();
    eventually("checks to resume", async || (target.seen().len() > checks + 1).then_some(())).await;
    target.status(200);
    incidents_become(&ana, json!(["resolved"])).await;
}

#[tokio::test]
async fn asked_to_stop_it_ends_its_streams_and_exits_cleanly() {
    let mut server = Process::new(&[("BELFRY_LOG_FORMAT", "json")]).await;
    let mut events = server.start("serve").await.register("ana").await.events(None).await;
    events.through("ready").await;
    assert!(server.end("TERM").await.success());
    assert!(events.next().await.is_none());
    let log: Vec<Value> = server.output().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(log[0].text("message").contains("mail is written to files"));
    assert_eq!(log.last().unwrap()["message"], "stopping");
}

#[tokio::test]
async fn it_refuses_a_schema_from_a_later_release() {
    let mut server = Process::new(&[]).await;
    server.start("serve").await;
    server.end("TERM").await;
    server.database.connect().await.run("UPDATE _sqlx_migrations SET version = 9999 WHERE version = 1").await;
    assert!(server.refusal(&["serve"]).contains("from a newer Belfry"));
}

#[tokio::test]
async fn an_env_file_is_read_as_windows_saves_it_and_a_bad_value_is_named() {
    let server = Process::new(&[]).await;
    let text = "\u{feff}# Settings\r\nBELFRY_MODE=cloudy\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        std::fs::write(server.folder.path().join(".env"), bytes).unwrap();
        assert_eq!(server.refusal(&["serve"]), "belfry: BELFRY_MODE: use one of self-hosted, hosted\n");
    }
}

#[tokio::test]
async fn the_demo_has_a_history_and_an_outage_that_can_be_mended() {
    let mut server = Process::new(&[]).await;
    let visitor = server.start("demo").await;
    let output = server.output();
    let printed = |label: &str| {
        output.lines().find_map(|line| line.trim().strip_prefix(label)?.split_whitespace().next()).unwrap()
    };
    let user = visitor.signed_in(
        visitor
            .post("/auth/login", json!({ "email": printed("Email"), "password": printed("Password") }))
            .await
            .is(200),
    );
    assert!(
        user.list("/monitors")
            .await
            .iter()
            .all(|monitor| monitor.text("url").starts_with("http://127.0.0.1:"))
    );
    assert_eq!(user.list("/incidents?state=resolved").await.len(), 9);

    let page_says = async |words| {
        eventually(words, async || visitor.html(printed("Status page")).await.contains(words).then_some(()))
            .await
    };
    page_says("Partial System Outage").await;
    visitor.submit(&format!("{}/webhooks/mend", printed("Target")), &[]).await.is(303);
    page_says("All Systems Operational").await;
    assert!(server.end("TERM").await.success());
}

#[test]
fn a_command_ends_quietly_when_its_reader_has_seen_enough() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ended = belfry(&["openapi"], &std::env::temp_dir()).stdout(writer).output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]));
}
