//! The database stalls or goes away.

use crate::harness::*;

#[tokio::test]
async fn without_the_database_pages_are_served_from_memory_and_marked_stale() {
    let mut world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let hidden = ana.create("/pages", json!({ "title": "Soon private" })).await;
    visitor.open(hidden.text("url")).await.is(200);
    ana.edit("/pages", &hidden, json!({ "is_public": false })).await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    world.step().await;

    // Nobody has visited these two yet, and the server has not noticed the loss.
    world.node.app.close().await;
    let addresses = ["/p/ana", incident.text("public_url")];
    for address in addresses {
        let html = visitor.html(address).await;
        assert!(html.contains("Trouble") && !html.contains("shows the status as of Mar"));
    }
    visitor.open("/ready").await.fails(503, "unavailable");
    visitor.open("/health").await.is(200);
    ana.get("/dashboard").await.fails(503, "unavailable");
    world.skip(DAY);
    for address in addresses {
        let html = visitor.html(address).await;
        assert!(
            html.contains("Trouble")
                && html.contains("may be out of date")
                && html.contains("as of Mar 10, 2026, 12:00 UTC")
        );
    }
    visitor.open(hidden.text("url")).await.is(503);
}

#[tokio::test]
async fn a_stalled_database_marks_no_target_down_and_checks_resume() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, monitor, target) = ana.watched_shop().await;
    world.step().await;
    let (mut stall, clock) = (world.database.stall().await, world.clock.clone());
    world.skip(5);
    tokio::join!(world.step(), async {
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
        clock.advance(std::time::Duration::from_secs(MINUTE));
        stall.run("COMMIT").await;
    });
    assert_eq!(target.seen().len(), 1, "a lease that ran out during the stall was used");
    world.run_for(5).await;
    assert!(target.seen().len() > 1);
    assert_eq!(
        (ana.reload("/monitors", &monitor).await.text("status"), ana.list("/incidents").await.len()),
        ("up", 0)
    );
}

#[tokio::test]
async fn a_page_locked_just_before_the_database_went_is_not_served_from_an_older_copy() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    world.visitor().open("/p/ana").await.is(200);
    ana.edit("/pages", &ana.list("/pages").await[0], json!({ "password": PASSWORD })).await;
    world.node.app.close().await;
    world.visitor().open("/p/ana").await.is(503);
}

#[tokio::test]
async fn the_checks_that_fell_due_without_a_lease_do_not_all_start_at_once() {
    let mut world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    let service = ana.service("Shop").await;
    for _ in 0..160 {
        ana.monitor(&service, &target, json!({ "interval_seconds": DAY })).await;
    }
    world.run_for(10).await;
    assert_eq!(target.seen().len(), 160);
    world.skip(2 * DAY);
    world.step().await;
    assert_eq!(target.seen().len(), 160 + 128);
    world.run_for(35).await;
    assert!(target.seen().len() >= 2 * 160);
}
