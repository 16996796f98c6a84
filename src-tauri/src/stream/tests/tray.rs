//! What the tray shows.

use super::*;
use crate::overview::Look;
use crate::testing::{organization, page, with};

#[tokio::test]
async fn the_icon_is_the_worst_of_services_and_incidents() {
    let server = FakeServer::start().await;
    server.state().services = vec![json!({ "id": "api", "status": "under_maintenance" })];
    let (app, stream) = live(&server).await;
    assert_eq!(app.tray(|tray| tray.look == Look::Maintenance).await.headline, "Maintenance in progress");

    stream.send(2, "incident.opened", with(incident("Mail"), json!({ "severity": "minor" })));
    assert_eq!(app.tray(|tray| tray.look == Look::Degraded).await.headline, "1 open incident");

    stream.send(3, "service.changed", json!({ "id": "api", "status": "major_outage" }));
    app.tray(|tray| tray.look == Look::Major).await;

    stream.send(4, "service.deleted", json!({ "id": "api" }));
    stream.send(5, "incident.deleted", json!({ "id": "Mail" }));
    assert_eq!(app.tray(|tray| tray.look == Look::Ok).await.headline, "No open incidents");
}

#[tokio::test]
async fn incidents_are_listed_with_the_most_pressing_first_and_say_who_has_them() {
    let server = FakeServer::start().await;
    server.state().organizations.push(organization("Globex"));
    server.state().incidents = vec![
        with(incident("API"), json!({ "acknowledged_at": "2026-01-01T03:00:00Z", "acknowledged_by": "Ben" })),
        with(incident("Drill"), json!({ "source": "drill" })),
        incident("Mail"),
        page("Shop"),
    ];
    let app = watching(&server, QUICK).await;
    let _streams = [next_live(&server, &app).await, next_live(&server, &app).await];

    let tray = app.tray(|tray| tray.headline == "3 open incidents").await;

    assert_eq!(
        tray.incidents.iter().map(|link| &link.label).collect::<Vec<_>>(),
        [
            "[Acme] Shop is down · paging you",
            "[Acme] Mail is down · not acknowledged",
            "[Acme] API is down · Ben has it",
        ]
    );
    assert_eq!(tray.incidents[0].route, "/incidents/Shop?organization=acme");
}

#[tokio::test]
async fn who_is_on_call_follows_each_hand_off() {
    let server = FakeServer::start().await;
    let schedules = |member_id: &str| {
        let on_call = json!({ "member_id": member_id, "name": "Ben" });
        Some(vec![
            json!({ "name": "Nights", "on_call": null }),
            json!({ "name": "Days", "on_call": on_call }),
        ])
    };
    server.state().schedules = schedules("ben");
    let (app, stream) = live(&server).await;
    app.tray(|tray| tray.on_call == ["Nobody is on call for Nights", "Ben is on call for Days"]).await;

    server.state().schedules = schedules("member-of-acme");
    stream.send(2, "schedule.changed", json!({}));

    app.tray(|tray| tray.on_call == ["You are on call for Days", "Nobody is on call for Nights"]).await;
}
