//! An incident being changed. Every change ends in `Draft::settle`, which draws all its consequences.

use std::collections::BTreeSet;

use super::{
    EntryKind, Incident, IncidentSource, IncidentStatus, IncidentUpdate, IncidentView, Milestone, Severity,
    note, store, view,
};
use crate::{
    pages, paging,
    prelude::*,
    services::{self, Service},
    subscribers::{self, News},
    uptime::{self, Declaration},
    words::Words,
};

pub struct Draft {
    pub incident: Incident,
    pub services: Vec<ServiceId>,
    /// The page to show it on when it has no services.
    pub page: Option<PageId>,
    pub update: Option<IncidentUpdate>,
    /// The first entry of a new incident's timeline.
    pub opening: Option<String>,
    /// For one that was told of elsewhere.
    pub is_quiet: bool,
    before: Option<(Incident, Vec<ServiceId>)>,
}

impl Draft {
    pub fn new(title: String, source: IncidentSource, now: Time) -> Self {
        let incident = Incident {
            id: IncidentId::generate(),
            title,
            status: IncidentStatus::Investigating,
            severity: Severity::Major,
            is_public: true,
            source,
            monitor_id: None,
            cause: None,
            evidence: None,
            integration_id: None,
            dedup_key: None,
            is_flapping: false,
            first_acknowledged_at: None,
            assignee_id: None,
            snoozed_until: None,
            held_reason: None,
            paged_member_ids: Stored::default(),
            paged_at: None,
            escalates_at: None,
            paging: Stored::default(),
            service_status: None,
            started_at: now,
            resolved_at: None,
            acknowledged_at: None,
            acknowledged_by: None,
            postmortem: None,
            postmortem_published_at: None,
            created_at: now,
            updated_at: now,
        };
        Self {
            incident,
            services: Vec::new(),
            page: None,
            update: None,
            opening: None,
            is_quiet: false,
            before: None,
        }
    }

    pub async fn load(db: &mut Change, id: IncidentId) -> Result<Self> {
        let history_start = db.plan().history_start(db.now);
        let incident = super::get(db, id, history_start).await?;
        let services: Vec<_> =
            store::service_links(db, &[id]).await?.iter().map(|link| link.service_id).collect();
        Ok(Self {
            before: Some((incident.clone(), services.clone())),
            incident,
            services,
            page: None,
            update: None,
            opening: None,
            is_quiet: false,
        })
    }

    /// Adds a public update, which resolves or reopens the incident if its status says so. Without a
    /// body it gets stock words.
    pub fn post(
        &mut self,
        change: &Change,
        status: IncidentStatus,
        body: Option<String>,
    ) -> &mut IncidentUpdate {
        let incident = &mut self.incident;
        if status == IncidentStatus::Resolved {
            incident.resolved_at.get_or_insert(change.now.max(incident.started_at));
        } else if incident.resolved_at.take().is_some() {
            // Whoever reopens it has taken it over; its monitor or alert opens and resolves others.
            (incident.monitor_id, incident.dedup_key, incident.is_flapping) = (None, None, false);
            (incident.acknowledged_at, incident.acknowledged_by, incident.assignee_id) = (None, None, None);
        }
        incident.status = status;
        self.update.insert(IncidentUpdate {
            id: UpdateId::generate(),
            incident_id: incident.id,
            status,
            body: body.unwrap_or_default(),
            service_statuses: Stored::default(),
            author: change.actor_name(),
            request_key: None,
            edited_at: None,
            created_at: change.now,
        })
    }

    /// Stores the incident, sets its services' statuses, and tells everyone who should know.
    pub async fn settle(mut self, change: &mut Change, verb: &str) -> Result<IncidentView> {
        let (app, now, id) = (change.app.clone(), change.now, self.incident.id);
        self.incident.updated_at = now;
        self.services.sort();
        self.services.dedup();
        match &self.before {
            Some(_) => change.save(&self.incident).await?,
            None => change.insert(&self.incident).await?,
        }
        if let Some(text) = self.opening.take() {
            note(change, id, EntryKind::Opened, text).await?;
        }
        if self.before.as_ref().is_none_or(|(_, services)| *services != self.services) {
            store::set_services(change, id, &self.services).await?;
            place(change, id, &self.services).await?;
        }
        if let Some(page) = self.page.filter(|_| self.services.is_empty()) {
            store::set_pages(change, id, [page].into()).await?;
        }

        let declared = self.before.as_ref().map(|(incident, services)| declaration(incident, services));
        let declares = declaration(&self.incident, &self.services);
        if declared.as_ref() != Some(&declares) {
            uptime::declare(change, id, declared.as_ref(), &declares, now).await?;
            for service in
                declared.into_iter().chain([declares]).flat_map(|each| each.services).collect::<BTreeSet<_>>()
            {
                services::refresh_status(change, service).await?;
            }
        }

        if let Some(update) = &mut self.update {
            if update.body.is_empty() {
                update.body = update.status.stock_text(words_for(change, id).await?);
            }
            let services: Vec<Service> = change.all_in("id", &self.services).await?;
            update.service_statuses.extend(services.iter().map(|service| (service.id, service.status)));
            change.insert(update).await?;
        }

        let before = self.before.as_ref().map(|(incident, _)| incident);
        let is_open = self.incident.resolved_at.is_none();
        let milestone = match (before.is_some_and(|before| before.resolved_at.is_none()), is_open) {
            (false, true) => Milestone::Opened,
            (true, false) => Milestone::Resolved,
            _ => Milestone::Updated,
        };
        let newly_public =
            is_open && self.incident.is_public && before.is_some_and(|before| !before.is_public);
        if !self.incident.is_public && before.is_some_and(|before| before.is_public) {
            change.withdraw_pages();
        }
        let is_history = before.is_none() && (!is_open || self.is_quiet);
        let mut view = view::one(&app, change, self.incident).await?;
        if !is_history {
            paging::follow(change, before, milestone, self.update.is_some(), &mut view).await?;
            change.save(&view.incident).await?;
        }
        let news = view.with_latest_update();
        change.audit(verb, &news).await?;
        change.announce(milestone.verb(), &news).await?;
        if let Some(update) =
            news.updates.first().filter(|_| !is_history && (self.update.is_some() || newly_public))
        {
            subscribers::tell(change, &news.pages, Some(id), News::Update { update: update.id }).await?;
        }
        Ok(view)
    }
}

/// Stores and announces what paging has changed outside `settle`. Customers see none of it.
pub async fn store_paging(change: &mut Change, view: &mut IncidentView) -> Result {
    view.incident.updated_at = change.now;
    change.save(&view.incident).await?;
    change.announce("updated", &view.with_latest_update()).await
}

/// The language of the first page that an incident is on, or else of the default page.
pub async fn words_for(db: &mut Tenant, id: IncidentId) -> Result<&'static Words> {
    let first = store::page_ids(db, id).await?.into_iter().min();
    Ok(pages::chosen(db, first).await?.language.words())
}

fn declaration(incident: &Incident, services: &[ServiceId]) -> Declaration {
    Declaration {
        services: services.to_vec(),
        status: incident.service_status.filter(|_| incident.is_public),
        started_at: incident.started_at,
        ended_at: incident.resolved_at,
    }
}

/// Puts an incident on the pages of its visible services; one without services stays where it is.
/// The pages are stored, so that deleting a service never moves its incidents to another page.
async fn place(db: &mut Tenant, id: IncidentId, services: &[ServiceId]) -> Result {
    if services.is_empty() {
        return Ok(());
    }
    let services: Vec<Service> = db.all_in("id", services).await?;
    store::set_pages(
        db,
        id,
        services.iter().filter(|service| service.is_visible).map(|service| service.status_page_id).collect(),
    )
    .await
}

/// Takes a service's incidents along when it moves to another page, is hidden or is shown.
pub async fn follow_service(db: &mut Tenant, service: ServiceId) -> Result {
    for id in store::ids_for_service(db, service).await? {
        let services: Vec<_> =
            store::service_links(db, &[id]).await?.iter().map(|link| link.service_id).collect();
        place(db, id, &services).await?;
    }
    Ok(())
}
