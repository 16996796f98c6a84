//! Mail servers and receivers that fail.

use crate::harness::*;

#[tokio::test]
async fn a_page_outlasts_a_mail_outage_and_a_restart() {
    let (mut world, mut smtp) = World::with_smtp().await;
    let mut ana = world.owner("ana").await;
    smtp.halt();
    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    world.run_for(MINUTE).await;
    world.restart(&mut [&mut ana]).await;
    smtp.resume().await;
    world.run_for(MINUTE).await;
    assert_eq!(smtp.envelopes(), ["ana@example.com: [Major] Trouble"]);
}

#[tokio::test]
async fn a_receiver_that_hangs_holds_up_nobody_else() {
    let mut server = Process::new(&[("BELFRY_OPEN_SIGNUP", "true")]).await;
    let visitor = server.start("serve").await;
    let (slow, quick) = (Target::start().await, Target::start().await);
    slow.hang();
    for (name, receiver, count) in [("ana", &slow, 8), ("bo", &quick, 1)] {
        let owner = visitor.register(name).await;
        for _ in 0..count {
            owner.create("/channels", json!({ "kind": "webhook", "name": "Ops", "url": receiver.url })).await;
        }
        for _ in 0..count {
            owner.create("/incidents", json!({ "title": "Trouble" })).await;
        }
    }
    eventually("the other tenant's webhook", async || quick.seen().pop()).await;
    assert!(
        (1..=32).contains(&slow.seen().len()),
        "most of the slow tenant's 64 messages must be waiting their turn"
    );
}

#[tokio::test]
async fn a_message_that_waits_in_the_first_schema_is_sent_after_the_upgrade() {
    let (mut world, smtp) = World::with_smtp().await;
    let mut ana = world.owner("ana").await;
    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    let back = "ALTER TABLE outbox DROP COLUMN claimed_by; ALTER TABLE nodes DROP COLUMN key_mark;
                DELETE FROM _sqlx_migrations WHERE version > 1";
    world.database.connect().await.run(back).await;
    world.restart(&mut [&mut ana]).await;
    world.step().await;
    assert_eq!(smtp.envelopes(), ["ana@example.com: [Major] Trouble"]);
}
