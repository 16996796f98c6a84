//! Built-in HTTPS, with certificates from a real ACME authority.

use std::{
    net::SocketAddr,
    sync::{Arc, Mutex},
};

use tokio::net::{TcpListener, TcpStream};

use super::{
    authority::{Authority, Dns},
    domains::{DOMAIN, claim, verify},
    support::*,
};
use crate::harness::*;

const OWN: &str = "belfry.test";

struct Scene {
    world: World,
    ana: Client,
    authority: Authority,
    /// Where the authority's requests are passed on to, as port 80 would do. None drops them.
    plain: Arc<Mutex<Option<SocketAddr>>>,
    _dns: Dns,
}

impl Scene {
    /// A server whose default page has proven its domain. No certificate has been asked for yet.
    async fn new() -> Self {
        let (dns, port_80) = (Dns::start().await, TcpListener::bind("127.0.0.1:0").await.unwrap());
        let authority = Authority::start(&dns, port_80.local_addr().unwrap().port()).await;
        let world = World::with(&[
            ("BELFRY_PUBLIC_URL", &format!("https://{OWN}")),
            ("BELFRY_PAGES_DOMAIN", "pages.test"),
            ("BELFRY_DNS_SERVERS", &dns.address),
            ("BELFRY_HTTPS_LISTEN", "127.0.0.1:0"),
            ("BELFRY_ACME_DIRECTORY", &authority.directory),
            ("BELFRY_ACME_ROOT", &authority.api_root),
        ])
        .await;
        let plain = Arc::new(Mutex::new(Some(world.node.address)));
        let leads_to = plain.clone();
        tokio::spawn(async move {
            while let Ok((mut outside, _)) = port_80.accept().await {
                let Some(address) = *leads_to.lock().unwrap() else { continue };
                let mut inside = TcpStream::connect(address).await.unwrap();
                tokio::spawn(async move { tokio::io::copy_bidirectional(&mut outside, &mut inside).await });
            }
        });
        let ana = world.owner("ana").await;
        dns.publish(&claim(&ana).await).await;
        verify(&ana).await.is(200);
        Self { world, ana, authority, plain, _dns: dns }
    }

    async fn restart(&mut self) {
        self.world.restart(&mut [&mut self.ana]).await;
        *self.plain.lock().unwrap() = Some(self.world.node.address);
    }

    /// The status and the certificate that a client gets which trusts only the authority. None if TLS fails.
    async fn get(&self, host: &str, path: &str) -> Option<(u16, Vec<u8>)> {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        tokio::spawn(belfry::embed::serve_https(self.world.node.app.clone(), listener));
        let _silent = TcpStream::connect(address).await.unwrap();
        let client = reqwest::Client::builder().no_proxy().tls_info(true).resolve(host, address);
        let client = client.tls_certs_only([self.authority.root.clone()]).build().unwrap();
        let reply = client.get(format!("https://{host}:{}{path}", address.port())).send().await.ok()?;
        let tls = reply.extensions().get::<reqwest::tls::TlsInfo>().unwrap();
        Some((reply.status().as_u16(), tls.peer_certificate().unwrap().into()))
    }

    async fn certificate(&self) -> Vec<u8> {
        let (status, certificate) = self.get(DOMAIN, "/api/v2/status.json").await.expect("TLS has failed");
        assert_eq!(status, 200);
        certificate
    }

    async fn state(&self) -> Value {
        self.ana.read(&format!("/pages/{}/domain", self.ana.list("/pages").await[0].id())).await
    }
}

#[tokio::test]
async fn a_certificate_is_issued_served_kept_across_a_restart_and_renewed() {
    let mut scene = Scene::new().await;
    assert!(scene.get(DOMAIN, "/").await.is_none());
    scene.world.step().await;
    assert_eq!(scene.state().await["certificate_error"], Value::Null);
    let first = scene.certificate().await;
    for (host, path, status) in [
        (OWN, "/api/v1/services", Some(401)),
        ("ana.pages.test", "/history", Some(200)),
        (DOMAIN, "/api/v1/services", Some(404)),
        ("stranger.test", "/", None),
    ] {
        assert_eq!(scene.get(host, path).await.map(|(status, _)| status), status, "{host}{path}");
    }
    let plain = scene.world.visitor().with_header("host", DOMAIN);
    assert_eq!(plain.open("/history?a=b").await.header("location"), format!("https://{DOMAIN}/history?a=b"));
    plain.open("/.well-known/acme-challenge/guess").await.is(404);
    let keys = scene.world.database.texts("SELECT sealed_key FROM certificates").await;
    assert!(keys.len() == 3 && !keys.concat().contains("PRIVATE KEY"));

    scene.restart().await;
    assert_eq!(scene.certificate().await, first);
    scene.world.skip(59 * DAY);
    scene.world.step().await;
    assert_eq!(scene.certificate().await, first);
    scene.world.skip(2 * DAY);
    scene.world.step().await;
    assert_ne!(scene.certificate().await, first);
}

#[tokio::test]
async fn a_failed_order_is_explained_and_tried_again_later() {
    let mut scene = Scene::new().await;
    scene.plain.lock().unwrap().take();
    scene.world.step().await;
    let state = scene.state().await;
    assert!(state.text("certificate_error").contains(DOMAIN), "{state}");

    scene.restart().await;
    scene.world.step().await;
    assert!(scene.get(DOMAIN, "/").await.is_none());
    scene.world.skip(5 * MINUTE);
    scene.world.step().await;
    scene.certificate().await;
    let state = scene.state().await;
    assert!(state["certificate_error"].is_null() && state["certificate_expires_at"].is_string());

    edit_page(&scene.ana, json!({ "custom_domain": null })).await;
    scene.world.step().await;
    for path in ["/", "/api/v1/services"] {
        assert_eq!(scene.get(DOMAIN, path).await.unwrap().0, 404, "a domain that was given up serves {path}");
    }
}

#[tokio::test]
async fn certificates_sealed_with_a_lost_key_are_replaced_at_once() {
    let mut scene = Scene::new().await;
    scene.world.step().await;
    let first = scene.certificate().await;
    scene.world.lose_secret_key();
    scene.restart().await;
    scene.world.step().await;
    assert_ne!(scene.certificate().await, first);
}
