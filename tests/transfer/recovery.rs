//! Backing a busy server up, restoring it, and moving it to another database.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use super::Ran;
use crate::harness::*;

const SAME: [&str; 9] = [
    "/pages",
    "/services",
    "/monitors",
    "/incidents",
    "/subscribers",
    "/channels",
    "/members",
    "/maintenances",
    "/audit-log",
];

/// What the API says of the organization that stands still, with the server's own address taken out.
async fn answers(visitor: &Client) -> Vec<String> {
    let ana = visitor.signed_in(visitor.log_in("ana", PASSWORD).await.is(200));
    let mut answers = vec![ana.get("/config").await.text];
    for path in SAME {
        answers.push(ana.read(path).await.to_string());
    }
    answers.iter().map(|text| text.replace(&visitor.base, "")).collect()
}

#[tokio::test]
async fn a_backup_taken_under_load_is_restored_and_copied_and_the_api_answers_the_same() {
    let mut first = Process::new(&[("BELFRY_OPEN_SIGNUP", "true")]).await;
    let visitor = first.start("serve").await;
    let (ana, ben, target) =
        (visitor.register("ana").await, visitor.register("ben").await, Target::start().await);
    let service = ana.create("/services", json!({ "name": "Café 東京" })).await;
    let monitor =
        ana.monitor(&service, &target, json!({ "bearer_token": "s3cret", "is_active": false })).await;
    ana.edit("/pages", &ana.list("/pages").await[0], json!({ "sla_target": 99.95 })).await;
    ana.create(
        "/incidents",
        json!({ "title": "Past", "started_at": START, "resolved_at": START, "service_ids": [service.id()] }),
    )
    .await;
    ana.create("/channels", json!({ "kind": "webhook", "name": "Hook", "url": target.url })).await;
    ana.create(
        "/maintenances",
        json!({ "title": "Later", "starts_at": "2999-01-01T00:00", "ends_at": "2999-01-01T01:00" }),
    )
    .await;
    ana.confirmed_subscriber("reader@example.com").await;
    let expected = answers(&visitor).await;

    ben.monitor(&ben.service("Busy").await, &Target::start().await, json!({ "interval_seconds": 1 })).await;
    let past = json!({ "title": "Load", "started_at": START, "resolved_at": START });
    ben.create("/incidents", past.clone()).await;
    let is_over = Arc::new(AtomicBool::new(false));
    let load = tokio::spawn({
        let is_over = is_over.clone();
        async move {
            while !is_over.load(Relaxed) {
                ben.create("/incidents", past.clone()).await;
            }
        }
    });
    let file = first.folder.path().join("copy.backup").display().to_string();
    assert!(Ran::of(first.command(&["backup", &file])).await.ok().contains("does not hold the secret key"));
    is_over.store(true, Relaxed);
    load.await.unwrap();
    assert!(first.refusal(&["backup", &file]).contains("--force"));
    assert!(first.refusal(&["restore", &file, "--force"]).contains("Stop it first"));
    first.end("TERM").await;
    assert!(first.refusal(&["restore", &file]).contains("not empty"));
    assert!(first.refusal(&["restore", "secret.key"]).contains("not a Belfry backup"));

    // Into SQLite, and from there into whichever database the suite is run on.
    let (mut second, mut third) =
        (Process::new(&[("BELFRY_DATABASE_URL", "sqlite:restored.db")]).await, Process::new(&[]).await);
    assert!(Ran::of(second.command(&["restore", &file])).await.err.contains("made with another secret key"));
    for server in [&second, &third] {
        std::fs::copy(first.folder.path().join("secret.key"), server.folder.path().join("secret.key"))
            .unwrap();
    }
    assert_eq!(Ran::of(second.command(&["restore", &file, "--force"])).await.err, "");
    let restored = second.start("serve").await;
    assert_eq!(answers(&restored).await, expected);
    let ben = restored.signed_in(restored.log_in("ben", PASSWORD).await.is(200));
    let incidents = ben.list("/incidents?limit=500").await;
    assert!(
        !incidents.is_empty()
            && incidents.iter().all(|incident| incident["updates"].as_array().unwrap().len() == 1)
    );
    second.end("TERM").await;

    let copy = ["db", "copy", "--to", &third.database.url.clone()];
    assert!(Ran::of(second.command(&copy)).await.ok().contains("each read back and compared"));
    assert!(second.refusal(&copy).contains("not empty"));
    let copied = third.start("serve").await;
    assert_eq!(answers(&copied).await, expected);
    copied.signed_in(ana.sign_in()).act("/monitors", &monitor, "check", json!({})).await.is(200);
    assert_eq!(target.seen().pop().unwrap().header("authorization"), "Bearer s3cret");
}
