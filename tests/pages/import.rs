//! Subscribers in and out as CSV.

use super::support::*;
use crate::harness::*;

async fn import(owner: &Client, query: &str, file: impl Into<Vec<u8>>) -> Reply {
    let request = owner.request(reqwest::Method::POST, &format!("/api/v1/subscribers/import{query}"));
    Reply::of(request.body(file.into())).await
}

#[tokio::test]
async fn each_skipped_row_is_reported_and_the_rest_arrive_confirmed_and_unmailed() {
    let mut world = World::new().await;
    let ana = quiet_owner(&world).await;
    let shop = ana.service("Shop").await;
    ana.confirmed_subscriber("known@example.com").await;
    let file = "\u{feff}Our customers\r\n\r\nName;E-mail;Services\r\nZoë; Zoë <Zoe@Example.com> ;shop\r\n;;\r\n\
        Bo;bo@;\r\nZoë;zoe@example.com;\r\nKim;known@example.com;\r\nCy;cy@example.com;Nope\r\nDi;;\r\nEd;ed@example.com;\r\n";
    let file: Vec<_> = file.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let report = import(&ana, "", file.clone()).await.is(200);
    assert_eq!(report["imported"], 2);
    assert_eq!(
        pick_each(&report["skipped"], "row reason"),
        json!([
            [6, "\"bo@\" is not an email address."],
            [7, "zoe@example.com is in an earlier row too."],
            [8, "known@example.com is on the list already."],
            [9, "The page has no service \"nope\". Add it, or empty this cell."],
            [10, "There is no email address in this row."],
        ])
    );
    assert_eq!(
        pick_each(&json!(ana.list("/subscribers").await[1..]), "email is_confirmed service_ids"),
        json!([["zoe@example.com", true, [shop.id()]], ["ed@example.com", true, []]])
    );
    assert!(world.mail().await.is_empty());
    assert_eq!(import(&ana, "", file).await.is(200)["imported"], 0);
    import(&ana, "", "nothing here").await.fails(422, "unreadable_file");
}

#[tokio::test]
async fn a_services_name_is_matched_in_any_unicode_form_and_never_guessed() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let cafe = ana.service("Café").await;
    import(&ana, "", "email,services\na@example.com,CAFE\u{301}").await.is(200);
    assert_eq!(ana.column("/subscribers", "service_ids").await, json!([[cafe.id()]]));
    let report = import(&ana, "", b"email,services\nb@example.com,Caf\xe9").await.is(200);
    assert!(report["skipped"][0].text("reason").contains("UTF-8"));
}

#[tokio::test]
async fn a_long_list_goes_in_whole_with_duplicates_found_across_it() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let file: String = (0..1500).map(|n| format!("reader{}@example.com\n", n % 1499)).collect();
    let report = import(&ana, "", file).await.is(200);
    assert_eq!((&report["imported"], pick_each(&report["skipped"], "row")), (&json!(1499), json!([[1500]])));
    assert_eq!(csv(&ana, "/subscribers/export").await.as_array().unwrap().len(), 1499);
}

#[tokio::test]
async fn an_import_stops_at_the_plans_limit_and_needs_a_confirmed_account() {
    let mut hosted = Hosted::new().await;
    let file: String = (0..27).map(|n| format!("reader{n}@example.com\n")).collect();
    import(&hosted.owner("bo").await, "", file.clone()).await.is(403);
    let ana = hosted.verified("ana").await;
    let report = import(&ana, "", file).await.is(200);
    assert_eq!(
        (&report["imported"], pick_each(&report["skipped"], "row")),
        (&json!(25), json!([[26], [27]]))
    );
    assert!(report["skipped"][0].text("reason").contains("25 subscribers"));
    import(&ana, "", "more@example.com").await.exceeds("subscribers", "pro");
}

#[tokio::test]
async fn an_export_runs_no_formula_and_imports_as_it_was() {
    let (world, hook) = (World::new().await, Target::start().await);
    let (ana, bo) = (world.owner("ana").await, world.owner("bo").await);
    let ids = [ana.service("Shop; EU").await["id"].clone(), ana.service("=Blog").await["id"].clone()];
    let copies = [bo.service("Shop; EU").await["id"].clone(), bo.service("=Blog").await["id"].clone()];
    let choosy = ana.confirmed_subscriber("=sum@example.com").await;
    ana.edit("/subscribers", &choosy, json!({ "service_ids": ids })).await;
    ana.confirmed_subscriber("-o'neil@example.com").await;
    ana.create("/subscribers", json!({ "email": "pending@example.com" })).await;
    ana.create("/subscribers", json!({ "kind": "slack", "url": format!("{}/s3cret", hook.url) })).await;

    assert_eq!(
        pick_each(&csv(&ana, "/subscribers/export").await, "email kind services"),
        json!([
            ["'=sum@example.com", "email", "shop-eu, blog"],
            ["'-o'neil@example.com", "email", ""],
            ["pending@example.com", "email", ""],
            ["", "slack", ""],
        ])
    );
    let export = ana.get("/subscribers/export").await;
    assert!(!export.text.contains("s3cret"));
    assert_eq!(pick_each(&import(&bo, "", export.bytes).await.is(200)["skipped"], "row"), json!([[4], [5]]));
    assert_eq!(
        pick_each(&json!(bo.list("/subscribers").await), "email service_ids"),
        json!([["=sum@example.com", copies], ["-o'neil@example.com", []]])
    );
    import(&bo, &format!("?status_page_id={}", choosy.text("status_page_id")), "a@example.com").await.is(404);
}
