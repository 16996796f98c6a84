//! Maintenance windows, from the notice to the end.

use super::support::*;
use crate::harness::*;

const PATH: &str = "/maintenances";

/// "Upgrade", from 14:00 to 15:00 UTC on the day after the clock's start, with `fields` laid over that.
async fn plan(ana: &Client, fields: Value) -> Value {
    let mut body =
        json!({ "title": "Upgrade", "starts_at": "2026-03-11T14:00", "ends_at": "2026-03-11T15:00" });
    body.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    ana.create(PATH, body).await
}

/// An owner with a service and a subscriber.
async fn scene() -> (World, Client, Value) {
    let mut world = World::new().await;
    let ana = quiet_owner(&world).await;
    let service = ana.service("Shop").await;
    ana.confirmed_subscriber("reader@example.com").await;
    world.mail().await;
    (world, ana, service)
}

/// What the subscriber has been told by now, as in `Scheduled maintenance`.
async fn news(world: &mut World) -> Vec<String> {
    let state = |letter: Letter| letter.subject.split([']', ':']).nth(1).unwrap().trim().to_owned();
    let mut states: Vec<_> = world.mail().await.into_iter().map(state).collect();
    // Two pieces of news fan out side by side, so they have no order.
    states.sort();
    states
}

async fn news_at(world: &mut World, when: &str) -> Vec<String> {
    world.clock.set(time(when));
    news(world).await
}

/// Its status, and the start of its window.
async fn state(ana: &Client, maintenance: &Value) -> String {
    let now = ana.reload(PATH, maintenance).await;
    format!("{} {}", now.text("status"), &now.text("window_starts_at")[5..16])
}

async fn is_covered(ana: &Client, service: &Value) -> bool {
    ana.reload("/services", service).await["status"] == "under_maintenance"
}

/// What Python's icalendar makes of the feed.
async fn calendar(world: &World) -> Value {
    let reply = world.visitor().open("/p/ana/maintenance.ics").await;
    assert!(reply.header("content-type").starts_with("text/calendar"));
    assert!(reply.text.split("\r\n").all(|line| line.len() <= 75));
    let program = "import icalendar,json,sys; c=icalendar.Calendar.from_ical(sys.stdin.buffer.read()); \
        print(json.dumps([dict(uid=e['uid'], title=e['summary'], text=e['description'], errors=e.errors, \
        start=e.decoded('dtstart').isoformat(), end=e.decoded('dtend').isoformat()) for e in c.walk('vevent')]))";
    python(program, &reply.bytes)
}

#[tokio::test]
async fn a_window_is_announced_begins_and_ends_by_itself_across_restarts() {
    let (mut world, mut ana, service) = scene().await;
    let (maintenance, other) =
        (plan(&ana, json!({ "service_ids": [service.id()] })).await, ana.service("Blog").await);
    assert!(world.visitor().html("/p/ana").await.contains("Upgrade"));
    assert!(news_at(&mut world, "2026-03-10T13:59:59Z").await.is_empty());
    assert_eq!(news_at(&mut world, "2026-03-10T14:00:00Z").await, ["Scheduled maintenance"]);

    world.restart(&mut [&mut ana]).await;
    assert!(news_at(&mut world, "2026-03-11T13:59:59Z").await.is_empty());
    assert_eq!(news_at(&mut world, "2026-03-11T14:00:00Z").await, ["Maintenance in progress"]);
    assert!(is_covered(&ana, &service).await && !is_covered(&ana, &other).await);
    assert!(world.visitor().html("/p/ana").await.contains("Service Under Maintenance"));

    world.restart(&mut [&mut ana]).await;
    assert_eq!(news_at(&mut world, "2026-03-11T15:00:00Z").await, ["Maintenance completed"]);
    assert_eq!(state(&ana, &maintenance).await, "completed 03-11T14:00");
    assert!(world.visitor().html("/p/ana").await.contains("All Systems Operational"));
    assert!(
        world
            .visitor()
            .html("/p/ana/history")
            .await
            .contains("Lasted 1 h</span> <span>Maintenance completed")
    );
    ana.edit(PATH, &maintenance, json!({ "title": "Upgraded", "weekdays": ["mon"] })).await;
    assert!(news(&mut world).await.is_empty());
}

#[tokio::test]
async fn windows_that_pass_while_the_server_is_off_are_not_announced_afterwards() {
    let (mut world, ana, service) = scene().await;
    let (single, daily) =
        (plan(&ana, json!({})).await, plan(&ana, json!({ "repeat": "daily", "notice_minutes": 5 })).await);
    assert!(news_at(&mut world, "2026-03-20T16:00:00Z").await.is_empty());
    assert_eq!(state(&ana, &single).await, "completed 03-11T14:00");
    assert_eq!(state(&ana, &daily).await, "scheduled 03-21T14:00");
    assert!(!is_covered(&ana, &service).await);
}

#[tokio::test]
async fn a_daily_window_in_rome_keeps_its_local_time_and_is_announced_once_each_day() {
    let (mut world, ana, _) = scene().await;
    let fields = json!({
        "starts_at": "2026-03-12T03:00", "ends_at": "2026-03-12T04:00", "time_zone": "Europe/Rome",
        "repeat": "daily", "notice_minutes": 30,
    });
    plan(&ana, fields).await;
    for (day, hour) in [("2026-07-01", 1), ("2027-01-01", 2)] {
        let mut seen = Vec::new();
        for (hour, minute) in [(hour - 1, 29), (hour - 1, 59), (hour, 0), (hour, 59), (hour + 1, 0)] {
            let told = news_at(&mut world, &format!("{day}T{hour:02}:{minute:02}:00Z")).await.len();
            seen.push((told, world.visitor().html("/p/ana").await.contains("Service Under Maintenance")));
        }
        assert_eq!(seen, [(0, false), (1, false), (0, true), (0, true), (0, false)], "{day}");
    }
}

#[tokio::test]
async fn a_failure_in_a_nightly_window_pages_nobody_until_it_ends_and_costs_no_uptime() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, monitor, target) = ana.watched_shop().await;
    plan(&ana, json!({ "starts_at": "2026-03-10T20:00", "ends_at": "2026-03-11T06:30", "repeat": "daily" }))
        .await;
    for when in
        ["2026-03-10T20:00:00Z", "2026-03-11T06:30:00Z", "2026-03-11T20:00:00Z", "2026-03-12T02:00:00Z"]
    {
        world.clock.set(time(when));
        world.step().await;
    }
    target.status(500);
    world.run_for(2 * MINUTE).await;
    assert_eq!(ana.reload("/monitors", &monitor).await["status"], "down");
    world.clock.set(time("2026-03-12T06:29:00Z"));
    world.run_for(55).await;
    assert!(world.mail().await.is_empty() && ana.list("/incidents").await.is_empty());

    world.skip(5);
    assert_eq!(envelopes(&mut world).await, ["ana@example.com: [Critical] Shop is down"]);
    assert_eq!(time(ana.list("/incidents").await[0].text("started_at")), time("2026-03-12T06:30:00Z"));
    world.run_for(10).await;
    let uptime = ana.read(&format!("/services/{}/uptime?from=2026-03-12&to=2026-03-12", service.id())).await;
    assert_eq!(uptime["days"][0]["downtime_seconds"], 10);
}

#[tokio::test]
async fn nobody_is_paged_between_windows_that_touch() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, _, target) = ana.watched_shop().await;
    plan(&ana, json!({ "starts_at": "2026-03-09T12:03", "ends_at": "2026-03-10T12:03", "repeat": "daily" }))
        .await;
    target.status(500);
    world.run_for(4 * MINUTE).await;
    assert!(is_covered(&ana, &service).await && ana.list("/incidents").await.is_empty());
}

#[tokio::test]
async fn the_page_the_mail_the_calendar_and_the_api_name_the_same_instant() {
    let (mut world, ana, _) = scene().await;
    edit_page(&ana, json!({ "time_zone": "Australia/Sydney" })).await;
    let title = "Café; 東京, \\ and a title that is long enough to be folded 東京東京東京東京";
    let fields = json!({
        "title": title, "body": "**One**\nTwo", "time_zone": "Europe/Rome",
        "starts_at": "2026-03-10T21:00", "ends_at": "2026-03-10T22:30",
    });
    let maintenance = plan(&ana, fields).await;
    let (letter, visitor, local) =
        (world.mail().await.remove(0), world.visitor(), "Mar 11, 2026, 07:00 AEDT");
    assert!(letter.text.contains(&format!("Starts: {local}")) && letter.html.contains(local));
    for address in ["/p/ana", &letter.link("/maintenance/")] {
        let html = visitor.html(address).await;
        assert!(html.contains(&format!(r#"<time datetime="2026-03-10T20:00:00Z">{local}</time>"#)));
    }
    assert_eq!(
        calendar(&world).await,
        json!([{
            "uid": format!("{}@belfry", maintenance.id()), "title": title, "text": "One\nTwo", "errors": [],
            "start": "2026-03-10T20:00:00+00:00", "end": "2026-03-10T21:30:00+00:00",
        }])
    );
    let api = visitor.open("/p/ana/api/v2/scheduled-maintenances/upcoming.json").await.json();
    assert_eq!(api["scheduled_maintenances"][0]["scheduled_for"], "2026-03-10T20:00:00.000Z");
    let program = "import feedparser,json,sys; f=feedparser.parse(sys.stdin.buffer.read()); \
        print(json.dumps([bool(f.bozo), f.entries[0].title, 'Mar 11, 2026, 07:00 AEDT' in f.entries[0].summary]))";
    for feed in ["/p/ana/history.atom", "/p/ana/history.rss"] {
        assert_eq!(python(program, &visitor.open(feed).await.bytes), json!([false, title, true]));
    }

    news_at(&mut world, "2026-03-11T00:00:00Z").await;
    assert!(visitor.html("/p/ana/history").await.contains("<h3>Mar 11, 2026</h3>"));
}

#[tokio::test]
async fn the_calendar_lists_each_window_of_a_repeat_across_a_clock_change() {
    let (world, ana, _) = scene().await;
    assert_eq!(calendar(&world).await, json!([]));
    let fields = json!({
        "starts_at": "2026-03-24T03:00", "ends_at": "2026-03-24T04:00", "time_zone": "Europe/Rome",
        "repeat": "weekly", "weekdays": ["tue", "fri"], "repeat_until": "2026-03-31",
    });
    plan(&ana, fields).await;
    let events = calendar(&world).await;
    assert_eq!(
        pick_each(&events, "start"),
        json!([["2026-03-24T02:00:00+00:00"], ["2026-03-27T02:00:00+00:00"], ["2026-03-31T01:00:00+00:00"]])
    );
    assert_ne!(events[0]["uid"], events[1]["uid"]);
}

#[tokio::test]
async fn a_window_can_be_ended_early_or_skipped_and_stays_so() {
    let (mut world, ana, service) = scene().await;
    let daily = plan(&ana, json!({ "repeat": "daily" })).await;
    assert_eq!(news_at(&mut world, "2026-03-11T14:10:00Z").await, ["Maintenance in progress"]);
    ana.act(PATH, &daily, "end", json!({})).await.is(200);
    assert_eq!(news(&mut world).await, ["Maintenance completed", "Scheduled maintenance"]);
    ana.act(PATH, &daily, "end", json!({})).await.is(200);
    assert_eq!(news(&mut world).await, ["Maintenance cancelled"]);

    ana.edit(PATH, &daily, json!({ "repeat_until": "2026-03-13" })).await;
    assert_eq!(state(&ana, &daily).await, "scheduled 03-13T14:00");
    assert!(!is_covered(&ana, &service).await);
    ana.act(PATH, &daily, "end", json!({})).await.fails(409, "conflict");
    news_at(&mut world, "2026-03-13T14:20:00Z").await;
    let ended = ana.act(PATH, &daily, "end", json!({})).await.is(200);
    assert_eq!(
        (ended.text("status"), time(ended.text("window_ends_at"))),
        ("completed", time("2026-03-13T14:20:00Z"))
    );
    ana.act(PATH, &daily, "end", json!({})).await.fails(409, "conflict");
}

#[tokio::test]
async fn those_who_expect_a_window_hear_when_it_moves_or_is_cancelled() {
    let (mut world, ana, _) = scene().await;
    let maintenance = plan(&ana, json!({ "notice_minutes": 2880 })).await;
    assert_eq!(news(&mut world).await, ["Scheduled maintenance"]);
    for (patch, told) in [
        (json!({ "body": "More words." }), &[][..]),
        (json!({ "starts_at": "2026-03-11T13:00" }), &["Scheduled maintenance"]),
        (
            json!({ "starts_at": "2026-04-01T13:00", "ends_at": "2026-04-01T14:00" }),
            &["Maintenance cancelled"],
        ),
        (
            json!({ "starts_at": "2026-03-12T09:00", "ends_at": "2026-03-12T10:00" }),
            &["Scheduled maintenance"],
        ),
    ] {
        ana.edit(PATH, &maintenance, patch.clone()).await;
        assert_eq!(news(&mut world).await, told, "{patch}");
    }
    ana.remove(PATH, &maintenance).await;
    assert_eq!(news(&mut world).await, ["Maintenance cancelled"]);
    world.visitor().open(&format!("/p/ana/maintenance/{}", maintenance.id())).await.is(404);
    assert!(news_at(&mut world, "2026-03-12T09:30:00Z").await.is_empty());
}

#[tokio::test]
async fn a_window_under_way_can_be_extended_moved_to_other_services_and_deleted() {
    let (mut world, ana, shop) = scene().await;
    let blog = ana.service("Blog").await;
    let maintenance = plan(&ana, json!({ "service_ids": [shop.id()], "notify": false })).await;
    news_at(&mut world, "2026-03-11T14:30:00Z").await;
    ana.edit(PATH, &maintenance, json!({ "ends_at": "2026-03-11T16:00" })).await;
    assert!(news_at(&mut world, "2026-03-11T15:30:00Z").await.is_empty() && is_covered(&ana, &shop).await);
    ana.edit(PATH, &maintenance, json!({ "service_ids": [blog.id()] })).await;
    assert!(is_covered(&ana, &blog).await && !is_covered(&ana, &shop).await);
    ana.remove(PATH, &maintenance).await;
    assert!(!is_covered(&ana, &blog).await && news(&mut world).await.is_empty());
}

#[tokio::test]
async fn maintenance_of_a_hidden_service_is_nowhere_in_public() {
    let (mut world, ana, _) = scene().await;
    let hidden = ana.create("/services", json!({ "name": "Payroll", "is_visible": false })).await;
    let maintenance = plan(&ana, json!({ "service_ids": [hidden.id()] })).await;
    assert!(news_at(&mut world, "2026-03-11T14:30:00Z").await.is_empty() && is_covered(&ana, &hidden).await);
    for view in ["", "/history.rss", "/maintenance.ics", "/api/v2/summary.json", "/embed.json"] {
        assert!(!world.visitor().html(&format!("/p/ana{view}")).await.contains("Upgrade"), "{view}");
    }
    world.visitor().open(&format!("/p/ana/maintenance/{}", maintenance.id())).await.is(404);
}

#[tokio::test]
async fn a_timing_that_cannot_be_names_its_field() {
    let (_world, ana, _) = scene().await;
    let path = format!("{PATH}/{}", plan(&ana, json!({})).await.id());
    for (patch, field) in [
        (json!({ "starts_at": "tomorrow" }), "starts_at"),
        (json!({ "ends_at": "2026-03-11T14:00" }), "ends_at"),
        (json!({ "ends_at": "2026-03-13T14:00", "repeat": "daily" }), "ends_at"),
        (json!({ "repeat": "daily", "repeat_until": "2026-03-01" }), "repeat_until"),
        (json!({ "time_zone": "Rome" }), "time_zone"),
        (json!({ "notice_minutes": -1 }), "notice_minutes"),
    ] {
        ana.patch(&path, patch).await.blames(field);
    }
}

#[tokio::test]
async fn a_window_on_a_whole_page_takes_in_a_new_service_and_lets_go_of_one_that_leaves() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    ana.create(
        "/maintenances",
        json!({ "title": "Move", "starts_at": START, "ends_at": "2026-03-10T13:00" }),
    )
    .await;
    let (service, other) = (ana.service("Shop").await, ana.create("/pages", json!({ "title": "EU" })).await);
    assert_eq!(service["status"], "under_maintenance");
    assert_eq!(
        ana.edit("/services", &service, json!({ "status_page_id": other.id() })).await["status"],
        "operational"
    );
}
