//! Renders what a public address shows.

use std::collections::HashSet;

use askama::{DynTemplate, Template};
use axum::http::{HeaderMap, HeaderValue, header};

use super::{
    address::{Address, Place, View},
    badge::{self, Badge},
    body::Body,
    cards::{IncidentCard, MaintenanceCard},
    embed, feeds, headers, history,
    lock::Lock,
    overview,
    site::{self, Site},
    statuspage,
    subscription::SubscribePage,
    visit::{self, Visit},
};
use crate::{
    calendar, domains, incidents,
    maintenance::Maintenance,
    orgs::Organization,
    pages::{
        self, Page,
        branding::{Branding, Image},
    },
    plans::Feature,
    prelude::*,
};

pub struct Rendered {
    pub organization: OrganizationId,
    pub body: Body,
    pub lock: Option<Lock>,
    pub moved_to: Option<String>,
    pub stale_warning: String,
}

#[derive(Template)]
#[template(path = "pages/incident.html")]
struct IncidentPage {
    site: Site,
    incident: IncidentCard,
}

#[derive(Template)]
#[template(path = "pages/maintenance.html")]
struct MaintenancePage {
    site: Site,
    maintenance: MaintenanceCard,
}

#[derive(Template)]
#[template(path = "pages/stale.html")]
struct StaleWarning<'a> {
    site: &'a Site,
    time: Time,
}

/// Templates are filled away from the async threads.
enum Content {
    Template(Box<dyn DynTemplate + Send>),
    Bytes(Vec<u8>),
}

fn fill(template: impl Template + Send + 'static) -> Content {
    Content::Template(Box::new(template))
}

pub async fn page(app: &App, address: &Address) -> Result<Rendered> {
    let mut visit = Visit::begin(app, &address.place).await?;
    let moved_to = moved_to(&visit);
    let (mut headers, content, stale_warning) = match moved_to {
        Some(_) => (HeaderMap::new(), Content::Bytes(Vec::new()), String::new()),
        None => view(&mut visit, address.view).await?,
    };
    let (organization, lock) = (visit.organization.id, Lock::of(&mut visit).await?);
    drop(visit.served()?);
    let is_feed = matches!(address.view, View::Atom | View::Rss);
    if lock.is_none() && (is_feed || matches!(address.view, View::Api(_) | View::EmbedData)) {
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    }
    let render = move || match content {
        Content::Bytes(bytes) => Ok(Body::new(headers, &bytes)),
        Content::Template(template) => template.dyn_render().map(|text| {
            // XML has no such characters, and one in a title would make a whole feed unreadable. HTML must
            // keep them: taking one out of custom CSS could join the halves of a closing tag.
            let text = if is_feed { text.replace(['\u{fffe}', '\u{ffff}'], "") } else { text };
            Body::new(headers, text.as_bytes())
        }),
    };
    let body = tokio::task::spawn_blocking(render).await??;
    Ok(Rendered { organization, body, lock, moved_to, stale_warning })
}

/// The page's ordinary address, for the visitors of a domain that the plan no longer includes.
fn moved_to(visit: &Visit) -> Option<String> {
    let is_own_domain =
        visit.place.host().is_some() && visit.place.host() == visit.page.custom_domain.as_deref();
    (is_own_domain && !visit.plan().has(Feature::CustomDomain)).then(|| visit.plain_site().url)
}

/// The headers, the content, and what a stale copy has in the slot for that.
async fn view(visit: &mut Visit, view: View) -> Result<(HeaderMap, Content, String)> {
    const JSON: &str = "application/json; charset=utf-8";
    let bytes =
        |content_type, bytes: Vec<u8>| (headers::other(content_type), Content::Bytes(bytes), String::new());
    let feed = |content_type, content| (headers::other(content_type), content, String::new());
    let badge = |badge: Badge| {
        let cover = badge.stale_cover();
        (headers::other("image/svg+xml"), fill(badge), cover)
    };
    // Looked up first, since it can move the visit to another page.
    let incident = if let View::Incident(id) = view { Some(visit.incident(id).await?) } else { None };
    let branding = site::branding(&visit.app, &mut visit.db, &visit.organization, &visit.page).await?;
    let site = visit.plain_site().branded(&branding);
    let (html_headers, warning) =
        (headers::html(&site.styles), StaleWarning { site: &site, time: visit.now }.render()?);
    let html = |content| (html_headers, content, warning);
    let missing = || Error::not_found("page");
    Ok(match view {
        View::Overview => html(fill(overview::load(visit, site).await?)),
        View::Incident(_) => html(fill(IncidentPage {
            incident: IncidentCard::new(&incident.ok_or_else(missing)?, visit.page.id, &site),
            site,
        })),
        View::Maintenance(id) => {
            let (found, services): (Maintenance, _) = (visit.db.get(id).await?, visit.services().await?);
            if !found.is_on(&visit.page, &services) || found.window_ends_at < visit.history_start() {
                return Err(missing());
            }
            html(fill(MaintenancePage { maintenance: MaintenanceCard::new(&found, &services, &site), site }))
        }
        View::History(month) => html(fill(history::month(visit, site, month).await?)),
        View::Subscribe(kind) => html(fill(SubscribePage::new(site, kind, visit.services().await?))),
        View::Embed => html(fill(embed::Frame { site, banner: visit.present().await?.banner })),
        View::EmbedScript => bytes("text/javascript; charset=utf-8", embed::SCRIPT.into()),
        View::EmbedData => bytes(JSON, serde_json::to_vec(&embed::data(&site, &visit.present().await?))?),
        View::Atom => {
            feed("application/atom+xml; charset=utf-8", fill(feeds::Atom(feeds::load(visit, site).await?)))
        }
        View::Rss => {
            feed("application/rss+xml; charset=utf-8", fill(feeds::Rss(feeds::load(visit, site).await?)))
        }
        View::Calendar => bytes(calendar::CONTENT_TYPE, feeds::calendar(visit, &site).await?.into()),
        View::Badge => badge(badge::status(visit).await?),
        View::SlaBadge => badge(badge::sla(visit).await?),
        View::Api(resource) => {
            bytes(JSON, serde_json::to_vec(&statuspage::answer(visit, &site, resource).await?)?)
        }
        View::Logo | View::Favicon => {
            let stored = if view == View::Logo { branding.logo } else { branding.favicon };
            let image = stored.as_deref().and_then(Image::read).ok_or_else(missing)?;
            bytes(image.content_type, image.bytes)
        }
        View::Unlock => return Err(missing()),
    })
}

/// The page with branding that is not stored yet, as one document that needs nothing else.
pub async fn preview(app: &App, db: Tenant, page: Page, branding: Branding) -> Result<String> {
    let mut visit = Visit::of(app, db, page).await?;
    let site = Site { logo: branding.logo.clone(), favicon: None, ..visit.plain_site().branded(&branding) };
    let html = overview::load(&mut visit, site).await?.render()?;
    // It comes without headers, and must not load what the real page will refuse.
    let policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:";
    let head = format!(r#"<head><meta http-equiv="Content-Security-Policy" content="{policy}">"#);
    Ok(html.replacen("<head>", &head, 1).replace(&format!("<script>{}</script>", super::SCRIPT), ""))
}

/// What customers will ask for in an outage: each public page with its images, and its open incidents.
pub async fn essentials(app: &App, organization: OrganizationId) -> Result<HashSet<Address>> {
    let mut db = app.db.snapshot().await?;
    let Some(organization) = db.find::<Organization>(organization).await? else { return Ok(HashSet::new()) };
    let mut db = visit::enter(db, &organization);
    let mut addresses = HashSet::new();
    let mut add = |page: &Page, view| {
        let path = Place::Path {
            organization: organization.slug.clone(),
            page: (!page.is_default).then(|| page.slug.clone()),
        };
        let host = domains::host_of(app, &organization, page).map(Place::Host);
        addresses.extend(host.into_iter().chain([path]).map(|place| Address { place, view }));
    };
    for page in pages::all(&mut db).await?.iter().filter(|page| page.is_served()) {
        let Branding { logo, favicon, .. } = site::branding(app, &mut db, &organization, page).await?;
        let views = [Some(View::Overview), logo.map(|_| View::Logo), favicon.map(|_| View::Favicon)];
        views.into_iter().flatten().for_each(|view| add(page, view));
    }
    let open = incidents::open(&mut db, None).await?;
    for view in incidents::views(app, &mut db, open).await? {
        view.pages.iter().for_each(|page| add(page, View::Incident(view.incident.id)));
    }
    Ok(addresses)
}
