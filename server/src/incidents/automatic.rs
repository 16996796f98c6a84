//! Incidents that monitors open and resolve. Their public words name the service and nothing else.

use std::time::Duration;

use super::{
    EntryKind, Incident, IncidentSource, IncidentStatus, Severity,
    draft::{Draft, words_for},
    note, store,
};
use crate::{
    checks::Evidence,
    markdown,
    monitors::Monitor,
    pages::Page,
    prelude::*,
    services::{Service, ServiceStatus},
    text, uptime,
    words::{Phrase, Words},
};

/// An outage that returns within this time is the same one.
const RELAPSE: Duration = Duration::from_secs(300);

pub struct Outage {
    /// What the service's monitors say together.
    pub measured: ServiceStatus,
    pub error: String,
    pub evidence: Option<Evidence>,
    pub since: Time,
    pub is_flapping: bool,
    /// It has failed for long enough to be no flap.
    pub is_solid: bool,
}

/// Opens an incident for a confirmed failure, unless the monitor has one open or its service is under maintenance.
pub async fn open_for_monitor(change: &mut Change, monitor: &Monitor, outage: Outage) -> Result {
    if uptime::is_in_maintenance(change, monitor.service_id).await? {
        return Ok(());
    }
    if let Some(id) = store::open_for_monitor(change, monitor.id).await? {
        return harden(change, id, monitor, outage).await;
    }
    let service: Service = change.get(monitor.service_id).await?;
    let words = change.get::<Page>(service.status_page_id).await?.language.words();
    let cause = format!("{}: {}", monitor.name, outage.error);
    let (mut draft, body) = match relapsed(change, store::Source::Monitor(monitor.id))
        .await?
        .filter(|draft| draft.services.contains(&service.id))
    {
        Some(draft) => (draft, words.recurred.to_string()),
        None => {
            let (state, severity) = match outage.measured {
                ServiceStatus::MajorOutage => (&words.is_down, Severity::Critical),
                _ if outage.is_flapping => (&words.is_unstable, Severity::Major),
                _ => (&words.is_partly_down, Severity::Major),
            };
            let title =
                state.with(text::excerpt(&service.name, text::NAME_LIMIT - state.with("").chars().count()));
            let mut draft = Draft::new(title, IncidentSource::Monitor, change.now);
            draft.services = vec![service.id];
            draft.incident.severity = severity;
            draft.incident.is_public = monitor.auto_publish && service.is_visible;
            draft.incident.started_at = outage.since.min(change.now);
            (draft, words.detected.with(markdown::escape(&service.name)))
        }
    };
    let is_flapping = outage.is_flapping || draft.incident.resolved_at.is_some();
    draft.post(change, IncidentStatus::Investigating, Some(body));
    draft.opening = Some(if is_flapping { format!("Flapping. {cause}") } else { cause.clone() });
    let incident = &mut draft.incident;
    (incident.monitor_id, incident.cause, incident.evidence, incident.is_flapping) =
        (Some(monitor.id), Some(cause), outage.evidence.map(Stored), is_flapping);
    draft.settle(change, "opened").await.map(drop)
}

/// Pages anew when a flapping monitor stays down.
async fn harden(change: &mut Change, id: IncidentId, monitor: &Monitor, outage: Outage) -> Result {
    let mut draft = Draft::load(change, id).await?;
    let incident = &mut draft.incident;
    if !incident.is_flapping || !outage.is_solid {
        return Ok(());
    }
    (incident.is_flapping, incident.cause, incident.evidence) =
        (false, Some(format!("{}: {}", monitor.name, outage.error)), outage.evidence.map(Stored));
    if outage.measured == ServiceStatus::MajorOutage {
        incident.severity = Severity::Critical;
    }
    note(change, id, EntryKind::Changed, "It no longer flaps: it stays down".into()).await?;
    draft.settle(change, "updated").await.map(drop)
}

/// The incident that Belfry itself has only just resolved for the same source. One that a person resolved stays so.
pub(super) async fn relapsed(change: &mut Change, source: store::Source<'_>) -> Result<Option<Draft>> {
    let since = change.now - RELAPSE;
    let Some(id) = store::resolved_since(change, source, since).await? else { return Ok(None) };
    let was_automatic =
        store::updates(change, &[id]).await?.first().is_some_and(|last| last.author.is_none());
    Ok(Some(Draft::load(change, id).await?).filter(|_| was_automatic))
}

/// A flapping incident waits until its monitor `is_steady`.
pub async fn resolve_for_monitor(change: &mut Change, monitor: MonitorId, is_steady: bool) -> Result {
    let Some(id) = store::open_for_monitor(change, monitor).await? else { return Ok(()) };
    if change.get::<Incident>(id).await?.is_flapping && !is_steady {
        return Ok(());
    }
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
