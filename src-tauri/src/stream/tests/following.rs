//! What a person is told as the stream runs, breaks and resumes.

use super::*;
use crate::testing::{page, resolved};

#[tokio::test]
async fn an_incident_reaches_the_console_and_raises_alerts() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;

    stream.send(2, "incident.opened", incident("API"));
    stream.send(3, "incident.resolved", resolved("API"));

    app.message(Message::Event {
        organization: "acme".into(),
        name: "incident.opened".into(),
        data: incident("API"),
    })
    .await;
    assert_eq!(app.alert_titles(2).await, ["API is down", "Resolved: API is down"]);
}

#[tokio::test]
async fn incidents_open_at_the_start_are_announced_from_every_page() {
    let server = FakeServer::start().await;
    server.state().incidents = vec![incident("API"), resolved("Mail"), incident("Shop")];

    let (app, _stream) = live(&server).await;

    assert_eq!(app.alerts(1).await[0].body, "API is down\nShop is down");
}

#[tokio::test]
async fn a_broken_stream_resumes_after_the_last_event_with_a_renewed_token() {
    let server = FakeServer::start().await;
    let (_app, stream) = live(&server).await;
    assert_eq!(stream.last_event_id, None);

    stream.send(8, "monitor.changed", json!({}));
    server.state().expired = true;
    drop(stream);

    assert_eq!(server.next_stream().await.last_event_id.as_deref(), Some("8"));
}

#[tokio::test]
async fn a_silent_connection_is_replaced_and_shown_as_offline() {
    let server = FakeServer::start().await;
    let app = watching(&server, Timing { silence: Duration::from_millis(50), ..QUICK }).await;

    let _silent = server.next_stream().await;
    let _replacement = server.next_stream().await;

    app.connection("acme", Connection::Offline).await;
}

#[tokio::test]
async fn a_resync_announces_what_the_lost_events_would_have() {
    let server = FakeServer::start().await;
    server.state().incidents = vec![incident("API"), incident("Mail"), incident("Deleted")];
    let (app, stream) = live(&server).await;

    server.state().incidents = vec![incident("API"), resolved("Mail"), incident("Shop")];
    stream.send(900, "resync", json!({}));

    assert_eq!(
        app.alert_titles(2).await,
        ["3 incidents need attention", "2 incidents need attention, 1 resolved"]
    );
}

#[tokio::test]
async fn a_catch_up_that_fails_is_made_up_on_the_next_connection() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;

    server.state().incidents = vec![incident("API")];
    server.state().refuse_lists = true;
    stream.send(900, "resync", json!({}));
    let next = server.next_stream().await;
    server.state().refuse_lists = false;
    next.send(900, "ready", json!({}));

    assert_eq!(app.alert_titles(1).await, ["API is down"]);
}

#[tokio::test]
async fn an_unreadable_event_does_not_hide_the_next() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;

    stream.send(2, "incident.opened", json!("not an incident"));
    stream.send(3, "incident.opened", incident("API"));

    assert_eq!(app.alert_titles(1).await, ["API is down"]);
}

#[tokio::test]
async fn a_sign_in_that_the_server_ends_is_itself_an_alert() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;

    server.state().end_sign_in();
    drop(stream);

    app.message(Message::SignedOut).await;
    assert_eq!(app.alert_titles(1).await, [Alert::signed_out().title]);
}

#[tokio::test]
async fn a_mute_lets_only_a_page_through_and_the_rest_follows_when_it_ends() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;
    app.preferences.change(|all| all.mute(30)).unwrap();

    stream.send(2, "incident.opened", incident("Mail"));
    stream.send(3, "incident.opened", page("API"));
    assert_eq!(app.alert_titles(1).await, ["API is down"]);

    app.preferences.change(|all| all.mute(0)).unwrap();
    app.shows(&["API is down", "Mail is down"]).await;
}

#[tokio::test]
async fn a_page_repeats_and_signing_out_takes_it_down() {
    let server = FakeServer::start().await;
    server.state().incidents = vec![page("API")];
    let app = watching(&server, Timing { repeat: Duration::from_millis(10), ..QUICK }).await;
    let _stream = next_live(&server, &app).await;
    assert_eq!(app.alert_titles(3).await[..3], ["API is down"; 3]);

    app.client.forward(crate::testing::request("POST", "/auth/logout")).await.unwrap();

    app.shows(&[]).await;
    app.tray(|tray| tray.headline == "Signed out: no alerts").await;
}

#[test]
fn retries_slow_down_up_to_a_limit() {
    let timing = Timing::default();
    assert!(timing.retry_after(0) <= timing.first_retry);
    assert!((timing.longest_retry / 2..=timing.longest_retry).contains(&timing.retry_after(u32::MAX)));
}
