//! Every view of a page obeys its lock, under its path and on its own host.

use super::support::*;
use crate::harness::*;

const SETTINGS: &[(&str, &str)] = &[("BELFRY_PAGES_DOMAIN", "pages.test")];
const SECRET: &str = "Trouble";

/// Gives the default page something for each view, and lists them under it.
async fn every_view(ana: &Client) -> Vec<String> {
    let service = ana.service(SECRET).await;
    let incident = ana.create("/incidents", json!({ "title": SECRET, "service_ids": [service.id()] })).await;
    let window = json!({ "title": SECRET, "starts_at": "2026-04-01T03:00", "ends_at": "2026-04-01T04:00" });
    let (incident, maintenance) = (incident.id(), ana.create("/maintenances", window).await);
    let branding =
        json!({ "logo": data_url(SVG), "favicon": data_url(SVG), "custom_css": format!("/*{SECRET}*/") });
    ana.patch(&format!("/pages/{}/branding", service.text("status_page_id")), branding).await.is(200);
    let views = format!(
        " incident/{incident} incidents/{incident} maintenance/{} history history/2026-03 history.atom \
         history.rss maintenance.ics badge.svg sla.svg embed embed.js embed.json assets/logo assets/favicon \
         subscribe subscribe/webhook subscribe/slack api/v2/summary.json api/v2/status.json \
         api/v2/components.json api/v2/incidents.json api/v2/incidents/unresolved.json \
         api/v2/incidents/{incident}.json api/v2/scheduled-maintenances.json \
         api/v2/scheduled-maintenances/upcoming.json api/v2/scheduled-maintenances/active.json",
        maintenance.id()
    );
    views.split(' ').map(|view| format!("/{view}")).collect()
}

/// Each way to the default page: a visitor, and what its paths start with.
fn doors(world: &World) -> [(Client, &'static str); 3] {
    let by_host = world.visitor().with_header("host", "ana.pages.test");
    [(world.visitor(), "/p/ana"), (world.visitor(), "/p/ana/status"), (by_host, "")]
}

async fn expect_open(visitor: &Client, base: &str, views: &[String], caching: &str) {
    for view in views {
        let reply = visitor.open(&format!("{base}{view}")).await;
        assert_eq!((reply.status, reply.header("cache-control")), (200, caching), "{base}{view}");
        assert!(caching == "no-cache" || reply.header("access-control-allow-origin").is_empty());
    }
}

/// Also what does not exist, and also for a browser that had the page before.
async fn expect_shut(visitor: &Client, base: &str, views: &[String], status: u16) {
    let absent = ["/history/2025-11".into(), format!("/incident/{}", uuid::Uuid::nil())];
    for view in views.iter().chain(&absent) {
        let reply = visitor.open(&format!("{base}{view}")).await;
        assert!(reply.status == status && !reply.text.contains(SECRET), "{base}{view}: {}", reply.status);
    }
    for (form, field) in
        [("", ("email", "a@example.com")), ("/webhook", ("url", "")), ("/slack", ("url", ""))]
    {
        visitor.submit(&format!("{base}/subscribe{form}"), &[field]).await.is(status);
    }
}

#[tokio::test]
async fn a_page_that_stops_being_public_takes_every_view_with_it() {
    let world = World::with(SETTINGS).await;
    let ana = world.owner("ana").await;
    let views = every_view(&ana).await;
    for (visitor, base) in doors(&world) {
        expect_open(&visitor, base, &views, "no-cache").await;
    }
    edit_page(&ana, json!({ "is_public": false })).await;
    for (visitor, base) in doors(&world) {
        expect_shut(&visitor, base, &views, 404).await;
        visitor.open(&format!("{base}/unlock")).await.is(404);
    }
}

#[tokio::test]
async fn a_password_locks_every_view_of_its_page_until_it_is_entered() {
    let world = World::with(SETTINGS).await;
    let ana = world.owner("ana").await;
    let (views, mut guests) = (every_view(&ana).await, Vec::new());
    for (visitor, base) in doors(&world) {
        expect_open(&visitor, base, &views, "no-cache").await;
    }
    let etag = world.visitor().open("/p/ana").await.header("etag").to_owned();
    let page = edit_page(&ana, json!({ "password": PASSWORD })).await;
    assert!(page["has_password"] == true && !page.to_string().contains("argon2"));
    ana.create("/pages", json!({ "title": "Other", "password": PASSWORD })).await;

    for (visitor, base) in doors(&world) {
        expect_shut(&visitor.with_header("if-none-match", &etag), base, &views, 401).await;
        let unlock = async |password: &str, next: &str| {
            visitor.submit(&format!("{base}/unlock"), &[("password", password), ("next", next)]).await
        };
        assert!(unlock("a guess", "").await.text.contains("not the password"));
        let home = if base.is_empty() { "/" } else { "/p/ana" };
        assert_eq!(unlock(PASSWORD, "//ana").await.header("location"), home);
        let unlocked = unlock(PASSWORD, &format!("{base}/subscribe")).await;
        assert_eq!(unlocked.header("location"), format!("{base}/subscribe"));
        let guest = with_cookie(&visitor, &unlocked);
        expect_open(&guest, base, &views, "private, no-cache").await;
        guest.open(&format!("{base}/history/2025-11")).await.is(404);
        guest.submit(&format!("{base}/subscribe"), &[("email", "a@example.com")]).await.is(200);
        guests.push((guest, base));
    }
    guests[0].0.open("/p/ana/other").await.is(401);

    edit_page(&ana, json!({ "password": "another password" })).await;
    for (guest, base) in guests {
        expect_shut(&guest, base, &views, 401).await;
    }
    edit_page(&ana, json!({ "password": null })).await;
    world.visitor().open("/p/ana").await.is(200);
}

async fn pass(member: &Client, page: &Value) -> String {
    let pass = member.act("/pages", page, "pass", json!({})).await.is(200);
    format!("/unlock?{}", pass.text("url").split_once('?').unwrap().1)
}

#[tokio::test]
async fn a_page_for_members_shuts_on_one_who_is_removed() {
    let mut world = World::with(SETTINGS).await;
    let ana = quiet_owner(&world).await;
    let (bo, views) = (world.colleague(&ana, "bo", "member").await, every_view(&ana).await);
    let page = edit_page(&ana, json!({ "members_only": true })).await;
    let (pass, mut guests) = (pass(&bo, &page).await, Vec::new());
    for (visitor, base) in doors(&world) {
        expect_shut(&visitor, base, &views, 401).await;
        let guest = with_cookie(&visitor, &visitor.open(&format!("{base}{pass}")).await);
        expect_open(&guest, base, &views, "private, no-cache").await;
        guests.push((guest, base));
    }
    world.mail().await;
    subscribe(&mut world, &guests[0].0, &[("email", "bo-at-home@example.com")]).await;

    ana.delete(&bo.member_path()).await.is(204);
    for (guest, base) in guests {
        expect_shut(&guest, base, &views, 401).await;
    }
    assert!(ana.list("/subscribers").await.is_empty());
}

#[tokio::test]
async fn a_pass_opens_one_page_for_two_minutes_and_its_cookie_for_twelve_hours() {
    let world = World::new().await;
    let (ana, stranger, visitor) = (world.owner("ana").await, world.owner("cy").await, world.visitor());
    let page = edit_page(&ana, json!({ "members_only": true })).await;
    ana.create("/pages", json!({ "title": "Other", "members_only": true })).await;
    stranger.act("/pages", &page, "pass", json!({})).await.is(404);
    ana.patch(&format!("/pages/{}", page.id()), json!({ "password": PASSWORD })).await.blames("members_only");

    let pass = pass(&ana, &page).await;
    visitor.open(&format!("/p/ana/other{pass}")).await.is(401);
    let guest = with_cookie(&visitor, &visitor.open(&format!("/p/ana{pass}")).await);
    world.skip(2 * MINUTE);
    visitor.open(&format!("/p/ana{pass}")).await.is(401);
    guest.open("/p/ana").await.is(200);
    world.skip(12 * HOUR);
    guest.open("/p/ana").await.is(401);
}

#[tokio::test]
async fn a_lock_holds_without_the_database() {
    let mut world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    edit_page(&ana, json!({ "password": PASSWORD })).await;
    let guest = with_cookie(&visitor, &visitor.submit("/p/ana/unlock", &[("password", PASSWORD)]).await);
    world.step().await;
    world.node.app.close().await;
    world.skip(HOUR);
    visitor.open("/p/ana").await.is(401);
    assert_eq!(guest.open("/p/ana").await.header("x-belfry-stale"), "true");
}

#[tokio::test]
async fn an_incident_of_a_locked_page_is_locked_under_the_open_one_too() {
    let world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let inner = ana.create("/pages", json!({ "title": "Inner", "password": PASSWORD })).await;
    let incident = ana.create("/incidents", json!({ "title": SECRET, "status_page_id": inner.id() })).await;
    visitor.open(&format!("/p/ana/incident/{}", incident.id())).await.is(401);
    visitor.open(&format!("/p/ana/api/v2/incidents/{}.json", incident.id())).await.is(404);
    for view in ["", "/history", "/history.atom", "/api/v2/incidents.json", "/embed.json"] {
        assert!(!visitor.html(&format!("/p/ana{view}")).await.contains(SECRET), "{view}");
    }
}
