//! Single sign-on against a stand-in server, with the test as the browser.

use std::collections::HashMap;
use std::sync::Arc;

use tokio::net::TcpStream;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

use super::*;
use crate::api::SignIn;
use crate::testing::{FakeKeychain, FakeServer};

struct Browser {
    query: HashMap<String, String>,
    waiting: JoinHandle<Result<bool>>,
}

impl Browser {
    async fn opened_by(client: &Arc<Client>) -> Self {
        let (client, (opened, link)) = (client.clone(), oneshot::channel());
        let open = |url: &Url| {
            opened.send(url.query_pairs().into_owned().collect()).unwrap();
            Ok(())
        };
        let waiting = tokio::spawn(async move { client.authorize_sso(open).await });
        Self { query: link.await.unwrap(), waiting }
    }

    fn address(&self) -> String {
        format!("127.0.0.1:{}", self.query["port"])
    }

    async fn visit(&self, path: &str) -> reqwest::Response {
        let http = reqwest::Client::builder().no_proxy().build().unwrap();
        http.get(format!("http://{}{path}", self.address())).send().await.unwrap()
    }

    async fn return_with(self, answer: &str) -> Result<bool> {
        let page = self.visit(&format!("/?{answer}&state={}", self.query["state"])).await;
        assert!(page.text().await.unwrap().contains("You can return to Belfry"));
        self.waiting.await.unwrap()
    }
}

async fn scene() -> (FakeServer, Arc<FakeKeychain>, Arc<Client>) {
    let (server, keychain) = (FakeServer::start().await, Arc::new(FakeKeychain::default()));
    server.state().sso = json!({ "name": "Acme ID", "start_url": format!("{}/auth/sso", server.origin()) });
    let client = Client::new(server.origin(), keychain.clone()).unwrap();
    (server, keychain, Arc::new(client))
}

#[test]
fn the_challenge_is_that_of_rfc_7636() {
    assert_eq!(
        challenge_of("dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"),
        "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"
    );
}

#[tokio::test]
async fn a_code_outlasts_a_refusal_and_signs_in_once_without_showing_the_tokens() {
    let (server, keychain, client) = scene().await;
    let browser = Browser::opened_by(&client).await;
    let challenge = browser.query["code_challenge"].clone();
    assert!(browser.return_with("code=granted").await.unwrap());

    server.state().login_problem = Some("totp_required");
    assert_eq!(client.redeem_sso(None).await.unwrap().status, 401);
    server.state().login_problem = None;
    let reply = client.redeem_sso(Some("123456".into())).await.unwrap();

    let sent = server.state().last_login.clone();
    assert_eq!((&sent["sso_code"], &sent["code"]), (&json!("granted"), &json!("123456")));
    assert_eq!(challenge_of(sent["code_verifier"].as_str().unwrap()), challenge);
    assert_eq!(reply.body, r#"{"user":"ana"}"#);
    assert_eq!(keychain.secrets(), [server.state().refresh_token()]);
    assert_eq!(*client.sign_in().borrow(), SignIn::Active);
    assert!(matches!(client.redeem_sso(None).await, Err(Error::SsoAbandoned)));
}

#[tokio::test]
async fn stray_requests_and_idle_connections_do_not_end_the_wait() {
    let (_server, _, client) = scene().await;
    let browser = Browser::opened_by(&client).await;
    let _idle = TcpStream::connect(browser.address()).await.unwrap();
    let unanswered = format!("/?state={}", browser.query["state"]);
    for path in ["/favicon.ico", "/", "/?code=other&state=other", "/?error=No&state=", &unanswered] {
        assert!(browser.visit(path).await.status().is_client_error(), "{path}");
    }

    let refusal = browser.return_with("error=Acme+ID+said+no.").await.unwrap_err();

    assert_eq!(refusal.to_string(), "Acme ID said no.");
}

#[tokio::test]
async fn a_second_attempt_or_cancelling_ends_the_wait() {
    let (_server, _, client) = scene().await;
    let first = Browser::opened_by(&client).await;
    let second = Browser::opened_by(&client).await;
    assert_ne!(first.query["state"], second.query["state"]);
    assert!(!first.waiting.await.unwrap().unwrap());

    client.cancel_sso();

    assert!(!second.waiting.await.unwrap().unwrap());
}

#[tokio::test]
async fn the_browser_opens_only_for_a_provider_with_a_web_link() {
    let (server, _, client) = scene().await;
    let open = |url: &Url| panic!("opened {url}");
    server.state().sso["start_url"] = json!("file:///notes.txt");
    assert!(matches!(client.authorize_sso(open).await, Err(Error::ForbiddenLink)));
    server.state().sso = json!(null);
    assert!(matches!(client.authorize_sso(open).await, Err(Error::NoSso)));
}
