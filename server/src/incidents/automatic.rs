//! Incidents that monitors open and resolve. Their public words name the service and nothing else.

use super::{
    EntryKind, IncidentSource, IncidentStatus, Severity,
    draft::{Draft, words_for},
    note, store,
};
use crate::{
    markdown,
    monitors::Monitor,
    pages::Page,
    prelude::*,
    services::{Service, ServiceStatus},
    text, uptime,
    words::{Phrase, Words},
};

/// Opens an incident for a confirmed failure, unless the monitor has one open or its service is under maintenance.
pub async fn open_for_monitor(
    change: &mut Change,
    monitor: &Monitor,
    measured: ServiceStatus,
    error: &str,
    since: Time,
) -> Result {
    if store::open_for_monitor(change, monitor.id).await?.is_some()
        || uptime::is_in_maintenance(change, monitor.service_id).await?
    {
        return Ok(());
    }
    let service: Service = change.get(monitor.service_id).await?;
    let words = change.get::<Page>(service.status_page_id).await?.language.words();
    let (state, severity) = match measured {
        ServiceStatus::MajorOutage => (&words.is_down, Severity::Critical),
        _ => (&words.is_partly_down, Severity::Major),
    };
    let title = state.with(text::excerpt(&service.name, text::NAME_LIMIT - state.with("").chars().count()));
    let cause = format!("{}: {error}", monitor.name);
    let mut draft = Draft::new(title, IncidentSource::Monitor, change.now);
    draft.services = vec![service.id];
    draft.incident.severity = severity;
    draft.incident.is_public = monitor.auto_publish && service.is_visible;
    draft.incident.monitor_id = Some(monitor.id);
    draft.incident.cause = Some(cause.clone());
    draft.incident.started_at = since.min(change.now);
    let body = words.detected.with(markdown::escape(&service.name));
    draft.post(change, IncidentStatus::Investigating, Some(body));
    let id = draft.settle(change, "opened").await?.incident.id;
    note(change, id, EntryKind::Opened, cause).await
}

pub async fn resolve_for_monitor(change: &mut Change, monitor: MonitorId) -> Result {
    end(change, monitor, |words| &words.recovered, "The monitor passed again").await
}

/// For when the monitor no longer watches its service. Customers are not told that it recovered, since nobody knows.
pub async fn close_for_monitor(change: &mut Change, monitor: MonitorId, why: &str) -> Result {
    end(change, monitor, |words| &words.closed, why).await
}

async fn end(
    change: &mut Change,
    monitor: MonitorId,
    for_customers: fn(&Words) -> &Phrase,
    for_staff: &str,
) -> Result {
    let Some(id) = store::open_for_monitor(change, monitor).await? else { return Ok(()) };
    let mut draft = Draft::load(change, id).await?;
    let body = for_customers(words_for(change, id).await?).to_string();
    draft.post(change, IncidentStatus::Resolved, Some(body));
    note(change, id, EntryKind::Resolved, for_staff.into()).await?;
    draft.settle(change, "resolved").await.map(drop)
}

pub async fn note_monitor_paused(change: &mut Change, monitor: MonitorId) -> Result {
    let Some(id) = store::open_for_monitor(change, monitor).await? else { return Ok(()) };
    note(
        change,
        id,
        EntryKind::Changed,
        "The monitor was paused. Resume it, or resolve this incident by hand.".into(),
    )
    .await
}
