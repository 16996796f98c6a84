//! When not to page yet: during maintenance, while a dependency is down, and in a storm.
//! Only what monitors and alerts open is ever held, and every hold is looked at again by a timer.

use std::{collections::HashMap, time::Duration};

use super::{Due, HeldReason, Mark, escalation, later, later_as, mark, note_all};
use crate::{
    clock::MINUTE,
    incidents::{self, EntryKind, Incident, IncidentSource, IncidentView, Severity},
    monitors,
    prelude::*,
    services::{self, Service},
    timers::{Task, Timer},
    uptime,
};

/// Another system's alert says little about whether a service is down. It stands for a failure that began
/// at most this long after it, and for three times as long.
const ALERT_EXPLAINS: Duration = MINUTE.saturating_mul(10);
/// The longest that a page waits to learn whether a dependency is down too.
const DOUBT: Duration = Duration::from_secs(90);
/// The longest that it waits for its own recovery after the dependency's.
const GRACE: Duration = MINUTE.saturating_mul(6);
const STORM: Duration = MINUTE;

pub async fn page_or_hold(change: &mut Change, view: &mut IncidentView) -> Result {
    if !matches!(view.incident.source, IncidentSource::Monitor | IncidentSource::Alert) {
        return escalation::begin(change, std::slice::from_mut(view)).await;
    }
    if let Some((reason, why)) = reason_to_wait(change, view).await? {
        hold(change, view, reason, &why).await?;
        let is_young = change.now.since(view.incident.created_at) < DOUBT;
        return later(
            change,
            change.now + Duration::from_secs(if is_young { 5 } else { 20 }),
            Due::Review { incident: mark(view) },
        )
        .await;
    }
    // A minor alert never makes an outage wait.
    let policies: Vec<_> =
        escalation::policies_of(change, view).await?.iter().map(PolicyId::to_string).collect();
    let name = format!("digest/{}/{}", view.incident.severity == Severity::Minor, policies.join("+"));
    if gather(change, &name, mark(view)).await? {
        return hold(
            change,
            view,
            HeldReason::Digest,
            "the same people were paged less than a minute ago, so it goes into a digest",
        )
        .await;
    }
    send_digest(change, name, std::slice::from_mut(view), Vec::new()).await
}

async fn hold(change: &mut Change, view: &mut IncidentView, reason: HeldReason, why: &str) -> Result {
    if view.incident.held_reason.replace(reason) == Some(reason) {
        return Ok(());
    }
    note_all(change, std::slice::from_ref(view), EntryKind::Held, &format!("Nobody is paged yet: {why}"))
        .await
}

/// Adds an incident to a timer that is collecting them, if there is one.
pub async fn gather(change: &mut Change, name: &str, incident: Mark) -> Result<bool> {
    let Some(mut timer) = change.find::<Timer>(name).await? else { return Ok(false) };
    if let Task::Paging { due: Due::Digest { incidents, .. } | Due::Recoveries { incidents } } =
        &mut timer.task.0
    {
        incidents.push(incident);
    }
    change.save(&timer).await.map(|()| true)
}

/// Pages for one incident or for those that have gathered, and gathers the next minute's after `rest`.
pub async fn send_digest(
    change: &mut Change,
    name: String,
    views: &mut [IncidentView],
    rest: Vec<Mark>,
) -> Result {
    // A service's policy may have been changed while they gathered.
    let mut policies = HashMap::new();
    for view in views.iter() {
        policies.insert(view.incident.id, escalation::policies_of(change, view).await?);
    }
    views.sort_by_key(|view| &policies[&view.incident.id]);
    for views in views.chunk_by_mut(|a, b| policies[&a.incident.id] == policies[&b.incident.id]) {
        let first = Some(views[0].incident.id).filter(|_| views.len() > 1);
        views.iter_mut().for_each(|view| view.incident.paging.digest = first);
        escalation::begin(change, views).await?;
    }
    later_as(change, name.clone(), change.now + STORM, Due::Digest { name, incidents: rest }).await
}

/// Whether `other`, on a service that `incident` depends on, is paging for the same trouble.
async fn stands_in(change: &mut Change, other: &Incident, incident: &Incident) -> Result<bool> {
    if other.id == incident.id
        || other.severity == Severity::Minor
        || other.held_reason == Some(HeldReason::Maintenance)
    {
        return Ok(false);
    }
    Ok(match other.monitor_id {
        Some(monitor) => monitors::is_down(change, monitor).await?,
        None => {
            other.source == IncidentSource::Alert
                && incident.started_at.since(other.started_at) <= ALERT_EXPLAINS
                && change.now.since(incident.started_at) < ALERT_EXPLAINS * 3
        }
    })
}

async fn reason_to_wait(
    change: &mut Change,
    view: &mut IncidentView,
) -> Result<Option<(HeldReason, String)>> {
    let (now, incident) = (change.now, &mut view.incident);
    // One that staff have given more services is theirs to judge.
    let [service] = view.service_ids[..] else { return Ok(None) };
    let service: Service = change.get(service).await?;
    if uptime::is_in_maintenance(change, service.id).await? {
        return Ok(Some((HeldReason::Maintenance, format!("{} is under maintenance", service.name))));
    }
    let (upstream, mut doubted) = (services::upstream(change, &service).await?, None);
    for other in &upstream {
        let mut is_down = false;
        for open in incidents::open_for_service(change, other.id).await? {
            is_down |= stands_in(change, &open, incident).await?;
        }
        if is_down {
            // To the minute, so that a long outage does not rewrite the incident at every look.
            incident.paging.upstream_down_at =
                incident.paging.upstream_down_at.filter(|until| *until > now).or(Some(now + MINUTE));
            return Ok(Some((
                HeldReason::Dependency,
                format!("it depends on {}, which is down", other.name),
            )));
        }
        if now.since(incident.created_at) < DOUBT
            && monitors::is_in_doubt(change, other.id, incident.started_at).await?
        {
            doubted = Some(format!("it depends on {}, which has yet to be checked", other.name));
        }
    }
    if let Some(until) = incident.paging.upstream_down_at.filter(|until| now < *until + GRACE) {
        let has_had_its_chance = match incident.monitor_id {
            Some(monitor) => monitors::checked_at(change, monitor).await?.is_some_and(|time| time > until),
            None => now > until + MINUTE,
        };
        doubted =
            doubted.or((!has_had_its_chance).then(|| "what it depends on has only just recovered".into()));
    }
    Ok(doubted.map(|why| (HeldReason::Dependency, why)))
}
