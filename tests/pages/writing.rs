//! Markdown, corrections, post-mortems and templates.

use super::support::*;
use crate::harness::*;

#[tokio::test]
async fn markdown_is_the_same_in_the_preview_on_the_page_and_in_mail() {
    let mut world = World::new().await;
    let ana = quiet_owner(&world).await;
    ana.confirmed_subscriber("reader@example.com").await;
    let body = "**Slow** [docs](https://example.com/a) [x](javascript:alert(1)) <img src=x>";
    let html = r#"<p><strong>Slow</strong> <a href="https://example.com/a">docs</a> x &lt;img src=x&gt;</p>"#;
    assert_eq!(
        ana.post("/incidents/preview", json!({ "body": body })).await.is(200).text("html").trim(),
        html
    );
    let incident = ana.create("/incidents", json!({ "title": "Trouble", "body": body })).await;
    let (page, letter) =
        (world.visitor().html(incident.text("public_url")).await, world.mail().await.remove(0));
    assert!(page.contains(html) && letter.html.contains(html));
    assert!(letter.text.contains("Slow docs (https://example.com/a) x <img src=x>"));
    assert!(page.contains(r#"<meta property="og:description" content="Slow docs "#));
}

#[tokio::test]
async fn a_correction_replaces_the_words_everywhere_and_tells_nobody_again() {
    let mut world = World::new().await;
    let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
    ana.confirmed_subscriber("reader@example.com").await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    world.mail().await;
    world.skip(HOUR);
    let update = ana.act("/incidents", &incident, "updates", json!({ "body": "A blunder." })).await.is(201);
    let path = format!("/incident-updates/{}", update.id());
    ana.patch(&path, json!({ "body": "A fix." })).await.is(200);
    assert!(world.mail().await[0].text.contains("A fix."), "it was still in the queue");

    ana.patch(&path, json!({ "created_at": "2026-03-10T12:30:00Z" })).await.is(200);
    assert!(world.mail().await.is_empty());
    for view in ["/p/ana", incident.text("public_url"), "/p/ana/history.atom", "/p/ana/api/v2/incidents.json"]
    {
        let text = visitor.html(view).await;
        assert!(text.contains("A fix.") && text.contains("12:30") && !text.contains("blunder"), "{view}");
    }
    assert!(visitor.html("/p/ana").await.contains("· edited"));
    for outside in ["2026-03-10T11:59:00Z", "2026-03-10T13:01:00Z"] {
        ana.patch(&path, json!({ "created_at": outside })).await.blames("created_at");
    }
    ana.patch(&path, json!({ "body": " " })).await.blames("body");
}

#[tokio::test]
async fn a_postmortem_is_a_draft_until_published_and_can_be_withdrawn() {
    let mut world = World::new().await;
    let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
    ana.confirmed_subscriber("reader@example.com").await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    let write = async |patch| ana.patch(&format!("/incidents/{}/postmortem", incident.id()), patch).await;
    let shown = async || {
        let mut places = 0;
        for view in [incident.text("public_url"), "/p/ana/history.rss", "/p/ana/api/v2/incidents.json"] {
            places += usize::from(visitor.html(view).await.contains("The cause"));
        }
        places
    };
    write(json!({ "is_published": true })).await.blames("body");
    write(json!({ "body": "# The cause" })).await.is(200);
    write(json!({ "is_published": true })).await.fails(409, "conflict");
    ana.edit("/incidents", &incident, json!({ "status": "resolved" })).await;
    assert_eq!((shown().await, world.mail().await.len()), (0, 2));

    write(json!({ "is_published": true })).await.is(200);
    assert_eq!(envelopes(&mut world).await, ["reader@example.com: [ana] Post-mortem: Trouble"]);
    write(json!({ "body": "# The cause, in full" })).await.is(200);
    assert_eq!((shown().await, world.mail().await.len()), (3, 0));
    write(json!({ "is_published": false })).await.is(200);
    assert_eq!(shown().await, 0);
    write(json!({ "is_published": true, "notify": false })).await.is(200);
    assert_eq!((shown().await, world.mail().await.len()), (3, 0));
}

#[tokio::test]
async fn a_template_holds_all_that_an_incident_starts_from() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let shop = ana.service("Shop").await;
    let fields = json!({
        "name": "Payments", "title": "Cards are declined", "body": "We are **on it**.", "status": "identified",
        "severity": "critical", "service_ids": [shop.id()], "service_status": "partial_outage",
    });
    let mut template = ana.create("/incident-templates", fields).await;
    template = ana.edit("/incident-templates", &template, json!({ "title": "Cards fail" })).await;
    assert!(!world.visitor().html("/p/ana").await.contains("Cards"));
    ana.remove("/incident-templates", &template).await;
    assert!(ana.list("/incident-templates").await.is_empty());

    template.as_object_mut().unwrap().retain(|field, _| !["id", "name", "created_at"].contains(&&**field));
    ana.create("/incidents", template).await;
    let html = world.visitor().html("/p/ana").await;
    assert!(
        ["Cards fail", "<strong>on it</strong>", "Identified", "Partial outage"]
            .iter()
            .all(|part| html.contains(part))
    );
}
