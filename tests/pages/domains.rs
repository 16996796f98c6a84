//! Subdomains, and custom domains with their proof.

use super::{authority::Dns, support::*};
use crate::harness::*;

pub const DOMAIN: &str = "status.shop.test";

/// Gives the default page the domain, and returns the TXT record that would prove it.
pub async fn claim(owner: &Client) -> Value {
    let page = edit_page(owner, json!({ "custom_domain": " https://Status.Shop.test/ " })).await;
    owner.read(&format!("/pages/{}/domain", page.id())).await["records"][0].clone()
}

pub async fn verify(owner: &Client) -> Reply {
    owner.act("/pages", &owner.list("/pages").await[0], "domain/verify", json!({})).await
}

/// The title of the status page at a host's root, if there is one.
async fn page_at(world: &World, host: &str) -> Option<String> {
    let html = world.visitor().with_header("host", host).open("/").await.text;
    Some(html.split_once("og:site_name\" content=\"")?.1.split('"').next()?.into())
}

async fn is_vouched_for(world: &World, host: &str) -> bool {
    world.visitor().open(&format!("/.well-known/belfry/domain?domain={host}")).await.status == 200
}

#[tokio::test]
async fn each_page_has_a_subdomain() {
    let world = World::with(&[("BELFRY_PAGES_DOMAIN", "pages.test")]).await;
    let ana = world.owner("ana").await;
    let eu = ana.create("/pages", json!({ "title": "EU" })).await;
    ana.create("/pages", json!({ "title": "Off", "is_public": false })).await;
    assert_eq!(eu["url"], format!("http://ana--eu.pages.test:{}", world.node.address.port()));
    for (host, title) in [
        ("ana.pages.test", Some("ana")),
        ("Ana--EU.pages.test.", Some("EU")),
        ("ana--off.pages.test", None),
        ("nobody.pages.test", None),
        ("www.ana.pages.test", None),
    ] {
        assert_eq!(page_at(&world, host).await.as_deref(), title, "{host}");
        assert_eq!(is_vouched_for(&world, host).await, title.is_some(), "{host}");
    }
    for taken in ["bo.pages.test", "pages.test", "not a name", "192.0.2.1"] {
        ana.patch(&format!("/pages/{}", eu.id()), json!({ "custom_domain": taken }))
            .await
            .blames("custom_domain");
    }
}

#[tokio::test]
async fn a_custom_domain_is_served_once_proven_and_serves_nothing_but_its_page() {
    let dns = Dns::start().await;
    let mut world = World::with(&[("BELFRY_DNS_SERVERS", &dns.address)]).await;
    let (mut ana, _) = (world.owner("ana").await, world.owner("bo").await);
    let eu = ana.create("/pages", json!({ "title": "EU" })).await;
    let elsewhere =
        ana.create("/incidents", json!({ "title": "Elsewhere", "status_page_id": eu.id() })).await;
    let record = claim(&ana).await;
    assert!(verify(&ana).await.fails(409, "domain_unproven").contains("no TXT record"));
    dns.publish(&json!({ "name": record["name"], "value": "belfry-page=other" })).await;
    assert!(verify(&ana).await.fails(409, "domain_unproven").contains("another value"));
    assert!(page_at(&world, DOMAIN).await.is_none() && !is_vouched_for(&world, DOMAIN).await);

    // Nobody has to press the button.
    dns.publish(&record).await;
    world.node.engine.tidy().await.unwrap();
    world.restart(&mut [&mut ana]).await;
    assert!(page_at(&world, DOMAIN).await.unwrap() == "ana" && is_vouched_for(&world, DOMAIN).await);
    assert_eq!(ana.list("/pages").await[0]["url"], format!("http://{DOMAIN}:{}", world.node.address.port()));
    let there = ana.with_header("host", DOMAIN);
    assert!(there.html("/").await.contains("href=\"/history\""));
    let others = "/app/ /api/v1/services /api/openapi.json /health /metrics /p/ana /p/bo /eu /.well-known/belfry/domain";
    for path in others.split(' ').chain([&*format!("/incident/{}", elsewhere.id())]) {
        there.open(path).await.is(404);
    }
    there.log_in("ana", PASSWORD).await.is(404);

    edit_page(&ana, json!({ "custom_domain": null })).await;
    assert!(page_at(&world, DOMAIN).await.is_none() && !is_vouched_for(&world, DOMAIN).await);
}

#[tokio::test]
async fn a_domain_changes_hands_only_when_its_dns_does() {
    let dns = Dns::start().await;
    let world = World::with(&[("BELFRY_DNS_SERVERS", &dns.address)]).await;
    let (ana, bo) = (world.owner("ana").await, world.owner("bo").await);
    let (bos, anas) = (claim(&bo).await, claim(&ana).await);
    dns.publish(&anas).await;
    verify(&ana).await.is(200);
    verify(&bo).await.fails(409, "domain_unproven");
    dns.publish(&bos).await;
    assert!(verify(&bo).await.fails(409, "domain_unproven").contains("another page"));
    assert_eq!(page_at(&world, DOMAIN).await.unwrap(), "ana");

    dns.clear(&anas).await;
    dns.publish(&bos).await;
    verify(&bo).await.is(200);
    world.node.engine.tidy().await.unwrap();
    assert_eq!(page_at(&world, DOMAIN).await.unwrap(), "bo");
    assert_eq!(ana.list("/pages").await[0]["url"], format!("{}/p/ana", world.node.url()));
}

#[tokio::test]
async fn after_a_downgrade_a_domain_leads_to_the_same_view_at_the_ordinary_address() {
    let dns = Dns::start().await;
    let mut hosted = Hosted::with(&[("BELFRY_DNS_SERVERS", &dns.address)]).await;
    let ana = hosted.customer("ana", "pro_monthly").await;
    dns.publish(&claim(&ana).await).await;
    verify(&ana).await.is(200);
    assert_eq!(page_at(&hosted, DOMAIN).await.unwrap(), "ana");

    downgrade(&ana).await;
    for view in ["/", "/history", "/api/v2/status.json"] {
        let reply = hosted.visitor().with_header("host", DOMAIN).open(view).await;
        let ordinary = format!("{}/p/ana{}", hosted.node.url(), view.trim_end_matches('/'));
        assert_eq!((reply.status, reply.header("location")), (307, &*ordinary));
    }
    let path = format!("/pages/{}", ana.list("/pages").await[0].id());
    ana.patch(&path, json!({ "custom_domain": "other.shop.test" })).await.exceeds("custom_domain", "pro");
    hosted.subscribe(&ana, "pro_monthly").await;
    assert_eq!(page_at(&hosted, DOMAIN).await.unwrap(), "ana");
}
