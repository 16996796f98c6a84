//! Loads what a public address shows, from one snapshot, and renders it.

use std::collections::HashSet;

use askama::Template;
use jiff::ToSpan;

use super::{
    address::{Address, View},
    badge::{self, Badge},
    banner::{self, Banner},
    body::Body,
    history::{Atom, Past, Rss},
    lock::Lock,
    views::{self, IncidentCard, IncidentPage, Overview, Site, SubscribePage},
};
use crate::{
    clock::{self, days},
    incidents::{self, Incident},
    orgs::{self, Organization},
    pages::{self, Page},
    plans::Allowance,
    prelude::*,
    services::{self, Service},
    uptime,
};

const RECENT_DAYS: u64 = 14;
const RECENT_LIMIT: u64 = 30;

pub struct Rendered {
    pub organization: OrganizationId,
    pub body: Body,
    pub lock: Option<Lock>,
    pub stale_warning: String,
}

/// Visitors have no access of their own. Only what a public page shows may leave this module.
#[expect(clippy::disallowed_methods, reason = "public pages are for everybody")]
fn visit(db: Conn, organization: &Organization) -> Tenant {
    db.scoped(Scope::assume(organization.id))
}

/// The organization and page that an address names, whether or not that page is public.
async fn look_up(app: &App, address: &Address) -> Result<(Tenant, Organization, Page)> {
    let missing = || Error::not_found("page");
    let mut db = app.db.snapshot().await?;
    let organization = orgs::by_slug(&mut db, &address.organization).await?.ok_or_else(missing)?;
    let mut db = visit(db, &organization);
    let page = match &address.page {
        Some(slug) => pages::by_slug(&mut db, slug).await?.ok_or_else(missing)?,
        None => pages::default(&mut db).await?,
    };
    Ok((db, organization, page))
}

pub async fn public_page(app: &App, address: &Address) -> Result<(Scope, Organization, Page)> {
    let (db, organization, page) = look_up(app, address).await?;
    if page.is_served() { Ok((db.scope(), organization, page)) } else { Err(Error::not_found("page")) }
}

pub async fn page(app: &App, address: &Address) -> Result<Rendered> {
    let now = app.now();
    let (mut db, organization, mut page) = look_up(app, address).await?;
    let past = |db| Past { app, db, organization: &organization, page: &page, now };
    let template: Box<dyn askama::DynTemplate + Send> = match address.view {
        View::Incident(id) => {
            let incident =
                incidents::get(&mut db, id, Allowance::new(app, &organization.plan).history_start(now))
                    .await?;
            let view = incidents::views(app, &mut db, vec![incident]).await?.remove(0);
            // Without a page's name in the address, any public page that shows it will do.
            let shown = view.pages.iter().find(|other| address.page.is_none() || other.id == page.id);
            page = shown.ok_or_else(|| Error::not_found("incident"))?.clone();
            Box::new(IncidentPage {
                site: Site::new(&organization, &page),
                incident: IncidentCard::new(&view, &page),
            })
        }
        _ if !page.is_served() => return Err(Error::not_found("page")),
        View::Unlock => return Err(Error::not_found("page")),
        View::Subscribe => Box::new(SubscribePage {
            site: Site::new(&organization, &page),
            email: String::new(),
            error: String::new(),
        }),
        View::History(month) => Box::new(past(&mut db).month(month).await?),
        View::Atom => Box::new(Atom(past(&mut db).feed().await?)),
        View::Rss => Box::new(Rss(past(&mut db).feed().await?)),
        View::Badge => Box::new(Badge(present(&mut db, &page).await?.0)),
        View::Overview => Box::new(overview(app, &mut db, &organization, &page, now).await?),
    };
    drop(db);
    let content_type = address.view.content_type();
    // These two are no characters at all, and one of them in a title would make a whole feed unreadable.
    let render = move || {
        template.dyn_render().map(|text| Body::new(content_type, &text.replace(['\u{fffe}', '\u{ffff}'], "")))
    };
    let body = tokio::task::spawn_blocking(render).await??;
    let stale_warning = match address.view {
        View::Badge => badge::STALE_COVER.into(),
        _ => views::StaleWarning { time: now.label(&clock::zone(&page.time_zone)) }.render()?,
    };
    Ok(Rendered { organization: organization.id, body, lock: Lock::of(&organization, &page), stale_warning })
}

/// A page's banner, with the services and the open incidents that it follows from.
async fn present(db: &mut Tenant, page: &Page) -> Result<(Banner, Vec<Service>, Vec<Incident>)> {
    let mut services = services::on_page(db, page.id).await?;
    services.retain(Service::is_shown);
    let open = incidents::open(db, Some(page.id)).await?;
    let banner = banner::of(
        services.iter().map(|service| service.status),
        open.iter().map(|incident| incident.severity).max(),
    );
    Ok((banner, services, open))
}

async fn overview(
    app: &App,
    db: &mut Tenant,
    organization: &Organization,
    page: &Page,
    now: Time,
) -> Result<Overview> {
    let zone = clock::zone(&page.time_zone);
    let today = now.zoned(&zone).date();
    let (banner, services, open) = present(db, page).await?;
    let uptimes = uptime::report(db, &services, today.saturating_sub(89.days())..=today, &zone, now).await?;

    let since = Allowance::new(app, &organization.plan).history_start(now).max(now - days(RECENT_DAYS));
    let mut recent = incidents::recently_resolved(db, Some(page.id), since, RECENT_LIMIT).await?;
    recent.sort_by_key(|incident| std::cmp::Reverse(incident.started_at));
    let cards = |views: Vec<_>| views.iter().map(|view| IncidentCard::new(view, page)).collect::<Vec<_>>();
    Ok(Overview {
        site: Site::new(organization, page),
        description: page.description.clone(),
        banner,
        open: cards(incidents::views(app, db, open).await?),
        recent: cards(incidents::views(app, db, recent).await?),
        recent_days: now.since(since).as_secs() / days(1).as_secs(),
        groups: views::groups(services, uptimes),
    })
}

/// The addresses that customers will ask for in an outage: each public page and its open incidents.
pub async fn essentials(app: &App, organization: OrganizationId) -> Result<HashSet<Address>> {
    let mut db = app.db.snapshot().await?;
    let Some(organization) = db.find::<Organization>(organization).await? else { return Ok(HashSet::new()) };
    let mut db = visit(db, &organization);
    let address = |page: &Page, view| Address {
        organization: organization.slug.clone(),
        page: (!page.is_default).then(|| page.slug.clone()),
        view,
    };
    let pages = pages::all(&mut db).await?;
    let mut addresses: HashSet<_> =
        pages.iter().filter(|page| page.is_served()).map(|page| address(page, View::Overview)).collect();
    let open = incidents::open(&mut db, None).await?;
    for view in incidents::views(app, &mut db, open).await? {
        addresses.extend(view.pages.iter().map(|page| address(page, View::Incident(view.incident.id))));
    }
    Ok(addresses)
}
