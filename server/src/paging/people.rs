//! Pages one person: on their desktop at once, and then by their own rules.

use std::time::Duration;

use super::{Due, later, mark, note_all, wording::Wording};
use crate::{
    accounts::presence,
    billing::credits,
    channels::{Occasion, sms},
    clock::{self, MINUTE},
    contacts::{Contact, Rule, Way},
    incidents::{self, EntryKind, Incident, IncidentView, Severity},
    members::{self, Member},
    outbox::Job,
    plans::Feature,
    prelude::*,
};

/// While only a desktop has the page, it is asked this often whether that is still connected.
const WATCH_EVERY: Duration = Duration::from_secs(3);

#[derive(Clone, Copy)]
pub enum Manner {
    Personal,
    /// Nobody comes after them, so with no rule that applies they are mailed.
    LastResort,
    /// As one of everybody. Only an urgent one gets through the desktop's quiet hours.
    Broadcast {
        is_urgent: bool,
        by_mail: bool,
    },
    /// By every way at once.
    Drill,
}

/// The ways by which a person has yet to be paged, the soonest first.
#[derive(Clone, Serialize, Deserialize)]
pub struct Chain {
    member: MemberId,
    ways: Vec<(Time, Way)>,
    /// Whether anything has gone out besides the desktop's alert.
    has_sent: bool,
}

pub fn gravest(views: &[IncidentView]) -> Severity {
    views.iter().map(|view| view.incident.severity).fold(Severity::Minor, Severity::max)
}

async fn rules(db: &mut Tenant, member: &Member, severity: Severity) -> Result<Vec<Rule>> {
    Ok(Contact::of(db, member.id)
        .await?
        .rules
        .0
        .into_iter()
        .filter(|rule| rule.min_severity <= severity)
        .collect())
}

pub async fn is_reachable(change: &mut Change, member: &Member, severity: Severity) -> Result<bool> {
    let now = change.now;
    Ok(!rules(change, member, severity).await?.is_empty()
        || presence::is_watching(change.shared(), member.user_id, now).await?)
}

pub async fn page(
    change: &mut Change,
    views: &mut [IncidentView],
    member: &Member,
    manner: Manner,
) -> Result {
    let (now, mut rules) = (change.now, rules(change, member, gravest(views)).await?);
    rules.retain(|rule| !matches!((manner, rule.way), (Manner::Broadcast { by_mail: false, .. }, Way::Mail)));
    if rules.is_empty() && matches!(manner, Manner::LastResort) {
        rules.push(Rule { way: Way::Mail, delay_minutes: 0, min_severity: Severity::Minor });
    }
    let wait =
        |minutes: i64| if matches!(manner, Manner::Drill) { Duration::ZERO } else { MINUTE * minutes as u32 };
    let mut ways: Vec<_> = rules.iter().map(|rule| (now + wait(rule.delay_minutes), rule.way)).collect();
    ways.sort();
    ways.dedup();

    for view in views.iter_mut().filter(|_| !matches!(manner, Manner::Broadcast { is_urgent: false, .. })) {
        if !view.incident.paged_member_ids.contains(&member.id) {
            view.incident.paged_member_ids.push(member.id);
        }
    }
    let desktop = if presence::is_watching(change.shared(), member.user_id, now).await? {
        "on the desktop"
    } else {
        "no desktop is connected"
    };
    let planned: Vec<_> = ways
        .iter()
        .map(|(time, way)| match time.since(now) {
            Duration::ZERO => format!("{} now", name(*way)),
            wait => format!("{} after {}", name(*way), clock::spell(wait)),
        })
        .collect();
    let planned = if planned.is_empty() { "no other way applies".into() } else { planned.join(", ") };
    note_all(change, views, EntryKind::Paged, &format!("{}: {desktop}; {planned}", member.display_name))
        .await?;
    follow_chain(change, views, member, Chain { member: member.id, ways, has_sent: false }).await
}

fn name(way: Way) -> &'static str {
    if way == Way::Sms { "SMS" } else { way.as_str() }
}

pub async fn go_on(change: &mut Change, views: &mut [IncidentView], chain: Chain) -> Result {
    match members::active(change).await?.iter().find(|member| member.id == chain.member) {
        Some(member) => follow_chain(change, views, member, chain).await,
        None => Ok(()),
    }
}

async fn follow_chain(
    change: &mut Change,
    views: &mut [IncidentView],
    member: &Member,
    mut chain: Chain,
) -> Result {
    let now = change.now;
    let is_watching = presence::is_watching(change.shared(), member.user_id, now).await?;
    while let Some(&(due_at, way)) = chain.ways.first() {
        if due_at > now {
            if is_watching || chain.has_sent {
                let due_at = if chain.has_sent { due_at } else { due_at.min(now + WATCH_EVERY) };
                return later(
                    change,
                    due_at,
                    Due::Contact { incidents: views.iter().map(mark).collect(), chain },
                )
                .await;
            }
            let why = format!(
                "{} is not at a connected desktop, so {} does not wait",
                member.display_name,
                name(way)
            );
            note_all(change, views, EntryKind::Paged, &why).await?;
        }
        chain.ways.remove(0);
        match send(change, views, member, way, Occasion::Page).await? {
            Ok(()) => {
                chain.has_sent = true;
                for view in views.iter_mut() {
                    view.incident.paging.reached.insert((member.id, way));
                    view.incident.paging.mailed.extend((way == Way::Mail).then_some(member.id));
                }
            }
            Err(why) => {
                note_all(
                    change,
                    views,
                    EntryKind::DeliveryFailed,
                    &format!("No {} went to {}: {why}", name(way), member.display_name),
                )
                .await?;
                // Mail stands in, unless they get it anyway.
                if way != Way::Mail && !chain.has_sent && chain.ways.iter().all(|(_, way)| *way != Way::Mail)
                {
                    chain.ways.insert(0, (now, Way::Mail));
                }
            }
        }
    }
    Ok(())
}

/// Mails a person whose push or SMS has not got through, unless they have had mail of it already.
pub async fn fall_back(change: &mut Change, ids: &[IncidentId], member: MemberId) -> Result {
    let mut found: Vec<Incident> = change.all_in("id", ids).await?;
    found.retain(|incident| {
        incident.acknowledged_at.or(incident.resolved_at).is_none()
            && !incident.paging.mailed.contains(&member)
    });
    let mut views = incidents::views(&change.app.clone(), change, found).await?;
    if !views.is_empty() {
        let chain = Chain { member, ways: vec![(change.now, Way::Mail)], has_sent: true };
        go_on(change, &mut views, chain).await?;
    }
    for view in views {
        change.save(&view.incident).await?;
    }
    Ok(())
}

/// Enqueues one message to a person, or says why it cannot be sent.
pub async fn send(
    change: &mut Change,
    views: &[IncidentView],
    member: &Member,
    way: Way,
    occasion: Occasion,
) -> Result<Result<(), &'static str>> {
    let wording = Wording::new(change, views, occasion, member.id.0).await?;
    let job = match way {
        // The end of an incident follows only a page that was let through.
        Way::Mail if occasion == Occasion::Page && !members::may_mail(&change.app, member) => {
            return Ok(Err("it was held back; confirm the address to get every alert"));
        }
        Way::Mail => Job::Mail { to: member.email.clone(), mail: wording.alert.mail()? },
        _ if !change.plan().has(Feature::Channels) => return Ok(Err("the plan does not include it")),
        _ => {
            let message = wording.message();
            if way == Way::Sms && !credits::can_afford(change, sms::price(&message.card)).await? {
                return Ok(Err("there is not enough SMS credit"));
            }
            Job::Personal { member: member.id, name: member.display_name.clone(), way, message }
        }
    };
    super::enqueue(change, views, job).await.map(Ok)
}
