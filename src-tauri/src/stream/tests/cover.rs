//! Whether the person is covered: what they and the server are told of it, and how it is restored.

use std::sync::atomic::Ordering;

use reqwest::StatusCode;

use super::*;
use crate::overview::Look;
use crate::testing::{organization, resolved};

const UNREACHABLE: &str = "Belfry cannot reach the server";

#[tokio::test]
async fn a_server_that_stays_away_is_an_alert_until_it_is_back() {
    let server = FakeServer::start().await;
    let app = watching(&server, Timing { unreachable: Duration::from_millis(30), ..QUICK }).await;
    let stream = next_live(&server, &app).await;
    app.tray(|tray| tray.look == Look::Ok).await;

    server.state().refuse_all = Some(StatusCode::BAD_GATEWAY);
    drop(stream);
    app.shows(&[UNREACHABLE]).await;
    app.tray(|tray| tray.look == Look::Offline).await;

    server.state().refuse_all = None;
    let _stream = next_live(&server, &app).await;
    app.shows(&[]).await;
}

#[tokio::test]
async fn a_server_that_was_never_reached_is_an_alert_too() {
    let server = FakeServer::start().await;
    server.state().refuse_all = Some(StatusCode::BAD_GATEWAY);

    let app = watching(&server, Timing { unreachable: Duration::from_millis(30), ..QUICK }).await;

    app.shows(&[UNREACHABLE]).await;
}

#[tokio::test]
async fn what_all_organizations_missed_is_one_summary() {
    let server = FakeServer::start().await;
    server.state().organizations.push(organization("Globex"));
    let app = watching(&server, Timing { burst: NEVER, ..QUICK }).await;
    drop([next_live(&server, &app).await, next_live(&server, &app).await]);

    let streams = [server.next_stream().await, server.next_stream().await];
    for stream in &streams {
        let (lasting, brief) = (stream.organization.as_str(), format!("{} mail", stream.organization));
        stream.send(2, "incident.opened", incident(lasting));
        stream.send(3, "incident.opened", incident(&brief));
        stream.send(4, "incident.resolved", resolved(&brief));
        stream.send(4, "ready", json!({}));
    }

    let alerts = app.alerts(1).await;
    assert_eq!(alerts[0].title, "2 incidents need attention, 2 resolved");
    assert_eq!(alerts[0].body, "[Acme] acme is down\n[Globex] globex is down");
}

#[tokio::test]
async fn a_sleep_replaces_a_connection_that_still_looks_open() {
    let server = FakeServer::start().await;
    let sleep = Duration::from_secs(1);
    let app = watching(&server, Timing { sleep, silence: NEVER, ..QUICK }).await;
    let _dead = server.next_stream().await;
    app.tray(|_| true).await;

    // The test's runtime has one thread, so this stops the whole app while the wall clock goes on.
    std::thread::sleep(sleep + Duration::from_millis(50));

    assert_eq!(server.next_stream().await.organization, "acme");
}

#[tokio::test]
async fn presence_is_reported_once_every_stream_is_live_and_after_each_reconnection() {
    let server = FakeServer::start().await;
    server.state().organizations.push(organization("Globex"));
    let app = watching(&server, QUICK).await;
    let first = next_live(&server, &app).await;
    first.send(2, "incident.opened", incident("API"));
    app.alerts(1).await;
    assert!(server.state().presence.is_empty());

    let _second = next_live(&server, &app).await;
    server.comes_to("presence", |state| state.presence == [true]).await;

    drop(first);
    let _third = next_live(&server, &app).await;
    server.comes_to("presence again", |state| state.presence == [true, true]).await;
}

#[tokio::test]
async fn presence_is_renewed_and_is_taken_back_when_alerts_cannot_be_shown() {
    let server = FakeServer::start().await;
    let app = watching(&server, Timing { presence: Duration::from_millis(5), ..QUICK }).await;
    let _stream = next_live(&server, &app).await;
    server.comes_to("renewals", |state| state.presence.starts_with(&[true; 3])).await;

    app.cannot_alert.store(true, Ordering::Relaxed);

    server.comes_to("absence", |state| state.presence.ends_with(&[false])).await;
}
