//! How the client treats tokens, against a stand-in server.

use futures_util::future::join_all;

use super::*;
use crate::testing::{FakeKeychain, FakeServer, request};

async fn signed_in() -> (FakeServer, Arc<FakeKeychain>, Client) {
    let server = FakeServer::start().await;
    let keychain = Arc::new(FakeKeychain::default());
    let client = server.signed_in_client(keychain.clone()).await;
    (server, keychain, client)
}

async fn status_of_me(client: &Client) -> Result<u16> {
    Ok(client.forward(request("GET", "/auth/me")).await?.status)
}

#[tokio::test]
async fn signing_in_keeps_the_tokens_from_the_web_view() {
    let server = FakeServer::start().await;
    for route in ["/auth/login", "/auth/register"] {
        let keychain = Arc::new(FakeKeychain::default());
        let client = Client::new(server.origin(), keychain.clone()).unwrap();

        let reply = client.forward(request("POST", route)).await.unwrap();

        assert_eq!(reply.body, r#"{"user":"ana"}"#);
        assert_eq!(keychain.secrets(), [server.state().refresh_token()]);
        assert_eq!(status_of_me(&client).await.unwrap(), 200);
    }
}

#[tokio::test]
async fn the_web_view_cannot_renew_the_sign_in_itself() {
    let (server, _, client) = signed_in().await;
    for route in ["/auth/refresh", "/auth/Refresh", "/auth/refresh?again"] {
        assert!(matches!(client.forward(request("POST", route)).await, Err(Error::ForbiddenRequest)));
    }
    assert_eq!(server.state().renewals, 0);
}

#[tokio::test]
async fn only_listed_headers_leave_the_web_view() {
    let (server, _, client) = signed_in().await;
    let mut me = request("GET", "/auth/me");
    me.headers = [("X-Organization", "acme"), ("authorization", "Bearer other"), ("cookie", "a=b")]
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .into();

    assert_eq!(client.forward(me).await.unwrap().status, 200);

    let headers = server.state().last_headers.clone();
    assert_eq!(headers["x-organization"], "acme");
    assert_eq!(headers.get_all("authorization").iter().count(), 1);
    assert!(!headers.contains_key("cookie"));
}

#[tokio::test]
async fn redirects_are_not_followed() {
    let (_server, _, client) = signed_in().await;
    assert_eq!(client.forward(request("GET", "/moved")).await.unwrap().status, 307);
}

#[tokio::test]
async fn concurrent_requests_share_one_renewal_and_its_token_is_saved() {
    let (server, keychain, client) = signed_in().await;
    server.state().expired = true;

    let statuses = join_all((0..10).map(|_| status_of_me(&client))).await;

    assert!(statuses.into_iter().all(|status| status.unwrap() == 200));
    assert_eq!(server.state().renewals, 1);
    assert_eq!(keychain.secrets(), [server.state().refresh_token()]);
}

#[tokio::test]
async fn a_saved_sign_in_is_restored_for_its_own_server_only() {
    let (server, keychain, _) = signed_in().await;
    let other = FakeServer::start().await;

    let same = Client::new(server.origin(), keychain.clone()).unwrap();
    same.restore().await;
    let different = Client::new(other.origin(), keychain).unwrap();
    different.restore().await;

    assert_eq!(status_of_me(&same).await.unwrap(), 200);
    assert_eq!(*different.sign_in().borrow(), SignIn::Absent);
}

#[tokio::test]
async fn a_server_in_trouble_signs_nobody_out() {
    let (server, keychain, client) = signed_in().await;
    server.state().expired = true;

    for status in [StatusCode::SERVICE_UNAVAILABLE, StatusCode::TOO_MANY_REQUESTS, StatusCode::FORBIDDEN] {
        server.state().refuse_renewal = Some(status);
        assert!(matches!(status_of_me(&client).await, Err(Error::Refused(got)) if got == status));
    }
    assert_eq!(keychain.secrets().len(), 1);

    server.state().refuse_renewal = None;
    assert_eq!(status_of_me(&client).await.unwrap(), 200);
}

#[tokio::test]
async fn an_unreachable_server_signs_nobody_out() {
    let (server, keychain, _) = signed_in().await;
    let client = Client::new(server.origin(), keychain.clone()).unwrap();
    server.stop().await;

    client.restore().await;

    assert!(matches!(status_of_me(&client).await, Err(Error::Unreachable(_))));
    assert_eq!(*client.sign_in().borrow(), SignIn::Active);
    assert_eq!(keychain.secrets().len(), 1);
}

#[tokio::test]
async fn a_401_from_renewal_ends_the_sign_in() {
    let (server, keychain, client) = signed_in().await;
    server.state().end_sign_in();

    assert_eq!(status_of_me(&client).await.unwrap(), 401);
    assert_eq!(*client.sign_in().borrow(), SignIn::Ended);
    assert!(keychain.secrets().is_empty());
}

#[tokio::test]
async fn signing_out_revokes_and_forgets_the_token() {
    let (server, keychain, client) = signed_in().await;
    let token = server.state().refresh_token();

    assert_eq!(client.forward(request("POST", "/auth/logout")).await.unwrap().status, 204);

    assert_eq!(server.state().revoked, [token]);
    assert!(keychain.secrets().is_empty());
    assert_eq!(status_of_me(&client).await.unwrap(), 401);
}

#[tokio::test]
async fn without_a_keychain_the_sign_in_lives_in_memory_until_one_appears() {
    let server = FakeServer::start().await;
    let keychain = Arc::new(FakeKeychain::default());
    keychain.set_missing(true);
    let client = server.signed_in_client(keychain.clone()).await;

    server.state().expired = true;
    assert_eq!(status_of_me(&client).await.unwrap(), 200);
    assert_eq!(client.token_store(), TokenStore::Memory);

    keychain.set_missing(false);
    server.state().expired = true;
    assert_eq!(status_of_me(&client).await.unwrap(), 200);
    assert_eq!(client.token_store(), TokenStore::Keychain);
    assert_eq!(keychain.secrets(), [server.state().refresh_token()]);
}

#[tokio::test]
async fn a_refused_sign_in_reaches_the_console_untouched_and_renews_nothing() {
    let (server, _, client) = signed_in().await;
    for problem in
        [r#"{"status": 401, "code": "totp_required"}"#, r#"{"status": 401, "code": "invalid_code"}"#]
    {
        server.state().login_problem = Some(problem);
        let reply = client.forward(request("POST", "/auth/login")).await.unwrap();
        assert_eq!((reply.status, reply.body.as_str()), (401, problem));
    }
    assert_eq!(server.state().renewals, 0);
}

#[tokio::test]
async fn anonymous_routes_work_while_signed_out() {
    let server = FakeServer::start().await;
    let client = Client::new(server.origin(), Arc::new(FakeKeychain::default())).unwrap();
    for (method, route) in
        [("POST", "/auth/forgot-password"), ("POST", "/auth/invitation"), ("GET", "/billing/plans")]
    {
        assert_eq!(client.forward(request(method, route)).await.unwrap().status, 200);
    }
    assert_eq!(*client.sign_in().borrow(), SignIn::Absent);
}

#[tokio::test]
async fn revoking_this_device_or_deleting_the_account_forgets_the_token_at_once() {
    for (method, route) in [("DELETE", "/account/devices/this"), ("POST", "/account/delete")] {
        let (_server, keychain, client) = signed_in().await;

        assert_eq!(client.forward(request(method, route)).await.unwrap().status, 204);

        assert_eq!(*client.sign_in().borrow(), SignIn::GivenUp);
        assert!(keychain.secrets().is_empty());
    }
}

#[tokio::test]
async fn revoking_another_device_or_failing_to_delete_the_account_changes_nothing_here() {
    let (server, _, client) = signed_in().await;
    client.forward(request("DELETE", "/account/devices/other")).await.unwrap();
    server.state().refuse_departures = true;
    client.forward(request("POST", "/account/delete")).await.unwrap();
    assert_eq!(status_of_me(&client).await.unwrap(), 200);

    server.state().end_sign_in();
    status_of_me(&client).await.unwrap();
    assert_eq!(*client.sign_in().borrow(), SignIn::Ended);
}
