//! Staff-only incidents that other systems' alerts open and resolve, and drills.

use super::{
    EntryKind, IncidentSource, IncidentStatus, IncidentView, Severity, draft::Draft, manual, note, store,
};
use crate::{integrations::Integration, prelude::*};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlertAction {
    Trigger,
    Acknowledge,
    Resolve,
}

#[derive(Debug)]
pub struct Alert {
    pub action: AlertAction,
    /// One integration has at most one open incident for each key.
    pub key: String,
    pub title: String,
    pub details: String,
    pub severity: Severity,
}

fn staff_only(title: String, source: IncidentSource, severity: Severity, now: Time) -> Draft {
    let mut draft = Draft::new(title, source, now);
    (draft.incident.is_public, draft.incident.severity) = (false, severity);
    draft
}

/// Returns the incident that it is about, if there is one. A repeat changes nothing unless it is graver.
pub async fn receive_alert(
    change: &mut Change,
    integration: &Integration,
    alert: Alert,
) -> Result<Option<IncidentId>> {
    let open = store::open_for_alert(change, integration.id, &alert.key).await?;
    match (alert.action, &open) {
        (AlertAction::Trigger, None) => {
            let mut draft = staff_only(alert.title, IncidentSource::Alert, alert.severity, change.now);
            (draft.incident.integration_id, draft.incident.dedup_key) =
                (Some(integration.id), Some(alert.key));
            draft.incident.cause = Some(alert.details).filter(|details| !details.is_empty());
            draft.services.extend(integration.service_id);
            draft.page = Some(crate::pages::default(change).await?.id);
            draft.opening = Some(format!("Alert from {}", integration.name));
            draft.post(change, IncidentStatus::Investigating, None);
            return Ok(Some(draft.settle(change, "opened").await?.incident.id));
        }
        (AlertAction::Trigger, Some(open)) if alert.severity > open.severity => {
            let mut draft = Draft::load(change, open.id).await?;
            draft.incident.severity = alert.severity;
            note(
                change,
                open.id,
                EntryKind::Changed,
                format!("The alert is now {}", alert.severity.as_str()),
            )
            .await?;
            draft.settle(change, "updated").await?;
        }
        (AlertAction::Acknowledge, Some(open)) => {
            change.actor =
                Some(crate::change::Actor { id: integration.id.0, name: integration.name.clone() });
            manual::acknowledge(change, open.id).await?;
            change.actor = None;
        }
        (AlertAction::Resolve, Some(open)) => {
            resolve(change, open.id, format!("{} says that it is over", integration.name)).await?
        }
        _ => {}
    }
    Ok(open.map(|incident| incident.id))
}

async fn resolve(change: &mut Change, id: IncidentId, why: String) -> Result {
    let mut draft = Draft::load(change, id).await?;
    draft.post(change, IncidentStatus::Resolved, None);
    note(change, id, EntryKind::Resolved, why).await?;
    draft.settle(change, "resolved").await.map(drop)
}

pub async fn open_drill(change: &mut Change, name: &str, severity: Severity) -> Result<IncidentView> {
    let title = crate::text::excerpt(&format!("Test page for {name}"), crate::text::NAME_LIMIT);
    let mut draft = staff_only(title, IncidentSource::Drill, severity, change.now);
    draft.incident.cause = Some("This is a drill. Nothing is wrong. Acknowledge to end it.".into());
    draft.opening = Some("Drill started".into());
    draft.settle(change, "drill_started").await
}

pub async fn end_drill(change: &mut Change, id: IncidentId) -> Result {
    match change.find::<super::Incident>(id).await?.filter(|drill| drill.resolved_at.is_none()) {
        Some(_) => resolve(change, id, "The drill ended without an acknowledgement".into()).await,
        None => Ok(()),
    }
}
