//! One look at a page, from one snapshot. Visitors have no access of their own: only what a page
//! shows may leave the `public` module.

use std::ops::Range;

use super::{
    address::Place,
    banner::{self, Banner},
    site::{self, Site},
};
use crate::{
    domains,
    incidents::{self, End, Incident, IncidentView},
    maintenance::{self, Maintenance},
    orgs::{self, Organization},
    pages::{self, Page},
    plans::Allowance,
    prelude::*,
    services::{self, Service},
};

pub const EVER: Range<Time> = Time(0)..Time(i64::MAX);

pub struct Visit {
    pub app: App,
    pub db: Tenant,
    pub organization: Organization,
    pub page: Page,
    pub place: Place,
    pub now: Time,
}

/// A page's banner, with what it follows from.
pub struct Present {
    pub banner: Banner,
    pub services: Vec<Service>,
    pub open: Vec<IncidentView>,
    /// Under way or to come, the soonest first.
    pub maintenances: Vec<Maintenance>,
}

#[expect(clippy::disallowed_methods, reason = "public pages are for everybody")]
pub fn enter(db: Conn, organization: &Organization) -> Tenant {
    db.scoped(Scope::assume(organization.id))
}

impl Visit {
    /// Finds the page that `place` names, whether or not it is public.
    pub async fn begin(app: &App, place: &Place) -> Result<Self> {
        let (mut db, missing) = (app.db.snapshot().await?, || Error::not_found("page"));
        let slugs = match place {
            Place::Path { organization, page } => Some((organization.as_str(), page.as_deref())),
            Place::Host(host) => domains::read_subdomain(app, host),
        };
        let (db, page) = match slugs {
            Some((organization, page)) => {
                let organization = orgs::by_slug(&mut db, organization).await?.ok_or_else(missing)?;
                let mut db = enter(db, &organization);
                let page = match page {
                    Some(slug) => pages::by_slug(&mut db, slug).await?.ok_or_else(missing)?,
                    None => pages::default(&mut db).await?,
                };
                (db, page)
            }
            None => {
                let Across { row, scope } =
                    pages::by_domain(&mut db, place.host().unwrap_or_default()).await?.ok_or_else(missing)?;
                (db.scoped(scope), row)
            }
        };
        Ok(Self { place: place.clone(), ..Self::of(app, db, page).await? })
    }

    /// A visit by the page's path.
    pub async fn of(app: &App, mut db: Tenant, page: Page) -> Result<Self> {
        let organization = orgs::current(&mut db).await?;
        let place = Place::Path { organization: organization.slug.clone(), page: Some(page.slug.clone()) };
        Ok(Self { app: app.clone(), db, organization, page, place, now: app.now() })
    }

    pub fn served(self) -> Result<Self> {
        if self.page.is_served() { Ok(self) } else { Err(Error::not_found("page")) }
    }

    pub fn plan(&self) -> Allowance<'_> {
        Allowance::new(&self.app, &self.organization.plan)
    }

    pub fn history_start(&self) -> Time {
        self.plan().history_start(self.now)
    }

    pub fn plain_site(&self) -> Site {
        Site::plain(&self.app, &self.organization, &self.page, Some(&self.place))
    }

    pub async fn site(&mut self) -> Result<Site> {
        let branding = site::branding(&self.app, &mut self.db, &self.organization, &self.page).await?;
        Ok(self.plain_site().branded(&branding))
    }

    pub async fn services(&mut self) -> Result<Vec<Service>> {
        let mut services = services::on_page(&mut self.db, self.page.id).await?;
        services.retain(Service::is_shown);
        Ok(services)
    }

    /// The page's maintenances whose present window ends within a time.
    pub async fn maintenances(
        &mut self,
        services: &[Service],
        ending: Range<Time>,
    ) -> Result<Vec<Maintenance>> {
        let within = ending.start.max(self.history_start())..ending.end;
        let mut found = maintenance::ending_within(&mut self.db, within).await?;
        found.retain(|maintenance| maintenance.is_on(&self.page, services));
        Ok(found)
    }

    pub async fn views(&mut self, incidents: Vec<Incident>) -> Result<Vec<IncidentView>> {
        incidents::views(&self.app, &mut self.db, incidents).await
    }

    pub async fn started(&mut self, within: Range<Time>, from: End, limit: u64) -> Result<Vec<Incident>> {
        let history_start = self.history_start();
        incidents::started_within(&mut self.db, self.page.id, within, history_start, from, limit).await
    }

    pub async fn newest(&mut self, limit: u64) -> Result<Vec<IncidentView>> {
        let found = self.started(EVER, End::Newest, limit).await?;
        self.views(found).await
    }

    /// An incident that this page shows. Under an organization's bare path, the visit moves to any page that does.
    pub async fn incident(&mut self, id: IncidentId) -> Result<IncidentView> {
        let history_start = self.history_start();
        let incident = incidents::get(&mut self.db, id, history_start).await?;
        let view = self.views(vec![incident]).await?.remove(0);
        let any_will_do = matches!(self.place, Place::Path { page: None, .. });
        let shown = view.pages.iter().find(|page| any_will_do || page.id == self.page.id);
        self.page = shown.ok_or_else(|| Error::not_found("incident"))?.clone();
        Ok(view)
    }

    pub async fn present(&mut self) -> Result<Present> {
        let services = self.services().await?;
        let open = incidents::open(&mut self.db, Some(self.page.id)).await?;
        let worst = open.iter().map(|incident| incident.severity).max();
        let mut maintenances = self.maintenances(&services, self.now..EVER.end).await?;
        maintenances.retain(|maintenance| maintenance.status != maintenance::MaintenanceStatus::Completed);
        let banner =
            banner::of(services.iter().map(|service| service.status), worst, self.page.language.words());
        Ok(Present { banner, services, open: self.views(open).await?, maintenances })
    }
}
