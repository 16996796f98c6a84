//! What visitors get, and what they do not.

use std::io::Read;

use crate::harness::*;

fn every_view(incident: &Value) -> [&str; 8] {
    [
        "/p/ana",
        "/p/ana/status",
        "/p/ana/subscribe",
        "/p/ana/history",
        "/p/ana/history.atom",
        "/p/ana/history.rss",
        "/p/ana/badge.svg",
        incident.text("public_url"),
    ]
}

#[tokio::test]
async fn a_page_is_compressed_revalidated_and_changed_by_the_next_request() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let plain = world.visitor().open("/p/ana").await;
    assert!(plain.header("content-security-policy").starts_with("default-src 'none'"));
    for (accepted, coding) in [("gzip, br", "br"), ("gzip, br;q=0", "gzip")] {
        let reply = world.visitor().with_header("accept-encoding", accepted).open("/p/ana").await;
        assert_eq!(reply.header("content-encoding"), coding);
        let mut html = String::new();
        match coding {
            "br" => brotli::Decompressor::new(&reply.bytes[..], 4096).read_to_string(&mut html).unwrap(),
            _ => flate2::read::GzDecoder::new(&reply.bytes[..]).read_to_string(&mut html).unwrap(),
        };
        assert_eq!(html, plain.text);
    }
    let returning = world.visitor().with_header("if-none-match", plain.header("etag"));
    returning.open("/p/ana").await.is(304);
    ana.service("Shop").await;
    assert!(returning.html("/p/ana").await.contains("Shop"));
}

#[tokio::test]
async fn the_bars_move_on_to_a_new_day_without_any_change() {
    let world = World::new().await;
    world.owner("ana").await.service("Shop").await;
    assert!(!world.visitor().html("/p/ana").await.contains("Mar 11"));
    world.skip(DAY);
    assert!(world.visitor().html("/p/ana").await.contains("Mar 11: 100%"));
}

#[tokio::test]
async fn a_page_that_stops_being_public_takes_every_view_with_it() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    let views = every_view(&incident);
    for view in views {
        world.visitor().open(view).await.is(200);
    }
    ana.edit("/pages", &ana.list("/pages").await[0], json!({ "is_public": false })).await;
    for view in views {
        world.visitor().open(view).await.is(404);
    }
    world.visitor().submit("/p/ana/subscribe", &[("email", "reader@example.com")]).await.is(404);
}

#[tokio::test]
async fn an_incident_shows_only_where_its_visible_services_are() {
    let world = World::new().await;
    let (ana, _) = (world.owner("ana").await, world.owner("bo").await);
    let eu = ana.create("/pages", json!({ "title": "EU" })).await;
    let berlin = ana.create("/services", json!({ "name": "Berlin", "status_page_id": eu.id() })).await;
    let hidden = ana.create("/services", json!({ "name": "Payroll", "is_visible": false })).await;
    let incident = ana
        .create("/incidents", json!({ "title": "Trouble", "service_ids": [berlin.id(), hidden.id()] }))
        .await;
    let visitor = world.visitor();
    let shown_on = async || {
        [visitor.html("/p/ana").await, visitor.html("/p/ana/eu").await].map(|html| html.contains("Trouble"))
    };
    assert_eq!(shown_on().await, [false, true]);
    let html = visitor.html(&format!("/p/ana/incident/{}", incident.id())).await;
    assert!(html.contains("Affects Berlin") && !html.contains("Payroll"));
    visitor.open(&format!("/p/bo/incident/{}", incident.id())).await.is(404);
    visitor.open(&format!("/p/ana/status/incident/{}", incident.id())).await.is(404);

    ana.edit("/services", &berlin, json!({ "status_page_id": hidden["status_page_id"] })).await;
    assert_eq!(shown_on().await, [true, false]);
    ana.edit("/services", &berlin, json!({ "is_visible": false })).await;
    assert_eq!(shown_on().await, [false, false]);
}

#[tokio::test]
async fn a_password_locks_every_view_of_its_page_until_it_is_entered() {
    let world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    let views = every_view(&incident);
    let etag = visitor.open("/p/ana").await.header("etag").to_owned();
    let page = ana.edit("/pages", &ana.list("/pages").await[0], json!({ "password": PASSWORD })).await;
    assert!(page["has_password"] == true && !page.to_string().contains("argon2"));
    ana.create("/pages", json!({ "title": "Other", "password": PASSWORD })).await;
    for view in views {
        let reply = visitor.with_header("if-none-match", &etag).open(view).await;
        assert!(reply.status == 401 && !reply.text.contains("Trouble"), "{view}");
    }
    let address = [("email", "reader@example.com")];
    visitor.submit("/p/ana/subscribe", &address).await.is(401);

    let unlock = async |password, next| {
        visitor.submit("/p/ana/unlock", &[("password", password), ("next", next)]).await
    };
    assert!(unlock("a guess", "").await.text.contains("not the password"));
    assert_eq!(unlock(PASSWORD, "//ana").await.header("location"), "/p/ana");
    let unlocked = unlock(PASSWORD, "/p/ana/subscribe").await;
    assert_eq!(unlocked.header("location"), "/p/ana/subscribe");
    let guest = visitor.with_header("cookie", unlocked.header("set-cookie").split(';').next().unwrap());
    for view in views {
        let reply = guest.open(view).await;
        assert_eq!((reply.status, reply.header("cache-control")), (200, "private, no-cache"));
    }
    guest.submit("/p/ana/subscribe", &address).await.is(200);
    guest.open("/p/ana/other").await.is(401);

    ana.edit("/pages", &page, json!({ "password": "another password" })).await;
    guest.open("/p/ana").await.is(401);
    ana.edit("/pages", &page, json!({ "password": null })).await;
    visitor.open("/p/ana").await.is(200);
}
