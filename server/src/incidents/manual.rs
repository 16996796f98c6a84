//! What people do to incidents.

use std::time::Duration;

use super::{
    EntryKind, IncidentSource, IncidentStatus, IncidentUpdate, IncidentView, Severity, draft::Draft, note,
    store, view,
};
use crate::{
    members, outbox, pages,
    prelude::*,
    services::{self, Service, ServiceStatus},
    text,
    words::Language,
};

/// How far ahead of ours a client's clock may be.
const SKEW: Duration = Duration::from_secs(120);

inputs! {
    NewIncident, IncidentPatch;
    required {
        title: String,
    }
    optional {
        /// The Markdown of a public update.
        body: String,
        /// A change of status posts an update.
        status: IncidentStatus,
        /// Defaults to `major`.
        severity: Severity,
        service_ids: Vec<ServiceId>,
        /// The page of an incident that has no services. Defaults to the default page.
        status_page_id: PageId,
        /// Defaults to true. Publishing an incident publishes all its updates.
        is_public: bool,
        started_at: Time,
        /// An incident that is created resolved is history: nobody is told about it.
        resolved_at: Time,
    }
    nullable {
        /// `degraded_performance`, `partial_outage` or `major_outage`. Null leaves it to the monitors.
        service_status: ServiceStatus,
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewUpdate {
    /// Markdown, up to 20,000 characters.
    pub body: String,
    /// `resolved` resolves the incident, and any other reopens it. Defaults to its present status.
    pub status: Option<IncidentStatus>,
    /// Any text of the caller's. A repeat with the same key returns the first update and posts no other.
    pub request_key: Option<String>,
}

pub async fn create(change: &mut Change, new: NewIncident) -> Result<IncidentView> {
    let mut draft = Draft::new(String::new(), IncidentSource::Manual, change.now);
    draft.page = Some(pages::default(change).await?.id);
    apply(change, &mut draft, new.into()).await?;
    if draft.update.is_none() {
        draft.post(change, draft.incident.status, None);
    }
    let (started_at, resolved_at) = (draft.incident.started_at, draft.incident.resolved_at);
    if let Some(update) = &mut draft.update {
        update.created_at = resolved_at.unwrap_or(started_at);
    }
    draft.opening =
        Some(if resolved_at.is_some() { "Recorded after the fact" } else { "Opened by hand" }.into());
    draft.settle(change, "created").await
}

pub async fn update(change: &mut Change, id: IncidentId, patch: IncidentPatch) -> Result<IncidentView> {
    let mut draft = Draft::load(change, id).await?;
    let (before, services) = (draft.incident.clone(), draft.services.clone());
    apply(change, &mut draft, patch).await?;
    let after = &draft.incident;
    let edits = [
        (before.title != after.title, format!("Renamed to \"{}\"", after.title)),
        (before.severity != after.severity, format!("Severity set to {}", after.severity.as_str())),
        (
            before.is_public != after.is_public,
            if after.is_public { "Published" } else { "Made staff-only" }.into(),
        ),
        (services != draft.services, "Affected services changed".into()),
        (
            before.service_status != after.service_status,
            format!(
                "Service status: {}",
                after.service_status.map_or("as monitored", |status| status.label(Language::English.words()))
            ),
        ),
        (before.started_at != after.started_at, "Start time corrected".into()),
        (draft.update.is_none() && before.resolved_at != after.resolved_at, "End time corrected".into()),
    ];
    for (_, text) in edits.into_iter().filter(|(happened, _)| *happened) {
        note(change, id, EntryKind::Changed, text).await?;
    }
    note_update(change, &draft, before.status).await?;
    draft.settle(change, "updated").await
}

async fn apply(change: &mut Change, draft: &mut Draft, patch: IncidentPatch) -> Result {
    let (incident, now) = (&mut draft.incident, change.now);
    text::set_checked(&mut incident.title, "title", patch.title, text::name)?;
    text::set(&mut incident.severity, patch.severity);
    text::set(&mut incident.is_public, patch.is_public);
    text::set(&mut incident.service_status, patch.service_status.map(ServiceStatus::declarable).transpose()?);
    text::set(&mut incident.started_at, past("started_at", patch.started_at, now)?);
    if let Some(ids) = patch.service_ids {
        draft.services = change.existing::<Service, _>("service_ids", ids, &[]).await?;
    }
    if patch.status_page_id.is_some() {
        draft.page = Some(pages::chosen(change, patch.status_page_id).await?.id);
    }

    let resolved_at = past("resolved_at", patch.resolved_at, now)?;
    let status = match (patch.status, resolved_at) {
        (None | Some(IncidentStatus::Resolved), Some(_)) => IncidentStatus::Resolved,
        (Some(_), Some(_)) => {
            return Err(Error::invalid(
                "status",
                "An incident with resolved_at must have the status resolved.",
            ));
        }
        (status, None) => status.unwrap_or(incident.status),
    };
    incident.resolved_at = resolved_at.or(incident.resolved_at);
    let body = Some(text::body("body", &patch.body.unwrap_or_default())?).filter(|body| !body.is_empty());
    if status != incident.status || body.is_some() {
        draft.post(change, status, body);
    }
    if draft.incident.resolved_at.is_some_and(|end| end < draft.incident.started_at) {
        let field = if resolved_at.is_some() { "resolved_at" } else { "started_at" };
        return Err(Error::invalid(
            field,
            "An incident cannot end before it starts. Check started_at and resolved_at.",
        ));
    }
    Ok(())
}

fn past(field: &str, time: Option<Time>, now: Time) -> Result<Option<Time>> {
    if time.is_some_and(|time| time > now + SKEW) {
        return Err(Error::invalid(field, "This is in the future."));
    }
    Ok(time.map(|time| time.min(now)))
}

pub async fn post_update(change: &mut Change, id: IncidentId, new: NewUpdate) -> Result<IncidentUpdate> {
    let mut draft = Draft::load(change, id).await?;
    let body = text::required("body", text::body("body", &new.body)?)?;
    let request_key = new.request_key.map(|key| text::name("request_key", &key)).transpose()?;
    if let Some(key) = &request_key
        && let Some(posted) = store::update_by_key(change, id, key).await?
    {
        return Ok(posted);
    }
    let before = draft.incident.status;
    draft.post(change, new.status.unwrap_or(before), Some(body)).request_key = request_key;
    note_update(change, &draft, before).await?;
    Ok(draft.settle(change, "update_posted").await?.updates.remove(0))
}

async fn note_update(change: &mut Change, draft: &Draft, before: IncidentStatus) -> Result {
    let Some(update) = &draft.update else { return Ok(()) };
    let (kind, text) = match (before == IncidentStatus::Resolved, update.status == IncidentStatus::Resolved) {
        (false, true) => (EntryKind::Resolved, "Resolved by hand".into()),
        (true, false) => (EntryKind::Opened, "Reopened".into()),
        _ => (
            EntryKind::Updated,
            format!("Posted an update: {}", update.status.label(Language::English.words())),
        ),
    };
    note(change, update.incident_id, kind, text).await
}

/// The first acknowledgement stands; later ones change nothing, except that they end a snooze for good.
pub async fn acknowledge(change: &mut Change, id: IncidentId) -> Result<IncidentView> {
    let mut draft = Draft::load(change, id).await?;
    let incident = &mut draft.incident;
    if incident.resolved_at.is_some()
        || incident.acknowledged_at.is_some() && incident.snoozed_until.take().is_none()
    {
        return view::one(&change.app.clone(), change, draft.incident).await;
    }
    let user = change.actor.as_ref().map(|actor| actor.id);
    incident.assignee_id = members::all(change)
        .await?
        .iter()
        .find(|member| Some(member.user_id.0) == user)
        .map(|member| member.id);
    (incident.acknowledged_at, incident.acknowledged_by) = (Some(change.now), change.actor_name());
    incident.first_acknowledged_at.get_or_insert(change.now);
    note(change, id, EntryKind::Acknowledged, "Acknowledged".into()).await?;
    if incident.source == IncidentSource::Drill {
        draft.post(change, IncidentStatus::Resolved, None);
    }
    draft.settle(change, "acknowledged").await
}

/// Takes back a mistake: the incident's effect on uptime and its unsent messages go with it.
pub async fn delete(change: &mut Change, id: IncidentId) -> Result {
    let incident = change.get(id).await?;
    let view = view::one(&change.app.clone(), change, incident).await?;
    outbox::spare_digests(change, id).await?;
    change.delete::<super::Incident>(id).await?;
    change.withdraw_pages();
    for service in &view.service_ids {
        services::refresh_status(change, *service).await?;
    }
    change.deleted(&view).await
}
