//! Incidents as the API shows them: with their services, updates and public address.

use std::collections::{BTreeSet, HashMap};

use super::{
    Incident, IncidentUpdate,
    store::{self, PageLink},
};
use crate::{orgs, pages::Page, prelude::*, services::Service};

#[derive(Clone, Serialize, ToSchema)]
#[schema(as = Incident)]
pub struct IncidentView {
    #[serde(flatten)]
    pub incident: Incident,
    pub service_ids: Vec<ServiceId>,
    pub services: Vec<AffectedService>,
    /// Null when no public page shows it.
    pub public_url: Option<String>,
    /// Newest first. Events and webhooks carry only the newest.
    pub updates: Vec<IncidentUpdate>,
    /// The public pages that show it, the default one first.
    #[serde(skip)]
    pub pages: Vec<Page>,
}

#[derive(Clone, Serialize, ToSchema)]
pub struct AffectedService {
    pub id: ServiceId,
    pub name: String,
    #[serde(skip)]
    pub visible_on: Option<PageId>,
}

impl IncidentView {
    pub fn with_latest_update(&self) -> Self {
        let mut view = self.clone();
        view.updates.truncate(1);
        view
    }

    /// Unlike its `updated_at`, this does not move when staff do something among themselves.
    pub fn publicly_updated_at(&self) -> Time {
        let posts = self.updates.iter().map(|update| update.edited_at.unwrap_or(update.created_at));
        posts.chain(self.incident.postmortem_published_at).fold(self.incident.started_at, Time::max)
    }

    /// The names of its services that visitors of `page` may see.
    pub fn services_on(&self, page: PageId) -> Vec<&str> {
        self.services
            .iter()
            .filter(|service| service.visible_on == Some(page))
            .map(|service| service.name.as_str())
            .collect()
    }
}

impl Subject for IncidentView {
    const KIND: &str = "incident";
    const ON_PAGES: bool = true;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.incident.id.0, &self.incident.title)
    }
}

pub async fn one(app: &App, db: &mut Tenant, incident: Incident) -> Result<IncidentView> {
    Ok(views(app, db, vec![incident]).await?.remove(0))
}

pub async fn views(app: &App, db: &mut Tenant, incidents: Vec<Incident>) -> Result<Vec<IncidentView>> {
    if incidents.is_empty() {
        return Ok(Vec::new());
    }
    let ids: Vec<_> = incidents.iter().map(|incident| incident.id).collect();
    let organization = orgs::current(db).await?;
    let service_links = store::service_links(db, &ids).await?;
    let page_links: Vec<PageLink> = db.all_in("incident_id", &ids).await?;
    let services: Vec<Service> =
        db.all_in("id", &distinct(service_links.iter().map(|link| link.service_id))).await?;
    let services: HashMap<_, _> = services.iter().map(|service| (service.id, service)).collect();
    let pages: Vec<Page> =
        db.all_in("id", &distinct(page_links.iter().map(|link| link.status_page_id))).await?;
    let pages: HashMap<_, _> =
        pages.iter().filter(|page| page.is_served()).map(|page| (page.id, page)).collect();

    let mut updates =
        grouped(store::updates(db, &ids).await?.into_iter().map(|update| (update.incident_id, update)));
    let mut affected = grouped(service_links.iter().filter_map(|link| {
        let service = services.get(&link.service_id)?;
        Some((
            link.incident_id,
            AffectedService {
                id: service.id,
                name: service.name.clone(),
                visible_on: service.is_shown().then_some(service.status_page_id),
            },
        ))
    }));
    let mut shown = grouped(
        page_links
            .iter()
            .filter_map(|link| Some((link.incident_id, (*pages.get(&link.status_page_id)?).clone()))),
    );

    let view = |incident: Incident| {
        let services = affected.remove(&incident.id).unwrap_or_default();
        let mut pages = shown.remove(&incident.id).filter(|_| incident.is_public).unwrap_or_default();
        pages.sort_by_key(|page| (!page.is_default, page.id));
        IncidentView {
            service_ids: services.iter().map(|service| service.id).collect(),
            services,
            public_url: pages
                .first()
                .map(|page| format!("{}/incident/{}", page.url(app, &organization), incident.id)),
            updates: updates.remove(&incident.id).unwrap_or_default(),
            pages,
            incident,
        }
    };
    Ok(incidents.into_iter().map(view).collect())
}

fn distinct<T: Ord>(ids: impl Iterator<Item = T>) -> Vec<T> {
    Vec::from_iter(ids.collect::<BTreeSet<_>>())
}

pub(super) fn grouped<T>(items: impl Iterator<Item = (IncidentId, T)>) -> HashMap<IncidentId, Vec<T>> {
    let mut groups: HashMap<_, Vec<_>> = HashMap::new();
    items.for_each(|(id, item)| groups.entry(id).or_default().push(item));
    groups
}
