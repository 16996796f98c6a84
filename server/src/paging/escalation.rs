//! Runs an incident's escalation policies, one step at a time.

use std::collections::BTreeSet;

use super::{Due, audience, later, mark, note_all, people};
use crate::{
    channels::Channel,
    clock::MINUTE,
    incidents::{EntryKind, IncidentView, Severity},
    integrations::Integration,
    members::{self, Member, Role},
    orgs,
    plans::Feature,
    policies::{Policy, Step},
    prelude::*,
    schedules,
    services::Service,
};

/// Its integration's policy, or else those of its services.
pub async fn policies_of(change: &mut Change, view: &IncidentView) -> Result<BTreeSet<PolicyId>> {
    if !change.plan().has(Feature::OnCall) {
        return Ok(BTreeSet::new());
    }
    let integration =
        change.all_in::<Integration, _>("id", view.incident.integration_id.as_slice()).await?.pop();
    if let Some(policy) = integration.and_then(|integration| integration.escalation_policy_id) {
        return Ok([policy].into());
    }
    let services: Vec<Service> = change.all_in("id", &view.service_ids).await?;
    Ok(services.iter().filter_map(|service| service.escalation_policy_id).collect())
}

/// Pages from the first step on. Several incidents go out together, and must share their policies.
pub async fn begin(change: &mut Change, views: &mut [IncidentView]) -> Result {
    let policies = policies_of(change, &views[0]).await?;
    for view in views.iter_mut() {
        view.incident.paging.turns = policies.iter().map(|policy| (*policy, 0)).collect();
    }
    resume(change, views, 0).await?;
    audience::page_always_told(change, views).await
}

/// Takes each policy's next step, or the one so many steps `back` from it.
pub async fn resume(change: &mut Change, views: &mut [IncidentView], back: u32) -> Result {
    let turns = views[0].incident.paging.turns.clone();
    if turns.is_empty() {
        return step(change, views, None, 0).await;
    }
    for (policy, turn) in turns {
        step(change, views, Some(policy), turn.saturating_sub(back)).await?;
    }
    Ok(())
}

pub async fn step(
    change: &mut Change,
    views: &mut [IncidentView],
    id: Option<PolicyId>,
    first: u32,
) -> Result {
    let (members, channels) = (members::active(change).await?, audience::channels(change).await?);
    for view in views.iter_mut() {
        let incident = &mut view.incident;
        (incident.held_reason, incident.paged_at) = (None, Some(change.now));
        incident.paging.mailed.clear();
        incident.escalates_at.take_if(|time| *time <= change.now || incident.paging.turns.len() < 2);
    }
    let policy = change.all_in::<Policy, _>("id", id.as_slice()).await?.pop();
    let Some(policy) = policy.filter(|_| change.plan().has(Feature::OnCall)) else {
        return tell_everybody(change, views, &members, &channels).await;
    };

    let count = policy.steps.len() as u32;
    let total = count * (policy.repeat_count as u32 + 1);
    // One round of empty steps shows that all are.
    for turn in first..total.min(first + count) {
        let step = &policy.steps[(turn % count) as usize];
        let round = if turn < count { String::new() } else { format!(", round {}", turn / count + 1) };
        let title = format!("{}, step {}{round}", policy.name, turn % count + 1);
        let Called { people, channels, account } =
            call(change, step, people::gravest(views), &members, &channels).await?;
        if people.is_empty() && channels.is_empty() {
            note_all(change, views, EntryKind::Skipped, &format!("{title} was skipped: {account}")).await?;
            continue;
        }
        note_all(change, views, EntryKind::Paged, &format!("{title}: {account}")).await?;
        let due_at = change.now + MINUTE * step.delay_minutes as u32;
        for view in views.iter_mut() {
            view.incident.paging.turns.insert(policy.id, turn + 1);
            view.incident.escalates_at = view.incident.escalates_at.into_iter().chain([due_at]).min();
        }
        for member in &people {
            people::page(change, views, member, people::Manner::Personal).await?;
        }
        audience::page_channels(change, views, &channels).await?;
        let due = Due::Step { incidents: views.iter().map(mark).collect(), policy: id, turn: turn + 1 };
        return later(change, due_at, due).await;
    }

    note_all(
        change,
        views,
        EntryKind::Paged,
        &format!("{} has nobody left, so the owners are paged", policy.name),
    )
    .await?;
    for view in views.iter_mut() {
        view.incident.paging.turns.insert(policy.id, total + 1);
    }
    for owner in members.iter().filter(|member| member.role == Role::Owner) {
        people::page(change, views, owner, people::Manner::LastResort).await?;
    }
    Ok(())
}

async fn tell_everybody(
    change: &mut Change,
    views: &mut [IncidentView],
    members: &[Member],
    channels: &[Channel],
) -> Result {
    note_all(
        change,
        views,
        EntryKind::Paged,
        "There is no escalation policy, so all members and channels are told",
    )
    .await?;
    let manner = people::Manner::Broadcast {
        is_urgent: views.iter().any(|view| view.incident.severity == Severity::Critical),
        by_mail: orgs::current(change).await?.mail_members,
    };
    for member in members {
        people::page(change, views, member, manner).await?;
    }
    audience::page_channels(change, views, channels).await
}

/// Whom a step reaches now, and the same in words, with what it names in vain.
struct Called {
    people: Vec<Member>,
    channels: Vec<Channel>,
    account: String,
}

async fn call(
    change: &mut Change,
    step: &Step,
    severity: Severity,
    members: &[Member],
    channels: &[Channel],
) -> Result<Called> {
    let (now, named) = (change.now, |id: MemberId| members.iter().find(|member| member.id == id));
    let (mut ids, mut account) = (step.member_ids.clone(), Vec::new());
    account.extend(ids.iter().map(|id| {
        named(*id).map_or("someone who has left or is paused".into(), |member| member.display_name.clone())
    }));
    for schedule in &step.schedule_ids {
        let found = schedules::on_call(change, *schedule, now).await?;
        account.push(match found.map(|(name, holder)| (name, holder.and_then(named))) {
            None => "a schedule that was deleted".into(),
            Some((name, None)) => format!("nobody is on call in {name}"),
            Some((name, Some(member))) => {
                ids.push(member.id);
                format!("{} (on call in {name})", member.display_name)
            }
        });
    }
    let channel = |id: &ChannelId| channels.iter().find(|channel| channel.id == *id);
    account.extend(step.channel_ids.iter().map(|id| {
        channel(id).map_or("a channel that is off or was deleted".into(), |channel| channel.name.clone())
    }));
    let mut people = Vec::new();
    for member in members.iter().filter(|member| ids.contains(&member.id)) {
        match people::is_reachable(change, member, severity).await? {
            true => people.push(member.clone()),
            false => account.push(format!(
                "but {} has no desktop connected and no rule for this severity",
                member.display_name
            )),
        }
    }
    Ok(Called {
        people,
        channels: step.channel_ids.iter().filter_map(channel).cloned().collect(),
        account: if account.is_empty() { "it names nobody".into() } else { account.join(", ") },
    })
}
