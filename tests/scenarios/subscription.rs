//! Subscribing to a page, and leaving it.

use crate::harness::*;

const FORM: &str = "/p/ana/subscribe";

#[tokio::test]
async fn only_those_who_confirm_get_updates_and_one_click_ends_them() {
    let (mut world, smtp) = World::with_smtp().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    ana.patch("/settings", json!({ "mail_members": false })).await.is(200);
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    let mail_for_an_update = async |world: &mut World| {
        ana.act("/incidents", &incident, "updates", json!({ "body": "News." })).await.is(201);
        world.step().await;
        smtp.take()
    };

    visitor.submit(FORM, &[("email", " Reader@Example.COM ")]).await.is(200);
    world.step().await;
    let confirm = smtp.take_one().link("/confirm/");
    // A mail scanner opens the link.
    assert!(visitor.html(&confirm).await.contains("<form method=\"post\">"));
    assert!(mail_for_an_update(&mut world).await.is_empty());

    visitor.submit(&confirm, &[]).await.is(200);
    let letter = mail_for_an_update(&mut world).await.remove(0);
    let unsubscribe = letter.link("/unsubscribe/");
    assert_eq!(
        (letter.to.as_str(), letter.header("List-Unsubscribe")),
        ("reader@example.com", format!("<{unsubscribe}>"))
    );
    assert_eq!(letter.header("List-Unsubscribe-Post"), "List-Unsubscribe=One-Click");
    visitor.open(&unsubscribe).await.is(200);
    visitor.submit(&confirm.replace("/confirm/", "/unsubscribe/"), &[]).await.is(404);
    assert_eq!(mail_for_an_update(&mut world).await.len(), 1);

    visitor.submit(&unsubscribe, &[("List-Unsubscribe", "One-Click")]).await.is(200);
    assert!(mail_for_an_update(&mut world).await.is_empty());
    visitor.submit(&confirm, &[]).await.is(404);
}

#[tokio::test]
async fn the_form_neither_reveals_subscribers_nor_floods_a_stranger() {
    let (mut world, smtp) = World::with_smtp().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    ana.confirmed_subscriber("known@example.com").await;
    let answer = async |email| visitor.submit(FORM, &[("email", email)]).await.text.replace(email, "");
    for _ in 0..3 {
        assert_eq!(answer("known@example.com").await, answer("other@example.com").await);
    }
    world.step().await;
    assert_eq!(smtp.take_one().to, "other@example.com");

    let refused = visitor.submit(FORM, &[("email", "other@")]).await;
    assert!(
        refused.status == 422
            && refused.text.contains("value=\"other@\"")
            && refused.text.contains("Enter an email address")
    );
}

#[tokio::test]
async fn a_confirmation_link_dies_with_time_or_with_its_address() {
    let (mut world, smtp) = World::with_smtp().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let subscriber = ana.create("/subscribers", json!({ "email": "typo@example.com" })).await;
    ana.post("/subscribers", json!({ "email": "TYPO@example.com" })).await.fails(409, "conflict");
    world.step().await;
    let first = smtp.take_one().link("/confirm/");
    ana.edit("/subscribers", &subscriber, json!({ "email": "reader@example.com" })).await;
    world.step().await;
    let second = smtp.take_one().link("/confirm/");
    visitor.submit(&first, &[]).await.is(404);
    world.skip(8 * DAY);
    visitor.submit(&second, &[]).await.is(404);

    visitor.submit(FORM, &[("email", "reader@example.com")]).await.is(200);
    world.step().await;
    visitor.submit(&smtp.take_one().link("/confirm/"), &[]).await.is(200);
    assert_eq!(ana.column("/subscribers", "is_confirmed").await, json!([true]));
}

#[tokio::test]
async fn every_subscriber_of_a_long_list_gets_an_update_once() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let mut expected: Vec<_> = (0..260).map(|n| format!("reader{n:03}@example.com")).collect();
    for email in &expected {
        ana.confirmed_subscriber(email).await;
    }
    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    expected.insert(0, "ana@example.com".into());
    assert_eq!(world.mail().await.into_iter().map(|letter| letter.to).collect::<Vec<_>>(), expected);
}

#[tokio::test]
async fn requests_from_the_form_that_nobody_confirms_are_forgotten() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    ana.create("/subscribers", json!({ "email": "by-staff@example.com" })).await;
    for email in ["real@example.com", "junk@example.com"] {
        world.visitor().submit(FORM, &[("email", email)]).await.is(200);
    }
    ana.act("/subscribers", &ana.list("/subscribers").await[1], "confirm", json!({})).await.is(200);
    world.skip(8 * DAY);
    world.node.engine.tidy().await.unwrap();
    assert_eq!(
        ana.column("/subscribers", "email").await,
        json!(["by-staff@example.com", "real@example.com"])
    );
}
