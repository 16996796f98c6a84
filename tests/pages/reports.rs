//! Figures: uptime reports, the SLA badge and response times.

use super::support::*;
use crate::harness::*;

#[tokio::test]
async fn a_report_holds_uptime_against_the_target_with_times_to_acknowledge_and_resolve() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (shop, _) = (ana.service("=Shop").await, ana.service("Blog").await);
    let elsewhere = ana.create("/pages", json!({ "title": "Other" })).await;
    edit_page(&ana, json!({ "sla_target": 99.9 })).await;
    world.skip(DAY);
    for (title, status, to_acknowledge, to_resolve) in
        [("@Down;=1+1", "major_outage", 60, 600), ("Errors", "partial_outage", 120, 1000)]
    {
        let incident = json!({ "title": title, "service_ids": [shop.id()], "service_status": status });
        let incident = ana.create("/incidents", incident).await;
        world.skip(to_acknowledge);
        ana.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);
        world.skip(to_resolve - to_acknowledge);
        ana.edit("/incidents", &incident, json!({ "status": "resolved" })).await;
    }
    ana.create("/incidents", json!({ "title": "Elsewhere", "status_page_id": elsewhere.id() })).await;
    world.skip(DAY);

    let day = "from=2026-03-11&to=2026-03-11";
    let report = ana.read(&format!("/reports/uptime?{day}")).await;
    let figures = "uptime_percent downtime_seconds allowed_downtime_seconds meets_target incident_count \
                   mean_seconds_to_acknowledge mean_seconds_to_resolve";
    assert_eq!(
        pick_each(&report["services"], figures),
        json!([[98.958, 900, 86, false, 2, 90, 800], [100.0, 0, 86, true, 0, null, null]])
    );
    assert_eq!(pick(&report["total"], figures), json!([99.479, 900, 173, false, 2, 90, 800]));
    assert_eq!(
        ana.read(&format!("/reports/uptime?{day}&sla_target=99")).await["total"]["meets_target"],
        true
    );
    let before = ana.read("/reports/uptime?from=2025-01-01&to=2025-12-31").await;
    assert_eq!(pick(&before["total"], "uptime_percent meets_target incident_count"), json!([null, null, 0]));

    assert_eq!(
        pick_each(
            &csv(&ana, &format!("/reports/uptime.csv?{day}")).await,
            "service uptime_percent meets_target"
        ),
        json!([["'=Shop", "98.958", "false"], ["Blog", "100", "true"], ["All services", "99.479", "false"]])
    );
    assert_eq!(
        pick_each(
            &csv(&ana, &format!("/reports/incidents.csv?{day}")).await,
            "title services seconds_to_resolve"
        ),
        json!([["'@Down;'=1+1", "'=Shop", "600"], ["Errors", "'=Shop", "1000"]])
    );
    ana.get("/reports/uptime?sla_target=101").await.blames("sla_target");
    ana.get("/reports/uptime?from=2026-03-12&to=2026-03-11").await.blames("from");

    let (red, green) = ("#b01c29", "#11683f");
    for (target, colour) in [(99.9, red), (99.5, green)] {
        edit_page(&ana, json!({ "sla_target": target })).await;
        let badge = world.visitor().html("/p/ana/sla.svg").await;
        assert!(badge.contains(">99.741%<") && badge.contains(colour), "{badge}");
    }
}

#[tokio::test]
async fn a_target_missed_by_a_second_is_missed() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let shop = ana.service("Shop").await;
    world.skip(30 * DAY);
    // Ten days at 99.9% allow 864 s.
    for (day, end, is_met) in [(11, "14:24", true), (21, "14:25", false)] {
        let incident = json!({
            "title": "Down", "service_ids": [shop.id()], "service_status": "major_outage",
            "started_at": format!("2026-03-{day}T01:00:00Z"), "resolved_at": format!("2026-03-{day}T01:{end}Z"),
        });
        ana.create("/incidents", incident).await;
        let question = format!("/reports/uptime?from=2026-03-{day}&to=2026-03-{}&sla_target=99.9", day + 9);
        let total = &ana.read(&question).await["total"];
        assert_eq!(pick(total, "allowed_downtime_seconds meets_target"), json!([864, is_met]));
    }
}

#[tokio::test]
async fn response_times_are_public_only_where_they_are_asked_for() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (service, _, _target) = ana.watched_shop().await;
    world.run_for(MINUTE).await;
    assert!(!world.visitor().html("/p/ana").await.contains("Response time"));
    ana.edit("/services", &service, json!({ "show_response_time": true })).await;
    let html = world.visitor().html("/p/ana").await;
    assert!(html.contains("Response time, last 24 hours") && html.contains("<path class=\"area\" d=\"M"));
}
