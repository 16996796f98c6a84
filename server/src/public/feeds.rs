//! A page for feed readers and calendars.

use askama::Template;
use jiff::fmt::rfc2822::DateTimePrinter;

use super::{
    cards::{IncidentCard, MaintenanceCard},
    site::Site,
    visit::{EVER, Visit},
};
use crate::{
    calendar::{self, Event},
    clock::days,
    markdown,
    prelude::*,
};

const FEED_LIMIT: usize = 25;

pub struct Feed {
    id: PageId,
    site: Site,
    updated: Time,
    entries: Vec<Entry>,
}

struct Entry {
    id: uuid::Uuid,
    title: String,
    url: String,
    published: Time,
    updated: Time,
    html: String,
}

#[derive(Template)]
#[template(path = "feeds/entry.html")]
struct IncidentContent(IncidentCard);

#[derive(Template)]
#[template(path = "feeds/maintenance.html")]
struct MaintenanceContent<'a> {
    site: &'a Site,
    maintenance: MaintenanceCard,
}

#[derive(Template)]
#[template(path = "feeds/atom.xml")]
pub struct Atom(pub Feed);

#[derive(Template)]
#[template(path = "feeds/rss.xml")]
pub struct Rss(pub Feed);

impl Rss {
    fn date(&self, time: &Time) -> String {
        DateTimePrinter::new().timestamp_to_rfc9110_string(&time.timestamp()).unwrap_or_default()
    }
}

pub async fn load(visit: &mut Visit, site: Site) -> Result<Feed> {
    let mut entries = Vec::new();
    for view in visit.newest(FEED_LIMIT as u64).await? {
        entries.push(Entry {
            id: view.incident.id.0,
            title: view.incident.title.clone(),
            url: format!("{}/incident/{}", site.url, view.incident.id),
            published: view.incident.started_at,
            updated: view.publicly_updated_at(),
            html: IncidentContent(IncidentCard::new(&view, visit.page.id, &site)).render()?,
        });
    }
    let services = visit.services().await?;
    for maintenance in visit.maintenances(&services, EVER).await? {
        entries.push(Entry {
            id: maintenance.id.0,
            url: format!("{}/maintenance/{}", site.url, maintenance.id),
            published: maintenance.created_at,
            updated: maintenance.updated_at,
            html: MaintenanceContent {
                site: &site,
                maintenance: MaintenanceCard::new(&maintenance, &services, &site),
            }
            .render()?,
            title: maintenance.title,
        });
    }
    entries.sort_by_key(|entry| std::cmp::Reverse((entry.published, entry.id)));
    entries.truncate(FEED_LIMIT);
    let updated = entries.iter().map(|entry| entry.updated).max().unwrap_or(visit.page.created_at);
    Ok(Feed { id: visit.page.id, site, updated, entries })
}

/// The last 30 days' maintenance, and each window of the next 90 days or the first one after them.
pub async fn calendar(visit: &mut Visit, site: &Site) -> Result<String> {
    let (services, horizon) = (visit.services().await?, visit.now + days(90));
    let mut events = Vec::new();
    for maintenance in visit.maintenances(&services, visit.now - days(30)..EVER.end).await? {
        let affects = MaintenanceCard::new(&maintenance, &services, site).affects;
        let affects =
            if affects.is_empty() { affects } else { format!("{}: {affects}\n\n", site.words.affects) };
        let description = affects + &markdown::to_plain(&maintenance.body);
        let windows = maintenance
            .windows()
            .take_while(|window| window.start < horizon || *window == maintenance.window());
        events.extend(windows.map(|window| Event {
            uid: format!("{}@belfry", maintenance.window_id(window.start)),
            title: maintenance.title.clone(),
            description: description.trim().into(),
            url: format!("{}/maintenance/{}", site.url, maintenance.id),
            starts_at: window.start,
            ends_at: window.end,
            updated_at: maintenance.updated_at,
        }));
    }
    Ok(calendar::write(&format!("{}: {}", site.title, site.words.maintenance_scheduled), &events))
}
