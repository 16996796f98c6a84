//! What becomes of an Acknowledge that is pressed on a notification.

use reqwest::StatusCode;

use super::*;
use crate::testing::page;

async fn paged(server: &FakeServer) -> (Watching, Stream) {
    server.state().incidents = vec![page("API")];
    live(server).await
}

async fn press_acknowledge(app: &Watching) {
    app.acknowledgements.add(app.alerts(1).await.remove(0).acknowledges);
}

async fn all_sent(app: &Watching) {
    app.acknowledgements.unsent().wait_for(Vec::is_empty).await.unwrap();
}

#[tokio::test]
async fn it_is_sent_and_the_page_does_not_return_while_its_event_is_on_the_way() {
    let server = FakeServer::start().await;
    let (app, stream) = paged(&server).await;

    press_acknowledge(&app).await;
    all_sent(&app).await;

    assert_eq!(server.state().acknowledged, ["API"]);
    stream.send(2, "incident.opened", incident("Shop"));
    assert_eq!(app.alert_titles(2).await, ["API is down", "Shop is down"]);
}

#[tokio::test]
async fn one_that_cannot_be_sent_says_so_and_goes_when_the_server_is_back() {
    // The second is a proxy's answer, which lacks the server's explanation.
    for status in [StatusCode::BAD_GATEWAY, StatusCode::NOT_FOUND] {
        let server = FakeServer::start().await;
        let (app, _stream) = paged(&server).await;
        server.state().refuse_all = Some(status);

        press_acknowledge(&app).await;
        press_acknowledge(&app).await;
        app.shows(&["Acknowledgement not sent yet"]).await;

        server.state().refuse_all = None;
        app.shows(&[]).await;
        assert_eq!(server.state().acknowledged, ["API"]);
    }
}

#[tokio::test]
async fn it_outlives_a_restart_but_is_never_sent_in_another_persons_name() {
    for (member_id, sent) in [("member-of-acme", 1), ("ben", 0)] {
        let server = FakeServer::start().await;
        let (app, _stream) = paged(&server).await;
        server.state().refuse_all = Some(StatusCode::BAD_GATEWAY);
        press_acknowledge(&app).await;
        app.shows(&["Acknowledgement not sent yet"]).await;
        let home = app.quit().await;

        let server = FakeServer::start().await;
        server.state().organizations[0].member_id = member_id.into();
        let app = watching_from(home, &server, QUICK).await;

        all_sent(&app).await;
        assert_eq!(server.state().acknowledged.len(), sent);
    }
}

#[tokio::test]
async fn a_refusal_is_told_and_the_page_comes_back() {
    let server = FakeServer::start().await;
    let (app, _stream) = paged(&server).await;
    server.state().refuse_all = Some(StatusCode::BAD_GATEWAY);
    press_acknowledge(&app).await;
    app.shows(&["Acknowledgement not sent yet"]).await;

    server.state().acknowledge_problem = Some("Your role does not allow this.");
    server.state().refuse_all = None;

    app.shows(&["Could not acknowledge", "API is down"]).await;
    assert_eq!(app.alerts(3).await[2].body, "Your role does not allow this.");
}
