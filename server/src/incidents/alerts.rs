//! Staff-only incidents that other systems' alerts open and resolve, and drills.

use super::{
    EntryKind, Incident, IncidentSource, IncidentStatus, IncidentView, Severity, automatic,
    draft::Draft,
    manual, note,
    store::{self, Source},
};
use crate::{
    change::Actor,
    clock::MINUTE,
    integrations::Integration,
    pages,
    prelude::*,
    text,
    timers::{self, Task, Timer},
};

/// The most incidents that one integration has open.
const OPEN_LIMIT: i64 = 200;
const OVERFLOW_KEY: &str = "belfry-overflow";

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

impl Alert {
    /// Stands for alerts that are too many to take one by one, so that they still wake someone.
    pub fn overflow(integration: &Integration, why: &str) -> Self {
        let title = text::excerpt(&format!("Too many alerts from {}", integration.name), text::NAME_LIMIT);
        let details = format!("{why} Look at the sender to see them all, and resolve this by hand.");
        Self {
            action: AlertAction::Trigger,
            key: OVERFLOW_KEY.into(),
            title,
            details,
            severity: Severity::Critical,
        }
    }
}

/// Returns the incident that it is about, if there is one. A repeat changes nothing unless it is graver.
pub async fn receive_alert(
    change: &mut Change,
    integration: &Integration,
    mut alert: Alert,
) -> Result<Option<IncidentId>> {
    let mut found = store::open_from(change, Source::Alert(integration.id, &alert.key)).await?;
    if found.is_none()
        && alert.action == AlertAction::Trigger
        && store::count_open_alerts(change, integration.id).await? >= OPEN_LIMIT
    {
        alert = Alert::overflow(integration, &format!("{OPEN_LIMIT} of its incidents are open."));
        found = store::open_from(change, Source::Alert(integration.id, OVERFLOW_KEY)).await?;
    }
    let Some(open) = found else {
        return if alert.action == AlertAction::Trigger {
            open_alert(change, integration, alert).await.map(Some)
        } else {
            Ok(None)
        };
    };
    let (id, settling) = (open.id, format!("settling/{}", open.id));
    match alert.action {
        AlertAction::Trigger => {
            change.delete::<Timer>(settling).await?;
            if alert.severity > open.severity {
                let mut draft = Draft::load(change, id).await?;
                draft.incident.severity = alert.severity;
                note(change, id, EntryKind::Changed, format!("The alert is now {}", alert.severity.as_str()))
                    .await?;
                draft.settle(change, "updated").await?;
            }
        }
        AlertAction::Acknowledge => {
            change.actor = Some(Actor { id: integration.id.0, name: integration.name.clone() });
            manual::acknowledge(change, id).await?;
            change.actor = None;
        }
        AlertAction::Resolve if !open.is_flapping => {
            resolve_if_open(change, id, format!("{} says that it is over", integration.name)).await?
        }
        AlertAction::Resolve if change.find::<Timer>(&settling).await?.is_none() => {
            let task =
                Task::Resolve { incident: id, why: "The alert has stayed away for ten minutes".into() };
            timers::set(change, settling, change.now + MINUTE * 10, task).await?;
        }
        AlertAction::Resolve => {}
    }
    Ok(Some(id))
}

async fn open_alert(change: &mut Change, integration: &Integration, alert: Alert) -> Result<IncidentId> {
    let earlier = automatic::relapsed(change, Source::Alert(integration.id, &alert.key)).await?;
    let is_flapping = earlier.is_some();
    let mut draft = match earlier {
        Some(draft) => draft,
        None => {
            let mut draft = staff_only(alert.title, IncidentSource::Alert, alert.severity, change.now);
            draft.services.extend(integration.service_id);
            draft.page = Some(pages::default(change).await?.id);
            draft
        }
    };
    draft.post(change, IncidentStatus::Investigating, None);
    draft.opening =
        Some(format!("{}Alert from {}", if is_flapping { "Flapping. " } else { "" }, integration.name));
    let incident = &mut draft.incident;
    (incident.integration_id, incident.dedup_key, incident.is_flapping) =
        (Some(integration.id), Some(alert.key), is_flapping);
    (incident.severity, incident.cause) =
        (alert.severity, Some(alert.details).filter(|details| !details.is_empty()));
    change.delete::<Timer>(format!("settling/{}", incident.id)).await?;
    Ok(draft.settle(change, "opened").await?.incident.id)
}

pub async fn resolve_if_open(change: &mut Change, id: IncidentId, why: String) -> Result {
    if change.find::<Incident>(id).await?.is_none_or(|incident| incident.resolved_at.is_some()) {
        return Ok(());
    }
    let mut draft = Draft::load(change, id).await?;
    draft.post(change, IncidentStatus::Resolved, None);
    note(change, id, EntryKind::Resolved, why).await?;
    draft.settle(change, "resolved").await.map(drop)
}

pub async fn open_drill(change: &mut Change, name: &str, severity: Severity) -> Result<IncidentView> {
    let title = text::excerpt(&format!("Test page for {name}"), text::NAME_LIMIT);
    let mut draft = staff_only(title, IncidentSource::Drill, severity, change.now);
    draft.incident.cause = Some("This is a drill. Nothing is wrong. Acknowledge to end it.".into());
    draft.opening = Some("Drill started".into());
    draft.settle(change, "drill_started").await
}
