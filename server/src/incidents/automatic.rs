//! Incidents that monitors open and resolve. Their public words name the service and nothing else.

use super::{EntryKind, IncidentSource, IncidentStatus, Severity, draft::Draft, note, store};
use crate::{
    monitors::Monitor,
    prelude::*,
    services::{Service, ServiceStatus},
    text,
};

/// Opens an incident for a confirmed failure, unless the monitor has one open.
pub async fn open_for_monitor(
    change: &mut Change,
    monitor: &Monitor,
    measured: ServiceStatus,
    error: &str,
    since: Time,
) -> Result {
    if store::open_for_monitor(change, monitor.id).await?.is_some() {
        return Ok(());
    }
    let service: Service = change.get(monitor.service_id).await?;
    let (state, severity) = match measured {
        ServiceStatus::MajorOutage => ("is down", Severity::Critical),
        _ => ("is partly unavailable", Severity::Major),
    };
    let title = format!("{} {state}", text::excerpt(&service.name, text::NAME_LIMIT - state.len() - 1));
    let cause = format!("{}: {error}", monitor.name);
    let mut draft = Draft::new(title, IncidentSource::Monitor, change.now);
    draft.services = vec![service.id];
    draft.incident.severity = severity;
    draft.incident.is_public = monitor.auto_publish && service.is_visible;
    draft.incident.monitor_id = Some(monitor.id);
    draft.incident.cause = Some(cause.clone());
    draft.incident.started_at = since.min(change.now);
    let body = format!(
        "Our monitoring has detected a problem with {}, and our team has been alerted.",
        service.name
    );
    draft.post(change, IncidentStatus::Investigating, Some(body));
    let id = draft.settle(change, "opened").await?.incident.id;
    note(change, id, EntryKind::Opened, cause).await
}

pub async fn resolve_for_monitor(change: &mut Change, monitor: MonitorId) -> Result {
    end(change, monitor, "Our monitoring shows that this has recovered.", "The monitor passed again").await
}

/// For when the monitor no longer watches its service. Customers are not told that it recovered, since nobody knows.
pub async fn close_for_monitor(change: &mut Change, monitor: MonitorId, why: &str) -> Result {
    end(change, monitor, "This incident has been closed.", why).await
}

async fn end(change: &mut Change, monitor: MonitorId, for_customers: &str, for_staff: &str) -> Result {
    let Some(id) = store::open_for_monitor(change, monitor).await? else { return Ok(()) };
    let mut draft = Draft::load(change, id).await?;
    draft.post(change, IncidentStatus::Resolved, Some(for_customers.into()));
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
