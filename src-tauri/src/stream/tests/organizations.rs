//! What a person is told as their organizations come and go.

use reqwest::StatusCode;

use super::*;
use crate::testing::{organization, paused, request};

/// The streams of Acme and Globex.
async fn live_in_two(server: &FakeServer) -> (Watching, [Stream; 2]) {
    server.state().organizations.push(organization("Globex"));
    let app = watching(server, QUICK).await;
    let mut streams = [next_live(server, &app).await, next_live(server, &app).await];
    streams.sort_by(|a, b| a.organization.cmp(&b.organization));
    (app, streams)
}

#[tokio::test]
async fn every_organization_raises_alerts_that_name_it_and_lead_to_it() {
    let server = FakeServer::start().await;
    server.state().incidents = vec![incident("API")];
    let (app, [_acme, globex]) = live_in_two(&server).await;

    globex.send(2, "incident.opened", incident("Shop"));

    let alerts = app.alerts(2).await;
    assert_eq!(
        alerts.iter().map(|alert| (&*alert.title, &*alert.route)).collect::<Vec<_>>(),
        [
            ("[Acme] API is down", "/incidents/API?organization=acme"),
            ("[Globex] Shop is down", "/incidents/Shop?organization=globex"),
        ]
    );
    let (organization, name) = ("globex".into(), "incident.opened".into());
    app.message(Message::Event { organization, name, data: incident("Shop") }).await;
}

#[tokio::test]
async fn an_organization_created_or_joined_in_the_console_is_followed_beside_the_first() {
    for route in ["/organizations", "/invitations/accept"] {
        let server = FakeServer::start().await;
        let (app, acme) = live(&server).await;

        app.client.forward(request("POST", route)).await.unwrap();

        assert_eq!(server.next_stream().await.organization, "globex");
        acme.send(2, "incident.opened", incident("API"));
        assert_eq!(app.alert_titles(1).await, ["[Acme] API is down"]);
    }
}

#[tokio::test]
async fn an_organization_joined_elsewhere_is_found_in_time() {
    let server = FakeServer::start().await;
    let app = watching(&server, Timing { reread: Duration::from_millis(10), ..QUICK }).await;
    app.follows(&["acme"]).await;

    server.state().organizations.push(organization("Globex"));

    app.follows(&["acme", "globex"]).await;
}

#[tokio::test]
async fn a_person_with_no_organization_is_covered_once_they_make_one() {
    let server = FakeServer::start().await;
    server.state().organizations.clear();
    let app = watching(&server, QUICK).await;
    app.client.me().await.unwrap();

    app.client.forward(request("POST", "/organizations")).await.unwrap();

    next_live(&server, &app).await.send(2, "incident.opened", incident("Shop"));
    assert_eq!(app.alert_titles(1).await, ["Shop is down"]);
}

#[tokio::test]
async fn being_removed_raises_one_alert_and_leaves_the_rest_running() {
    let server = FakeServer::start().await;
    let (app, [acme, globex]) = live_in_two(&server).await;

    server.state().organizations.pop();
    drop(globex);

    app.follows(&["acme"]).await;
    acme.send(2, "incident.opened", incident("API"));
    assert_eq!(app.alert_titles(2).await, ["No more alerts from Globex", "API is down"]);
    assert_eq!(*app.client.sign_in().borrow(), SignIn::Active);
    app.message(Message::Event { organization: "globex".into(), name: "resync".into(), data: json!({}) })
        .await;
}

#[tokio::test]
async fn a_paused_member_is_told_why_and_is_covered_again_after_an_upgrade() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;

    server.state().organizations = vec![paused("Acme")];
    drop(stream);

    app.follows(&[]).await;
    let alert = app.alerts(1).await.remove(0);
    assert_eq!((&*alert.body, &*alert.route), ("The plan has no room for you.", "/?organization=acme"));

    server.state().organizations = vec![organization("Acme")];
    app.client.forward(request("GET", "/auth/me")).await.unwrap();

    server.next_stream().await.send(2, "incident.opened", incident("API"));
    assert_eq!(app.alert_titles(2).await, ["No more alerts from Acme", "API is down"]);
}

#[tokio::test]
async fn leaving_or_deleting_an_organization_oneself_raises_no_alert() {
    for route in ["/members/member-of-globex", "/organizations/globex"] {
        let server = FakeServer::start().await;
        let (app, [acme, _globex]) = live_in_two(&server).await;

        app.client.forward(request("DELETE", route)).await.unwrap();

        app.follows(&["acme"]).await;
        acme.send(2, "incident.opened", incident("API"));
        assert_eq!(app.alert_titles(1).await, ["API is down"]);
    }
}

#[tokio::test]
async fn removing_someone_else_or_failing_to_leave_does_not_excuse_a_later_loss() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;
    app.client.forward(request("DELETE", "/members/ben")).await.unwrap();
    server.state().refuse_departures = true;
    app.client.forward(request("DELETE", "/members/member-of-acme")).await.unwrap();

    server.state().organizations.clear();
    drop(stream);

    assert_eq!(app.alert_titles(1).await, ["No more alerts from Acme"]);
}

#[tokio::test]
async fn a_proxy_that_answers_404_to_everything_loses_no_organization() {
    let server = FakeServer::start().await;
    let (app, stream) = live(&server).await;

    server.state().refuse_all = Some(StatusCode::NOT_FOUND);
    drop(stream);
    app.connection("acme", Connection::Offline).await;
    server.state().refuse_all = None;

    let stream = server.next_stream().await;
    assert_eq!(stream.last_event_id.as_deref(), Some("1"));
    stream.send(2, "incident.opened", incident("API"));
    assert_eq!(app.alert_titles(1).await, ["API is down"]);
}

#[tokio::test]
async fn a_list_that_cannot_be_read_at_the_start_shows_as_offline_and_is_retried() {
    let server = FakeServer::start().await;
    server.state().refuse_all = Some(StatusCode::SERVICE_UNAVAILABLE);
    let app = watching(&server, QUICK).await;
    app.connection("acme", Connection::Offline).await;

    server.state().refuse_all = None;

    app.follows(&["acme"]).await;
}

#[tokio::test]
async fn revoking_this_device_oneself_tells_the_console_and_raises_no_alert() {
    let server = FakeServer::start().await;
    let (app, _stream) = live(&server).await;

    app.client.forward(request("DELETE", "/account/devices/this")).await.unwrap();

    app.message(Message::SignedOut).await;
    app.follows(&[]).await;
    assert_eq!(app.alerts(0).await, []);
}
