//! Who is woken for an incident, when, and by what way.
//!
//! Everything that waits is a timer, written in the same change as the step before it. A timer is never
//! cancelled: it names the `epoch` of each of its incidents, and passes over those that have moved on.

mod actions;
mod audience;
mod escalation;
mod holds;
mod links;
mod people;
mod routes;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

pub use self::{audience::channels, links::link_routes, people::fall_back, routes::routes};
use crate::{
    channels::Occasion,
    contacts::Way,
    incidents::{self, Incident, IncidentSource, IncidentView, Milestone},
    outbox::{self, Job},
    prelude::*,
    timers::{self, Task},
};

text_enum! {
    /// Why nobody is being paged for an incident at present.
    pub enum HeldReason {
        /// A service that it depends on is down, or may be.
        Dependency = "dependency",
        /// Someone has just been paged for another, so it waits for the digest.
        Digest = "digest",
        Maintenance = "maintenance",
    }
}

/// How far paging has come for one incident. Stored as JSON, so later releases must still read it.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    epoch: u32,
    /// For each of its policies, how many steps have been taken. Empty when it has no policy.
    turns: BTreeMap<PolicyId, u32>,
    /// Those who have been told, and are told of the end.
    reached: BTreeSet<(MemberId, Way)>,
    channels: BTreeSet<ChannelId>,
    /// Those who have had mail of the latest page.
    mailed: BTreeSet<MemberId>,
    /// The first incident of the digest that it went out in.
    digest: Option<IncidentId>,
    /// Up to a minute after a service that it depends on was last seen down.
    upstream_down_at: Option<Time>,
}

/// Keeps a transaction short. The rest wait for the next minute's digest.
const DIGEST_LIMIT: usize = 100;

/// An incident as it was when a timer was set.
type Mark = (IncidentId, u32);

/// Stored as JSON, so later releases must still read every variant.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Due {
    /// Takes the step numbered `turn`. Without a policy, tells everybody.
    Step {
        incidents: Vec<Mark>,
        policy: Option<PolicyId>,
        turn: u32,
    },
    Contact {
        incidents: Vec<Mark>,
        chain: people::Chain,
    },
    /// Looks whether a hold still applies.
    Review {
        incident: Mark,
    },
    /// While this timer is set, further incidents gather in it.
    Digest {
        name: String,
        incidents: Vec<Mark>,
    },
    Recoveries {
        incidents: Vec<Mark>,
    },
    Unsnooze {
        incident: Mark,
    },
}

fn mark(view: &IncidentView) -> Mark {
    (view.incident.id, view.incident.paging.epoch)
}

/// Under a name of its own, so that it replaces no timer that other incidents share.
async fn later(change: &mut Change, due_at: Time, due: Due) -> Result {
    later_as(change, uuid::Uuid::now_v7().to_string(), due_at, due).await
}

async fn later_as(change: &mut Change, name: String, due_at: Time, due: Due) -> Result {
    timers::set(change, name, due_at, Task::Paging { due }).await
}

/// Enqueues a message about one incident, or about all of a digest.
async fn enqueue(change: &mut Change, views: &[IncidentView], job: Job) -> Result {
    outbox::enqueue_about(change, &Vec::from_iter(views.iter().map(|view| view.incident.id)), job).await
}

/// Makes every timer pass this incident over.
fn halt(incident: &mut Incident) {
    incident.paging.epoch += 1;
    incident.paging.mailed.clear();
    (incident.held_reason, incident.escalates_at) = (None, None);
}

/// Draws the consequences of a change to an incident, in `view`. The caller stores that.
pub async fn follow(
    change: &mut Change,
    before: Option<&Incident>,
    milestone: Milestone,
    has_update: bool,
    view: &mut IncidentView,
) -> Result {
    let incident = &mut view.incident;
    let is_unanswered = incident.acknowledged_at.is_none() && incident.resolved_at.is_none();
    let occasion = match (milestone, before) {
        (Milestone::Opened, _) => {
            incident.paging.0 = Progress { epoch: incident.paging.epoch + 1, ..Progress::default() };
            (incident.paged_member_ids.0, incident.snoozed_until) = (Vec::new(), None);
            if incident.source == IncidentSource::Drill {
                return Ok(());
            }
            holds::page_or_hold(change, view).await?;
            return audience::open_to_webhooks(change, view).await;
        }
        (Milestone::Resolved, _) => {
            halt(incident);
            incident.snoozed_until = None;
            return audience::tell_of_recovery(change, view).await;
        }
        (_, Some(before)) if before.acknowledged_at.is_none() && incident.acknowledged_at.is_some() => {
            halt(incident);
            Some(Occasion::Acknowledged)
        }
        // What was acknowledged as a nuisance has become an outage.
        (_, Some(before))
            if before.is_flapping && !incident.is_flapping && incident.held_reason.is_none() =>
        {
            halt(incident);
            actions::unanswer(incident);
            escalation::begin(change, std::slice::from_mut(view)).await?;
            None
        }
        // A person's rules may have kept the lesser page from waking them.
        (_, Some(before))
            if is_unanswered && incident.severity > before.severity && incident.paged_at.is_some() =>
        {
            halt(incident);
            escalation::begin(change, std::slice::from_mut(view)).await?;
            None
        }
        _ => has_update.then_some(Occasion::Updated),
    };
    audience::tell_of_change(change, view, occasion).await
}

async fn unmoved(change: &mut Change, marks: &[Mark]) -> Result<Vec<IncidentView>> {
    let mut found: Vec<Incident> =
        change.all_in("id", &Vec::from_iter(marks.iter().map(|mark| mark.0))).await?;
    found.retain(|incident| marks.contains(&(incident.id, incident.paging.epoch)));
    found.sort_by_key(|incident| incident.id);
    incidents::views(&change.app.clone(), change, found).await
}

pub async fn ring(change: &mut Change, due: Due) -> Result {
    let marks = match &due {
        Due::Step { incidents, .. }
        | Due::Contact { incidents, .. }
        | Due::Digest { incidents, .. }
        | Due::Recoveries { incidents } => incidents.clone(),
        Due::Review { incident } | Due::Unsnooze { incident } => vec![*incident],
    };
    let (marks, rest) = marks.split_at(marks.len().min(if matches!(due, Due::Digest { .. }) {
        DIGEST_LIMIT
    } else {
        usize::MAX
    }));
    let mut views = unmoved(change, marks).await?;
    if let Due::Step { policy: Some(policy), turn, .. } = &due {
        // Someone may have escalated by hand since.
        views.retain(|view| view.incident.paging.turns.get(policy) == Some(turn));
    }
    let before: BTreeMap<_, _> =
        views.iter().map(|view| (view.incident.id, view.incident.values())).collect();
    match due {
        Due::Digest { name, .. } if !views.is_empty() || !rest.is_empty() => {
            holds::send_digest(change, name, &mut views, rest.into()).await?
        }
        _ if views.is_empty() => {}
        Due::Step { policy, turn, .. } => escalation::step(change, &mut views, policy, turn).await?,
        Due::Contact { chain, .. } => people::go_on(change, &mut views, chain).await?,
        Due::Review { .. } => holds::page_or_hold(change, &mut views[0]).await?,
        Due::Digest { .. } => {}
        Due::Recoveries { .. } => audience::tell_people_of_recovery(change, &views).await?,
        Due::Unsnooze { .. } => actions::wake(change, &mut views[0]).await?,
    }
    for view in &mut views {
        if before[&view.incident.id] != view.incident.values() {
            incidents::store_paging(change, view).await?;
        }
    }
    Ok(())
}

async fn note_all(
    change: &mut Change,
    views: &[IncidentView],
    kind: incidents::EntryKind,
    text: &str,
) -> Result {
    for view in views {
        incidents::note_as(change, view.incident.id, kind, text.into(), None).await?;
    }
    Ok(())
}
