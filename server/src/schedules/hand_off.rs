//! Tells whoever comes on call. Paging does not depend on this: it asks the schedule itself.

use super::{
    Roster, Schedule,
    view::{REACH, ScheduleView},
};
use crate::{
    clock::{self, days},
    incidents,
    mail::letters::{self, Notice},
    members, orgs,
    outbox::{self, Job},
    plans::Feature,
    prelude::*,
    timers::{self, Task},
};

pub async fn hand_off(change: &mut Change, id: ScheduleId) -> Result {
    let Some(schedule) = change.find(id).await? else { return Ok(()) };
    settle(change, schedule, "handed_off").await.map(drop)
}

/// Stores a schedule, follows a change of who is on call, and sets the timer for the next.
pub async fn settle(change: &mut Change, schedule: Schedule, verb: &str) -> Result<ScheduleView> {
    let now = change.now;
    let roster = Roster::load(change, schedule, now).await?;
    let mut view = roster.view(now);
    let holder_id = view.on_call.as_ref().and_then(|shift| shift.member_id);
    if holder_id != view.schedule.holder_id {
        if let Some(member) = roster.members.iter().find(|member| Some(member.id) == holder_id) {
            // Whoever has just put themselves on call knows it.
            let knows = change.actor.as_ref().is_some_and(|actor| actor.id == member.user_id.0);
            if !knows && change.plan().has(Feature::OnCall) && members::may_mail(&change.app, member) {
                let job = Job::Mail { to: member.email.clone(), mail: welcome(change, &view).await?.mail()? };
                outbox::enqueue(change, None, vec![job]).await?;
            }
            view.schedule.handed_off_at = now;
        }
        view.schedule.holder_id = holder_id;
    }
    change.put(&view.schedule).await?;
    let edges =
        view.on_call.iter().map(|shift| shift.ends_at).chain(view.next.iter().map(|shift| shift.starts_at));
    // Daily at the least, since a plan or a departure can change the picture without touching the schedule.
    let (id, due_at) = (view.schedule.id, edges.fold(now + days(1), Time::min));
    timers::set(change, format!("hand-off/{id}"), due_at, Task::HandOff { schedule: id }).await?;
    change.changed(verb, &view).await?;
    Ok(view)
}

async fn welcome(change: &mut Change, view: &ScheduleView) -> Result<Notice> {
    let (schedule, organization) = (&view.schedule, orgs::current(change).await?);
    let open = incidents::open(change, None).await?;
    let titles: Vec<_> = open.iter().take(10).map(|incident| incident.title.as_str()).collect();
    let until = view.on_call.iter().map(|shift| shift.ends_at).find(|end| *end < change.now + REACH);
    let note = schedule.note.as_ref().filter(|note| note.written_at >= schedule.handed_off_at);
    let facts = [
        ("Until", until.map(|end| end.label(&clock::zone(&schedule.time_zone)))),
        ("Open incidents", Some(if titles.is_empty() { "None".into() } else { titles.join("\n") })),
        ("Note", note.map(|note| format!("{}\n({})", note.body, note.author))),
    ];
    Ok(Notice {
        label: Some(("Hand-off", letters::PLANNED)),
        heading: format!("You are on call for {}", schedule.name),
        text: "Pages from this schedule come to you now.".into(),
        facts: facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect(),
        button: (
            "Open the schedule",
            organization.console_url(&change.app, &format!("/schedules/{}", schedule.id)),
        ),
        footer: format!("Belfry sent this because you are a member of {}.", organization.name),
    })
}
