//! From a failing target to staff and customers, and back.

use crate::harness::*;

#[tokio::test]
async fn an_outage_reaches_staff_and_customers_once_and_so_does_its_end() {
    let (mut world, smtp) = World::with_smtp().await;
    let mut ana = world.owner("ana").await;
    let (_, monitor, target) = ana.watched_shop().await;
    ana.confirmed_subscriber("reader@example.com").await;
    world.step().await;
    let mut events = ana.events(None).await;

    target.status(503);
    world.run_for(45).await;
    let incident = events.through("incident.opened").await.pop().unwrap().data;
    let host = monitor.text("name");
    assert_eq!(incident.text("cause"), format!("{host}: HTTP 503 Service Unavailable, expected 2xx"));
    let mail = smtp.take();
    assert_eq!(
        mail.iter().map(Letter::envelope).collect::<Vec<_>>(),
        ["ana@example.com: [Critical] Shop is down", "reader@example.com: [ana] Investigating: Shop is down"]
    );
    assert!(
        mail[0].text.contains("HTTP 503")
            && mail[0].link("/app/").ends_with(&format!("{}?organization=ana", incident.id()))
    );
    let visitor = world.visitor();
    for for_customers in [
        visitor.html("/p/ana").await,
        visitor.html(&mail[1].link("/incident/")).await,
        mail[1].text.clone(),
        mail[1].html.clone(),
    ] {
        assert!(
            for_customers.contains("Shop is down")
                && !for_customers.contains(host)
                && !for_customers.contains("HTTP 503")
        );
    }

    drop(events);
    world.restart(&mut [&mut ana]).await;
    world.run_for(2 * MINUTE).await;
    assert_eq!(ana.column("/incidents", "id").await, json!([incident.id()]));
    assert!(smtp.take().is_empty());

    target.status(200);
    world.run_for(35).await;
    assert_eq!(
        smtp.envelopes(),
        ["ana@example.com: [Resolved] Shop is down", "reader@example.com: [ana] Resolved: Shop is down"]
    );
    assert!(world.visitor().html("/p/ana").await.contains("All Systems Operational"));
    let timeline = ana.column(&format!("/incidents/{}/timeline", incident.id()), "kind").await;
    assert_eq!(timeline, json!(["opened", "paged", "paged", "notified", "resolved", "notified"]));
}

#[tokio::test]
async fn a_first_failure_is_rechecked_within_seconds_even_across_a_restart() {
    let mut world = World::new().await;
    let (mut ana, target) = (world.owner("ana").await, Target::start().await);
    target.status(500);
    ana.monitor(&ana.service("Shop").await, &target, json!({ "interval_seconds": 86_400 })).await;
    world.run_for(5).await;
    assert_eq!(
        (ana.column("/monitors", "consecutive_failures").await, ana.list("/incidents").await.len()),
        (json!([2]), 0)
    );
    world.restart(&mut [&mut ana]).await;
    // On PostgreSQL the dead node's leases have to run out first.
    world.run_for(15).await;
    assert_eq!(ana.column("/incidents", "started_at").await, json!([START]));
}

#[tokio::test]
async fn a_failure_found_by_check_now_is_rechecked_too() {
    let mut world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    let monitor =
        ana.monitor(&ana.service("Shop").await, &target, json!({ "interval_seconds": 86_400 })).await;
    world.step().await;
    target.status(500);
    assert_eq!(ana.act("/monitors", &monitor, "check", json!({})).await.is(200)["status"], "down");
    world.run_for(10).await;
    assert_eq!(ana.list("/incidents?state=open").await.len(), 1);
}

#[tokio::test]
async fn failures_reported_at_once_open_one_incident() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, monitor, target) = ana.watched_shop().await;
    target.status(500);
    futures_util::future::join_all(
        (0..12).map(async |_| ana.act("/monitors", &monitor, "check", json!({})).await.is(200)),
    )
    .await;
    assert_eq!(
        (ana.list("/incidents").await.len(), ana.column("/monitors", "consecutive_failures").await),
        (1, json!([12]))
    );
}

#[tokio::test]
async fn resolving_by_hand_does_not_silence_an_outage_that_goes_on() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, _, target) = ana.watched_shop().await;
    target.status(500);
    world.run_for(10).await;
    ana.edit("/incidents", &ana.list("/incidents").await[0], json!({ "status": "resolved" })).await;
    world.run_for(2 * MINUTE).await;
    assert_eq!(ana.column("/incidents", "status").await, json!(["investigating", "resolved"]));
}

#[tokio::test]
async fn pausing_leaves_the_incident_open_until_the_monitor_passes_again() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, monitor, target) = ana.watched_shop().await;
    target.status(500);
    world.run_for(10).await;
    ana.edit("/monitors", &monitor, json!({ "is_active": false })).await;
    assert_eq!(ana.reload("/services", &service).await["status"], "no_data");
    ana.edit("/monitors", &monitor, json!({ "is_active": true })).await;
    world.run_for(15).await;
    assert_eq!(ana.column("/incidents", "status").await, json!(["investigating"]));
    target.status(200);
    world.run_for(35).await;
    assert_eq!(ana.column("/incidents", "status").await, json!(["resolved"]));
}

#[tokio::test]
async fn outages_of_hidden_services_and_unpublished_monitors_stay_with_staff() {
    let mut world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    target.status(500);
    ana.monitor(
        &ana.create("/services", json!({ "name": "Payroll", "is_visible": false })).await,
        &target,
        json!({}),
    )
    .await;
    ana.monitor(&ana.service("Shop").await, &target, json!({ "auto_publish": false })).await;
    world.run_for(10).await;
    assert_eq!(ana.column("/incidents", "is_public").await, json!([false, false]));
    let page = world.visitor().html("/p/ana").await;
    assert!(!page.contains("is down") && !page.contains("Payroll"));
}

#[tokio::test]
async fn without_smtp_mail_is_written_to_files_unless_members_have_turned_it_off() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let first = ana.create("/incidents", json!({ "title": "First", "severity": "minor" })).await;
    ana.patch("/settings", json!({ "mail_members": false })).await.is(200);
    ana.create("/incidents", json!({ "title": "Second" })).await;
    let mail = world.mail().await;
    assert_eq!(mail.iter().map(Letter::envelope).collect::<Vec<_>>(), ["ana@example.com: [Minor] First"]);
    assert!(
        ana.list(&format!("/incidents/{}/timeline", first.id())).await[3]
            .text("text")
            .contains("written to a file")
    );
}

#[tokio::test]
async fn a_slow_check_that_ends_after_a_newer_one_is_discarded() {
    let world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    let monitor = ana
        .monitor(&ana.service("Shop").await, &target, json!({ "failure_threshold": 1, "timeout_seconds": 2 }))
        .await;
    let check = async || ana.act("/monitors", &monitor, "check", json!({})).await.is(200)["status"].clone();
    target.hang();
    let (older, newer) = tokio::join!(check(), async {
        eventually("the first check", async || target.seen().pop()).await;
        world.skip(1);
        target.status(200);
        check().await
    });
    assert_eq!((older, newer), (json!("down"), json!("up")));
    assert_eq!(
        (ana.column("/monitors", "status").await, ana.list("/incidents").await.len()),
        (json!(["up"]), 0)
    );
}

#[tokio::test]
async fn an_outage_follows_its_monitor_to_another_service() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, monitor, target) = ana.watched_shop().await;
    target.status(500);
    world.run_for(10).await;
    ana.edit("/monitors", &monitor, json!({ "service_id": ana.service("Search").await.id() })).await;
    world.step().await;
    assert_eq!(ana.column("/incidents?state=open", "title").await, json!(["Search is down"]));
    assert_eq!(ana.column("/services", "status").await, json!(["operational", "major_outage"]));
}
