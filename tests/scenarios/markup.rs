//! Markup in any name or update stays text.

use crate::harness::*;

#[tokio::test]
async fn markup_stays_text_in_pages_and_mail() {
    let (mut world, smtp) = World::with_smtp().await;
    let hostile = |place: &str| format!("<x-{place} a=\"b\">'&amp;<!--stale-->\r\nBcc: spy@example.com");
    let form = json!({ "email": "ana@example.com", "password": PASSWORD, "org_name": hostile("org"), "display_name": hostile("person") });
    let ana = world.visitor().signed_in(world.visitor().create("/auth/register", form).await);
    let page = ana
        .edit(
            "/pages",
            &ana.list("/pages").await[0],
            json!({ "title": hostile("page"), "description": hostile("about") }),
        )
        .await;
    let service = json!({ "name": hostile("service"), "group_name": hostile("group"), "description": hostile("details") });
    let service = ana.create("/services", service).await;
    ana.confirmed_subscriber("reader@example.com").await;
    ana.create("/subscribers", json!({ "email": "new@example.com" })).await;
    let target = Target::start().await;
    ana.monitor(
        &service,
        &target,
        json!({ "name": hostile("monitor"), "keyword": hostile("keyword"), "failure_threshold": 1 }),
    )
    .await;
    let incident =
        json!({ "title": hostile("title"), "body": hostile("update"), "service_ids": [service.id()] });
    let incident = ana.create("/incidents", incident).await;
    world.step().await;

    let (visitor, mail) = (world.visitor(), smtp.take());
    assert_eq!(mail.len(), 5);
    assert!(
        mail.iter().all(|letter| letter.header("Bcc").is_empty() && letter.header("X-RcptTo") == letter.to)
    );
    let subscribe = format!("{}/subscribe", page.text("url"));
    let mut documents: Vec<_> = mail.iter().map(|letter| letter.html.clone()).collect();
    for address in [
        page.text("url"),
        incident.text("public_url"),
        &subscribe,
        &format!("{}/history", page.text("url")),
        &mail[2].link("/confirm/"),
    ] {
        documents.push(visitor.html(address).await);
    }
    documents.push(visitor.submit(&subscribe, &[("email", &format!("\">{}", hostile("form")))]).await.text);
    // Markdown is never put in an attribute, so it keeps its quotation marks; and it reads entities.
    let (all, update) = (documents.concat(), "&lt;x-update a=\"b\"&gt;'&amp;&lt;!--stale--&gt;");
    assert!(all.contains(update));
    let all = all.replace(update, "").replace("&lt;x-service a=\"b\"&gt;", "");
    assert!(!all.contains("<x-") && !all.contains("a=\"b\""));
    for place in
        ["org", "page", "about", "service", "group", "details", "monitor", "keyword", "title", "form"]
    {
        assert!(
            all.contains(&format!("&#60;x-{place} a=&#34;b&#34;&#62;&#39;&#38;amp;")),
            "{place} is not shown"
        );
    }
    let about_it: Vec<_> =
        mail.iter().filter(|letter| letter.subject.contains("<x-title a=\"b\">'&amp;")).collect();
    assert_eq!(
        about_it.iter().map(|letter| &letter.to).collect::<Vec<_>>(),
        ["ana@example.com", "reader@example.com"]
    );
    assert!(
        about_it.iter().all(|letter| letter.text.contains("<x-update a=\"b\">'&")),
        "{}",
        about_it[0].text
    );
}
