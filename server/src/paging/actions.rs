//! What people do to an incident's paging, besides acknowledging and resolving it.

use super::{Due, audience, escalation, halt, later, mark, people};
use crate::{
    clock::{self, HOUR, MINUTE},
    incidents::{self, EntryKind, Incident, IncidentView, Severity},
    members::{self, Member},
    prelude::*,
    text,
    timers::{self, Task},
};

/// How long someone to whom an incident is handed has before its policy starts again.
const REASSIGNED_FOR: std::time::Duration = MINUTE.saturating_mul(10);

async fn open(change: &mut Change, id: IncidentId) -> Result<IncidentView> {
    let history_start = change.plan().history_start(change.now);
    let incident = incidents::get(change, id, history_start).await?;
    if incident.resolved_at.is_some() {
        return Err(Error::conflict("This incident is resolved."));
    }
    Ok(incidents::views(&change.app.clone(), change, vec![incident]).await?.remove(0))
}

async fn member(change: &mut Change, id: MemberId) -> Result<Member> {
    let found = members::active(change).await?.into_iter().find(|member| member.id == id);
    found.ok_or_else(|| Error::not_found("member").about("member_id"))
}

async fn finish(change: &mut Change, verb: &str, mut view: IncidentView) -> Result<IncidentView> {
    incidents::store_paging(change, &mut view).await?;
    change.audit(verb, &view).await.map(|()| view)
}

pub fn unanswer(incident: &mut Incident) {
    (incident.acknowledged_at, incident.acknowledged_by, incident.snoozed_until, incident.assignee_id) =
        (None, None, None, None);
    incident.paged_member_ids.clear();
}

/// Acknowledges it for a while.
pub async fn snooze(change: &mut Change, id: IncidentId, minutes: i64) -> Result<IncidentView> {
    let length = MINUTE * text::within("minutes", minutes, 1..=10_080)? as u32;
    open(change, id).await?;
    let mut view = incidents::acknowledge(change, id).await?;
    halt(&mut view.incident);
    view.incident.snoozed_until = Some(change.now + length);
    incidents::note(change, id, EntryKind::Acknowledged, format!("Snoozed for {}", clock::spell(length)))
        .await?;
    later(change, change.now + length, Due::Unsnooze { incident: mark(&view) }).await?;
    finish(change, "snoozed", view).await
}

/// Pages again from the step that it was at.
pub async fn wake(change: &mut Change, view: &mut IncidentView) -> Result {
    if view.incident.snoozed_until.is_none() {
        return Ok(());
    }
    unanswer(&mut view.incident);
    incidents::note(change, view.incident.id, EntryKind::Changed, "The snooze has ended".into()).await?;
    go_on(change, view, 1).await
}

async fn go_on(change: &mut Change, view: &mut IncidentView, back: u32) -> Result {
    // One that has not paged by a policy yet may have one now.
    match view.incident.paging.turns.is_empty() {
        true => escalation::begin(change, std::slice::from_mut(view)).await,
        false => escalation::resume(change, std::slice::from_mut(view), back).await,
    }
}

/// Takes the next step without waiting, even if it is acknowledged or held.
pub async fn escalate(change: &mut Change, id: IncidentId) -> Result<IncidentView> {
    let mut view = open(change, id).await?;
    if view.incident.acknowledged_at.is_some() || view.incident.held_reason.is_some() {
        halt(&mut view.incident);
        unanswer(&mut view.incident);
    }
    incidents::note(change, id, EntryKind::Changed, "Escalated by hand".into()).await?;
    go_on(change, &mut view, 0).await?;
    finish(change, "escalated", view).await
}

pub async fn reassign(change: &mut Change, id: IncidentId, to: MemberId) -> Result<IncidentView> {
    let (mut view, member) = (open(change, id).await?, member(change, to).await?);
    let (policies, due_at) = (escalation::policies_of(change, &view).await?, change.now + REASSIGNED_FOR);
    let incident = &mut view.incident;
    halt(incident);
    unanswer(incident);
    (incident.assignee_id, incident.paged_at, incident.escalates_at) =
        (Some(to), Some(change.now), Some(due_at));
    incident.paging.turns = policies.iter().map(|policy| (*policy, 0)).collect();
    incidents::note(change, id, EntryKind::Changed, format!("Reassigned to {}", member.display_name)).await?;
    people::page(change, std::slice::from_mut(&mut view), &member, people::Manner::LastResort).await?;
    audience::page_always_told(change, std::slice::from_mut(&mut view)).await?;
    for policy in policies.iter().copied().map(Some).chain(policies.is_empty().then_some(None)) {
        later(change, due_at, Due::Step { incidents: vec![mark(&view)], policy, turn: 0 }).await?;
    }
    finish(change, "reassigned", view).await
}

/// A test page for one person and nobody else. It ends when acknowledged, or by itself.
pub async fn drill(
    change: &mut Change,
    id: MemberId,
    severity: Severity,
    with_delays: bool,
) -> Result<IncidentView> {
    let member = member(change, id).await?;
    let mut view = incidents::open_drill(change, &member.display_name, severity).await?;
    view.incident.paged_at = Some(change.now);
    let manner = if with_delays { people::Manner::Personal } else { people::Manner::Drill };
    people::page(change, std::slice::from_mut(&mut view), &member, manner).await?;
    let (incident, lasts) = (view.incident.id, if with_delays { HOUR * 5 } else { MINUTE * 15 });
    let end = Task::Resolve { incident, why: "The drill ended without an acknowledgement".into() };
    timers::set(change, format!("drill/{incident}"), change.now + lasts, end).await?;
    incidents::store_paging(change, &mut view).await.map(|()| view)
}
