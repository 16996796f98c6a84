//! What subscribers are told. It is worded when it is sent, so that a correction or a withdrawal
//! reaches those still in the queue.

use serde_json::{Value, json};

use super::store;
use crate::{
    clock,
    incidents::{self, IncidentUpdate, IncidentView},
    mail::letters::{self, Bulletin},
    orgs,
    outbox::{self, Job},
    pages::Page,
    prelude::*,
    services::Service,
};

/// Stored in the outbox as JSON, so later releases must still read every variant.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum News {
    Update { update: UpdateId },
    Postmortem { incident: IncidentId },
    Maintenance(MaintenanceNews),
}

/// A copy, since the maintenance may have moved on or been deleted by the time of sending.
#[derive(Clone, Serialize, Deserialize)]
pub struct MaintenanceNews {
    pub id: MaintenanceId,
    pub stage: Stage,
    pub title: String,
    pub body: String,
    pub service_ids: Vec<ServiceId>,
    pub starts_at: Time,
    pub ends_at: Time,
}

text_enum! {
    pub enum Stage {
        Scheduled = "scheduled",
        Started = "started",
        Completed = "completed",
        Cancelled = "cancelled",
    }
}

pub async fn tell(change: &mut Change, pages: &[Page], incident: Option<IncidentId>, news: News) -> Result {
    let jobs = pages.iter().map(|page| Job::Announcement { page: page.id, news: news.clone(), after: None });
    outbox::enqueue(change, incident, jobs.collect()).await
}

/// How many of a page's subscribers hear about these services.
pub async fn count_audience(db: &mut Tenant, page: PageId, services: &[ServiceId]) -> Result<i64> {
    let (for_all, choosy) = store::audience(db, page).await?;
    Ok(for_all + choosy.iter().filter(|subscriber| subscriber.follows(services)).count() as i64)
}

/// News as one page's subscribers get it.
pub struct Worded {
    pub services: Vec<ServiceId>,
    pub bulletin: Bulletin,
    /// For webhooks: the event's name, and its subject under the first half of that.
    pub event: String,
    pub data: Value,
}

impl News {
    /// None when the page no longer shows it.
    pub async fn word(&self, app: &App, db: &mut Tenant, page: &Page) -> Result<Option<Worded>> {
        let (words, zone) = (page.language.words(), clock::zone(&page.time_zone));
        let page_url = page.url(app, &orgs::current(db).await?);
        let moment = |label: &'static crate::words::Phrase, time| (label.as_str(), words.moment(time, &zone));
        let (event, service_ids, mut bulletin, mut subject) = match self {
            Self::Maintenance(news) => {
                let (state, ink) = match news.stage {
                    Stage::Scheduled => (&words.maintenance_scheduled, letters::PLANNED),
                    Stage::Started => (&words.maintenance_in_progress, letters::PLANNED),
                    Stage::Completed => (&words.maintenance_completed, letters::GOOD),
                    Stage::Cancelled => (&words.maintenance_cancelled, letters::WARNING),
                };
                let url = if news.stage == Stage::Cancelled {
                    page_url.clone()
                } else {
                    format!("{page_url}/maintenance/{}", news.id)
                };
                let facts = vec![moment(&words.starts, news.starts_at), moment(&words.ends, news.ends_at)];
                let bulletin = Bulletin {
                    state: state.as_str(),
                    ink,
                    title: news.title.clone(),
                    body: news.body.clone(),
                    facts,
                    url,
                };
                let subject = json!({ "id": news.id, "starts_at": news.starts_at, "ends_at": news.ends_at });
                (format!("maintenance.{}", news.stage.as_str()), news.service_ids.clone(), bulletin, subject)
            }
            Self::Update { .. } | Self::Postmortem { .. } => {
                let Some((view, update)) = self.incident(app, db, page).await? else { return Ok(None) };
                let incident = view.incident;
                let (event, state, status, body, posted) =
                    match (update, incident.postmortem.zip(incident.postmortem_published_at)) {
                        (Some(update), _) => (
                            "incident.updated",
                            update.status.label(words),
                            update.status,
                            update.body,
                            update.created_at,
                        ),
                        (None, Some((body, posted))) => {
                            ("incident.postmortem", words.postmortem.as_str(), incident.status, body, posted)
                        }
                        (None, None) => return Ok(None),
                    };
                let subject = json!({
                    "id": incident.id, "status": status, "severity": incident.severity, "started_at": incident.started_at, "posted_at": posted,
                });
                let (ink, url) =
                    (letters::ink(status, incident.severity), format!("{page_url}/incident/{}", incident.id));
                let bulletin = Bulletin {
                    state,
                    ink,
                    title: incident.title,
                    body,
                    facts: vec![moment(&words.posted, posted)],
                    url,
                };
                (event.into(), view.service_ids, bulletin, subject)
            }
        };

        let mut services: Vec<Service> = db.all_in("id", &service_ids).await?;
        services.retain(|service| service.is_shown() && service.status_page_id == page.id);
        if !services.is_empty() {
            let names: Vec<_> = services.iter().map(|service| service.name.as_str()).collect();
            bulletin.facts.insert(0, (words.affects.as_str(), names.join(", ")));
        }
        subject["services"] =
            services.iter().map(|service| json!({ "id": service.id, "name": service.name })).collect();
        (subject["title"], subject["body"], subject["url"]) =
            (json!(bulletin.title), json!(bulletin.body), json!(bulletin.url));
        let noun = if matches!(self, Self::Maintenance(_)) { "maintenance" } else { "incident" };
        let data = json!({ "page": { "title": page.title, "url": page_url }, noun: subject });
        Ok(Some(Worded {
            services: services.iter().map(|service| service.id).collect(),
            bulletin,
            event,
            data,
        }))
    }

    async fn incident(
        &self,
        app: &App,
        db: &mut Tenant,
        page: &Page,
    ) -> Result<Option<(IncidentView, Option<IncidentUpdate>)>> {
        let (id, update) = match self {
            Self::Update { update } => {
                let update = db.find::<IncidentUpdate>(*update).await?;
                (update.as_ref().map(|update| update.incident_id), update)
            }
            Self::Postmortem { incident } => (Some(*incident), None),
            Self::Maintenance(_) => (None, None),
        };
        let found = db.all_in("id", id.as_slice()).await?;
        let view = incidents::views(app, db, found).await?.pop();
        Ok(view.filter(|view| view.pages.iter().any(|shown| shown.id == page.id)).map(|view| (view, update)))
    }
}
