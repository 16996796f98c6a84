//! Subscribers by webhook and Slack, their choice of services, and what protects strangers.

use aws_lc_rs::hmac;
use base64::{Engine, engine::general_purpose::STANDARD};

use super::support::*;
use crate::harness::*;

const LOOPBACK: &[(&str, &str)] = &[("BELFRY_ALLOW_TARGETS", "127.0.0.1")];

/// Who is mailed about a new incident on these services.
async fn told_of(world: &mut World, ana: &Client, services: &[&Value]) -> Vec<String> {
    let ids: Vec<_> = services.iter().map(|service| service.id()).collect();
    ana.create("/incidents", json!({ "title": "Trouble", "service_ids": ids })).await;
    world.mail().await.into_iter().map(|letter| letter.to.replace("@example.com", "")).collect()
}

#[tokio::test]
async fn a_subscriber_hears_of_the_chosen_services_and_can_choose_again() {
    let mut world = World::new().await;
    let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
    let (shop, blog) = (ana.service("Shop").await, ana.service("Blog").await);
    let hidden = ana.create("/services", json!({ "name": "Payroll", "is_visible": false })).await;
    subscribe(&mut world, &visitor, &[("email", "all@example.com")]).await;
    let form = [("email", "some@example.com"), ("service", shop.id()), ("service", hidden.id())];
    let confirm = subscribe(&mut world, &visitor, &form).await;
    assert_eq!(ana.column("/subscribers", "service_ids").await, json!([[], [shop.id()]]));
    assert_eq!(told_of(&mut world, &ana, &[&blog]).await, ["all"]);
    assert_eq!(told_of(&mut world, &ana, &[&shop, &blog]).await, ["all", "some"]);
    assert!(told_of(&mut world, &ana, &[&hidden]).await.is_empty());
    let preview = ana.post("/incidents/preview", json!({ "service_ids": [blog.id()] })).await.is(200);
    assert_eq!(preview["subscriber_count"], 1);

    ana.create("/incidents", json!({ "title": "For the whole page" })).await;
    let letter = world.mail().await.remove(1);
    let preferences = letter.link("/preferences/");
    // A scanner opens every link, and a stranger enters the address again.
    for link in [&preferences, &letter.link("/unsubscribe/"), &letter.link("/incident/")] {
        assert!(!visitor.html(link).await.contains("Payroll"));
    }
    visitor
        .submit("/p/ana/subscribe", &[("email", "some@example.com"), ("service", blog.id())])
        .await
        .is(200);
    assert!(visitor.html(&preferences).await.contains(&format!("{}\" checked", shop.id())));
    visitor.submit(&confirm.replace("/confirm/", "/preferences/"), &[]).await.is(404);

    visitor.submit(&preferences, &[("service", blog.id())]).await.is(200);
    assert_eq!(told_of(&mut world, &ana, &[&shop]).await, ["all"]);
    assert_eq!(told_of(&mut world, &ana, &[&blog]).await, ["all", "some"]);
}

#[tokio::test]
async fn a_webhook_confirms_gets_signed_news_and_leaves_by_answering_gone() {
    let (mut world, hook) = (World::with(LOOPBACK).await, Target::start().await);
    let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
    visitor.submit("/p/ana/subscribe/webhook", &[("url", &format!("{}/s3cret", hook.url))]).await.is(200);
    let shop = ana.service("Shop").await;
    told_of(&mut world, &ana, &[&shop]).await;
    let [request] = &hook.seen()[..] else { panic!("only the request to confirm may be sent") };
    let request = request.json();
    assert_eq!(request["type"], "subscription.requested");
    assert!(!ana.get("/subscribers").await.text.contains("s3cret"));
    visitor.submit(request["data"].text("confirm_url"), &[]).await.is(200);

    told_of(&mut world, &ana, &[&shop]).await;
    let seen = hook.seen().remove(1);
    let news = seen.json();
    assert_eq!(news["type"], "incident.updated");
    assert_eq!(
        pick(&news["data"]["incident"], "title status services"),
        json!(["Trouble", "investigating", [{ "id": shop.id(), "name": "Shop" }]])
    );
    let key = STANDARD.decode(request["data"].text("secret").strip_prefix("whsec_").unwrap()).unwrap();
    let signed = format!("{}.{}.{}", seen.header("webhook-id"), seen.header("webhook-timestamp"), seen.body);
    let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &key), signed.as_bytes());
    assert_eq!(seen.header("webhook-signature"), format!("v1,{}", STANDARD.encode(tag)));

    hook.status(410);
    told_of(&mut world, &ana, &[&shop]).await;
    assert!(ana.list("/subscribers").await.is_empty());
}

#[tokio::test]
async fn slack_confirms_by_a_link_and_nobody_is_mentioned() {
    let (mut world, slack) = (World::with(LOOPBACK).await, Target::start().await);
    let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
    let link = |part: &str| {
        let body = slack.seen().pop().unwrap().body;
        body.split(['<', '|'])
            .find(|piece| piece.starts_with("http") && piece.contains(part))
            .unwrap()
            .to_owned()
    };
    visitor.submit("/p/ana/subscribe/slack", &[("url", &slack.url)]).await.is(200);
    world.step().await;
    visitor.submit(&link("/confirm/"), &[]).await.is(200);
    ana.create("/incidents", json!({ "title": "<!channel> Café", "body": "**Slow** at /_cluster/health" }))
        .await;
    world.step().await;
    let message = slack.seen().remove(1);
    assert_eq!(message.json()["text"], "[ana] Investigating: &lt;!channel&gt; Café");
    assert!(message.body.contains("Slow at /_cluster/health") && !message.body.contains("<!"));
    visitor.submit(&link("/unsubscribe/"), &[]).await.is(200);
    assert!(ana.list("/subscribers").await.is_empty());
}

#[tokio::test]
async fn a_visitors_url_never_reaches_a_private_address_even_when_self_hosted() {
    let (dns, inside) = (super::authority::Dns::start().await, Target::start().await);
    let mut world = World::with(&[("BELFRY_DNS_SERVERS", &dns.address)]).await;
    let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
    let by_name = inside.url.replace("127.0.0.1", "inside.test");
    for (form, url, status) in [
        ("webhook", &inside.url, 422),
        ("slack", &inside.url.replace("127.0.0.1", "2130706433"), 422),
        ("webhook", &by_name, 200),
    ] {
        visitor.submit(&format!("/p/ana/subscribe/{form}"), &[("url", url)]).await.is(status);
    }
    // Not even once staff have confirmed it.
    ana.act("/subscribers", &ana.list("/subscribers").await[0], "confirm", json!({})).await.is(200);
    told_of(&mut world, &ana, &[]).await;
    assert!(inside.seen().is_empty());

    ana.create("/subscribers", json!({ "kind": "webhook", "url": format!("{by_name}/staff") })).await;
    world.step().await;
    assert_eq!(inside.seen().iter().map(|seen| &seen.path).collect::<Vec<_>>(), ["/staff"]);
}

#[tokio::test]
async fn varying_an_address_floods_neither_a_mailbox_nor_a_host() {
    let settings = [LOOPBACK[0], ("BELFRY_RATE_LIMITS", "on"), ("BELFRY_TRUSTED_PROXIES", "127.0.0.1")];
    let (mut world, victim) = (World::with(&settings).await, Target::start().await);
    quiet_owner(&world).await;
    victim.status(500);
    for n in 0..8 {
        let visitor = world.visitor().with_header("x-forwarded-for", &format!("192.0.2.{n}"));
        visitor.submit("/p/ana/subscribe", &[("email", &format!("victim+{n}@example.com"))]).await.is(200);
        visitor.submit("/p/ana/subscribe/webhook", &[("url", &format!("{}/{n}", victim.url))]).await.is(200);
    }
    assert_eq!(world.mail().await.len(), 5);
    world.skip(HOUR);
    world.step().await;
    assert_eq!(victim.seen().len(), 5);
}

#[tokio::test]
async fn a_new_lock_shuts_out_those_who_subscribed_themselves() {
    let mut world = World::new().await;
    let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
    let mut links = Vec::new();
    for email in ["a@example.com", "b@example.com", "c@example.com"] {
        links.push(subscribe(&mut world, &visitor, &[("email", email)]).await);
    }
    ana.confirmed_subscriber("staffs@example.com").await;
    ana.create("/incidents", json!({ "title": "Before" })).await;
    let old = world.mail().await.remove(0);

    edit_page(&ana, json!({ "password": PASSWORD })).await;
    for link in [&links[0], &old.link("/preferences/")] {
        visitor.open(link).await.is(404);
        visitor.submit(link, &[]).await.is(404);
    }
    visitor.open(&old.link("/unsubscribe/")).await.is(200);
    assert_eq!(told_of(&mut world, &ana, &[]).await, ["staffs"]);

    ana.act("/subscribers", &ana.list("/subscribers").await[1], "confirm", json!({})).await.is(200);
    let guest = with_cookie(&visitor, &visitor.submit("/p/ana/unlock", &[("password", PASSWORD)]).await);
    subscribe(&mut world, &guest, &[("email", "c@example.com")]).await;
    assert_eq!(told_of(&mut world, &ana, &[]).await, ["b", "c", "staffs"]);
    edit_page(&ana, json!({ "password": null })).await;
    assert_eq!(told_of(&mut world, &ana, &[]).await, ["a", "b", "c", "staffs"]);
}
