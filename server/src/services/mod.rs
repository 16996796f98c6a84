//! Services: the rows of a status page, each with one status.

mod routes;
mod store;

pub use self::{
    routes::routes,
    store::{all, on_page},
};
use crate::{
    incidents, maintenance,
    monitors::{self, MonitorStatus},
    pages::{self, Page},
    plans::{self, Quota},
    policies,
    prelude::*,
    text, uptime,
    words::Words,
};

text_enum! {
    /// From best to worst.
    pub enum ServiceStatus {
        NoData = "no_data",
        Operational = "operational",
        UnderMaintenance = "under_maintenance",
 Degraded = "degraded_performance",
        PartialOutage = "partial_outage",
        MajorOutage = "major_outage",
    }
}

impl ServiceStatus {
    pub fn label(self, words: &'static Words) -> &'static str {
        let phrase = match self {
            Self::NoData => &words.no_data,
            Self::Operational => &words.operational,
            Self::UnderMaintenance => &words.under_maintenance,
            Self::Degraded => &words.degraded,
            Self::PartialOutage => &words.partial_outage,
            Self::MajorOutage => &words.major_outage,
        };
        phrase.as_str()
    }

    /// Checks a status that an incident is to give its services.
    pub fn declarable(status: Option<Self>) -> Result<Option<Self>> {
        if status.is_some_and(|status| status < Self::Degraded) {
            return Err(Error::invalid(
                "service_status",
                "Use degraded_performance, partial_outage, major_outage or null.",
            ));
        }
        Ok(status)
    }

    /// What a service's monitors say together. One with no monitors is kept by hand, through incidents.
    fn measured(monitors: &[MonitorStatus]) -> Self {
        let count = |status| monitors.iter().filter(|monitor| **monitor == status).count();
        match (count(MonitorStatus::Up), count(MonitorStatus::Degraded), count(MonitorStatus::Down)) {
            (0, 0, 0) if !monitors.is_empty() => Self::NoData,
            (_, 0, 0) => Self::Operational,
            (_, _, 0) => Self::Degraded,
            (0, 0, _) => Self::MajorOutage,
            _ => Self::PartialOutage,
        }
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    pub struct Service in "services" of Tenant {
        pub id: ServiceId,
        pub status_page_id: PageId,
        pub name: String,
        pub slug: String,
        pub description: String,
        pub group_name: Option<String>,
        pub position: i64,
        pub is_visible: bool,
 pub show_response_time: bool,
        pub escalation_policy_id: Option<PolicyId>,
        /// May name services that have been deleted since.
        #[schema(value_type = Vec<ServiceId>)]
        pub depends_on_ids: Stored<Vec<ServiceId>>,
        /// Set while the plan has no room for it. It is then off its page, and its monitors pause.
        pub paused_reason: Option<String>,
        pub status: ServiceStatus,
        pub created_at: Time,
 pub updated_at: Time,
    }
}

impl Service {
    /// Whether visitors of its page can see it.
    pub fn is_shown(&self) -> bool {
        self.is_visible && self.paused_reason.is_none()
    }
}

impl Subject for Service {
    const KIND: &str = "service";
    const ON_PAGES: bool = true;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

inputs! {
    NewService, ServicePatch;
    required {
        name: String,
    }
    optional {
        /// Defaults to the default page.
        status_page_id: PageId,
        /// Made from the name when left out.
        slug: String,
        description: String,
        /// Lower comes first. Defaults to the end of the page.
        position: i64,
        /// A hidden service is monitored, but neither it nor its incidents are shown to customers.
        is_visible: bool,
        /// Whether its page has a chart of its monitors' response times. Defaults to false.
        show_response_time: bool,
        /// While one of these is down, nobody is paged for this service's own failures.
        depends_on_ids: Vec<ServiceId>,
    }
    nullable {
        /// Who is paged for its incidents. With none, all members and channels are told.
        escalation_policy_id: PolicyId,
        /// Services with the same group name are shown together, where the first of them is.
        group_name: String,
    }
}

pub async fn create(change: &mut Change, patch: ServicePatch) -> Result<Service> {
    let page = page_with_room(change, patch.status_page_id).await?;
    let mut service = Service {
        id: ServiceId::generate(),
        status_page_id: page.id,
        name: String::new(),
        slug: String::new(),
        description: String::new(),
        group_name: None,
        position: store::next_position(change, page.id).await?,
        is_visible: true,
        show_response_time: false,
        escalation_policy_id: None,
        depends_on_ids: Stored::default(),
        paused_reason: None,
        status: ServiceStatus::Operational,
        created_at: change.now,
        updated_at: change.now,
    };
    apply(change, &mut service, patch).await?;
    change.insert(&service).await?;
    uptime::measure(change, service.id, service.status, service.created_at).await?;
    maintenance::follow_services(change).await?;
    let service = change.get(service.id).await?;
    change.changed("created", &service).await?;
    Ok(service)
}

pub async fn update(change: &mut Change, id: ServiceId, patch: ServicePatch) -> Result<Service> {
    let mut service: Service = change.get(id).await?;
    let placed = (service.status_page_id, service.is_visible);
    if patch.status_page_id.is_some_and(|page| page != service.status_page_id) {
        service.status_page_id = page_with_room(change, patch.status_page_id).await?.id;
        service.position = store::next_position(change, service.status_page_id).await?;
    }
    apply(change, &mut service, patch).await?;
    change.save(&service).await?;
    if placed != (service.status_page_id, service.is_visible) {
        change.withdraw_pages();
        incidents::follow_service(change, id).await?;
        maintenance::follow_services(change).await?;
        plans::rebalance(change).await?;
        service = change.get(id).await?;
    }
    change.changed("updated", &service).await?;
    Ok(service)
}

async fn page_with_room(change: &mut Change, id: Option<PageId>) -> Result<Page> {
    let page = pages::chosen(change, id).await?;
    change.plan().refuse_paused(Quota::Pages, page.paused_reason.as_ref())?;
    if change.plan().limit(Quota::ServicesPerPage).is_none() {
        return Ok(page);
    }
    let used = store::count_on_page(change, page.id).await?;
    change.plan().room(Quota::ServicesPerPage, used).map(|()| page)
}

async fn apply(db: &mut Change, service: &mut Service, patch: ServicePatch) -> Result {
    service.updated_at = db.now;
    policies::choose(db, &mut service.escalation_policy_id, patch.escalation_policy_id).await?;
    if let Some(ids) = patch.depends_on_ids {
        service.depends_on_ids.0 =
            db.existing::<Service, _>("depends_on_ids", ids, &service.depends_on_ids).await?;
        // In a circle, each would wait for the other's page.
        if upstream(db, service).await?.iter().any(|other| other.id == service.id) {
            return Err(Error::invalid(
                "depends_on_ids",
                "A service cannot depend on itself, not even through others.",
            ));
        }
    }
    text::set(&mut service.show_response_time, patch.show_response_time);
    text::set_checked(&mut service.name, "name", patch.name, text::name)?;
    text::set_checked(&mut service.description, "description", patch.description, text::description)?;
    text::set(&mut service.is_visible, patch.is_visible);
    if let Some(position) = patch.position {
        service.position = text::within("position", position, -1_000_000..=1_000_000)?;
    }
    if let Some(group) = patch.group_name {
        service.group_name =
            Some(text::line("group_name", &group.unwrap_or_default())?).filter(|name| !name.is_empty());
    }
    if let Some(slug) = patch.slug {
        service.slug = text::slug("slug", &slug)?;
        if store::slug_is_taken(db, service).await? {
            return Err(Error::taken("slug", "Another service on this page has this slug."));
        }
    }
    for candidate in text::slugs_for(&service.name, "service") {
        if !service.slug.is_empty() && !store::slug_is_taken(db, service).await? {
            break;
        }
        service.slug = candidate;
    }
    Ok(())
}

/// All that a service depends on, directly or not.
pub async fn upstream(db: &mut Tenant, service: &Service) -> Result<Vec<Service>> {
    let (mut found, mut wanted): (Vec<Service>, _) = (Vec::new(), service.depends_on_ids.to_vec());
    while !wanted.is_empty() {
        let layer: Vec<Service> = db.all_in("id", &wanted).await?;
        wanted = layer.iter().flat_map(|each| each.depends_on_ids.to_vec()).collect();
        found.extend(layer);
        wanted.retain(|id| found.iter().all(|known| known.id != *id));
    }
    Ok(found)
}

pub async fn reorder(change: &mut Change, ids: &[ServiceId]) -> Result {
    for (position, id) in (0..).zip(ids) {
        let mut service: Service = change.get(*id).await.map_err(|error| error.about("service_ids"))?;
        if service.position != position {
            service.position = position;
            change.save(&service).await?;
            change.changed("moved", &service).await?;
        }
    }
    Ok(())
}

pub async fn delete(change: &mut Change, id: ServiceId) -> Result {
    let service = change.get(id).await?;
    remove(change, &service).await?;
    plans::rebalance(change).await
}

pub async fn remove(change: &mut Change, service: &Service) -> Result {
    monitors::delete_for_service(change, service.id).await?;
    change.delete::<Service>(service.id).await?;
    change.deleted(service).await
}

/// The oldest services of a page keep their places.
pub async fn apply_plan(change: &mut Change, page: &Page) -> Result {
    let mut services = on_page(change, page.id).await?;
    services.sort_by_key(|service| service.id);
    for (rank, mut service) in services.into_iter().enumerate() {
        let reason = page.paused_reason.clone().or(change.plan().pause_reason(Quota::ServicesPerPage, rank));
        if std::mem::replace(&mut service.paused_reason, reason) != service.paused_reason {
            change.save(&service).await?;
        }
        monitors::apply_plan(change, &service).await?;
    }
    Ok(())
}

/// Records what the service's monitors have said since `since`, and returns that.
pub async fn remeasure(change: &mut Change, id: ServiceId, since: Time) -> Result<ServiceStatus> {
    let measured = ServiceStatus::measured(&monitors::statuses(change, id).await?);
    uptime::measure(change, id, measured, since).await?;
    refresh_status(change, id).await?;
    Ok(measured)
}

/// Brings the stored status in line with the service's open spans.
pub async fn refresh_status(change: &mut Change, id: ServiceId) -> Result {
    let mut service: Service = change.get(id).await?;
    let status = uptime::current(change, id).await?;
    if service.status != status {
        (service.status, service.updated_at) = (status, change.now);
        change.save(&service).await?;
        change.announce("changed", &service).await?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{MonitorStatus::*, ServiceStatus};

    #[test]
    fn monitors_without_data_have_no_vote() {
        assert_eq!(ServiceStatus::measured(&[]), ServiceStatus::Operational);
        assert_eq!(ServiceStatus::measured(&[Pending, Paused]), ServiceStatus::NoData);
        assert_eq!(ServiceStatus::measured(&[Up, Paused]), ServiceStatus::Operational);
        assert_eq!(ServiceStatus::measured(&[Up, Degraded]), ServiceStatus::Degraded);
        assert_eq!(ServiceStatus::measured(&[Degraded, Down]), ServiceStatus::PartialOutage);
        assert_eq!(ServiceStatus::measured(&[Down, Down, Pending]), ServiceStatus::MajorOutage);
    }
}
