//! What visitors get, and what they do not.

use std::io::Read;

use crate::harness::*;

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
