//! Incidents that were handled in another system. Nobody is paged or told, even of one that is still open.

use super::{IncidentSource, IncidentStatus, Severity, draft::Draft, hindsight::POSTMORTEM_LIMIT, store};
use crate::{
    pages,
    prelude::*,
    services::{Service, ServiceStatus},
    text,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PastIncident {
    title: String,
    severity: Option<Severity>,
    status_page_id: Option<PageId>,
    #[serde(default)]
    service_ids: Vec<ServiceId>,
    service_status: Option<ServiceStatus>,
    is_public: Option<bool>,
    /// Defaults to the time of the first update.
    started_at: Option<Time>,
    /// Up to 200. The latest gives its status.
    updates: Vec<PastUpdate>,
    postmortem: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PastUpdate {
    at: Time,
    status: IncidentStatus,
    body: String,
}

/// False if one with its title and start is there already.
pub async fn record_past(change: &mut Change, mut past: PastIncident) -> Result<bool> {
    let (title, now) = (text::name("title", &past.title)?, change.now);
    past.updates.sort_by_key(|update| update.at);
    if !(1..=200).contains(&past.updates.len()) {
        return Err(Error::invalid("updates", "Give 1 to 200 updates."));
    }
    let started_at = past.started_at.map_or(past.updates[0].at, |start| start.min(past.updates[0].at));
    if started_at > now {
        return Err(Error::invalid("started_at", "This is in the future."));
    } else if store::has_twin(change, &title, started_at).await? {
        return Ok(false);
    }
    let mut draft = Draft::new(title, IncidentSource::Manual, now);
    draft.services = change.existing::<Service, _>("service_ids", past.service_ids, &[]).await?;
    (draft.page, draft.is_quiet) = (Some(pages::chosen(change, past.status_page_id).await?.id), true);
    draft.opening = Some("Imported".into());
    let (mut updates, mut resolved_at) = (Vec::new(), None);
    for update in past.updates {
        let body = text::required("body", text::body("body", &update.body)?)?;
        let posted = draft.post(change, update.status, Some(body));
        (posted.created_at, posted.author) = (update.at.min(now), None);
        resolved_at =
            resolved_at.or(Some(posted.created_at)).filter(|_| update.status == IncidentStatus::Resolved);
        updates.push(posted.clone());
    }
    updates.pop();
    let incident = &mut draft.incident;
    (incident.started_at, incident.resolved_at) = (started_at, resolved_at);
    text::set(&mut incident.severity, past.severity);
    text::set(&mut incident.is_public, past.is_public);
    incident.service_status = ServiceStatus::declarable(past.service_status)?;
    incident.postmortem =
        past.postmortem.map(|body| text::paragraphs("postmortem", &body, POSTMORTEM_LIMIT)).transpose()?;
    incident.postmortem_published_at = resolved_at.filter(|_| incident.postmortem.is_some());
    draft.settle(change, "imported").await?;
    change.insert_all(&updates).await.map(|()| true)
}
