//! Tells channels of a page, and everybody who heard of it of what comes after.

use std::collections::BTreeSet;

use serde_json::json;

use super::{Due, holds, mark, people, wording::Wording};
use crate::{
    channels::{self, Channel, ChannelKind, Occasion},
    clock::MINUTE,
    contacts::Way,
    incidents::IncidentView,
    members,
    outbox::Job,
    plans::Feature,
    prelude::*,
};

/// Those that are on, if the plan has them.
pub async fn channels(change: &mut Change) -> Result<Vec<Channel>> {
    if change.plan().has(Feature::Channels) { channels::active(change).await } else { Ok(Vec::new()) }
}

/// A program is told of each incident by itself, where people get one digest.
fn is_program(channel: &Channel) -> bool {
    matches!(channel.kind, ChannelKind::Webhook | ChannelKind::PagerDuty)
}

async fn tell(
    change: &mut Change,
    views: &[IncidentView],
    channel: &Channel,
    occasion: Occasion,
    event: &str,
) -> Result {
    for views in views.chunks(if is_program(channel) { 1 } else { views.len().max(1) }) {
        let mut message = Wording::new(change, views, occasion, channel.id.0).await?.message();
        if channel.kind == ChannelKind::Webhook {
            message.payload =
                json!({ "type": event, "timestamp": change.now, "data": views[0].with_latest_update() })
                    .to_string();
        }
        let job = Job::Channel { channel: channel.id, name: channel.name.clone(), message };
        super::enqueue(change, views, job).await?;
    }
    Ok(())
}

pub async fn page_channels(change: &mut Change, views: &mut [IncidentView], channels: &[Channel]) -> Result {
    for channel in channels {
        let has_heard = views[0].incident.paging.channels.contains(&channel.id);
        for view in views.iter_mut() {
            view.incident.paging.channels.insert(channel.id);
        }
        tell(
            change,
            views,
            channel,
            Occasion::Page,
            if has_heard { "incident.escalated" } else { "incident.opened" },
        )
        .await?;
    }
    Ok(())
}

/// Pages the channels that hear of everything, unless they have been told.
pub async fn page_always_told(change: &mut Change, views: &mut [IncidentView]) -> Result {
    let mut always = channels(change).await?;
    always
        .retain(|channel| channel.is_always_told && !views[0].incident.paging.channels.contains(&channel.id));
    page_channels(change, views, &always).await
}

/// A webhook that hears of every incident does so at once, even of one for which nobody is paged yet.
pub async fn open_to_webhooks(change: &mut Change, view: &mut IncidentView) -> Result {
    let has_policy = !super::escalation::policies_of(change, view).await?.is_empty();
    let mut webhooks = channels(change).await?;
    webhooks.retain(|channel| {
        channel.kind == ChannelKind::Webhook
            && (channel.is_always_told || !has_policy)
            && !view.incident.paging.channels.contains(&channel.id)
    });
    page_channels(change, std::slice::from_mut(view), &webhooks).await
}

async fn told(change: &mut Change, view: &IncidentView) -> Result<Vec<Channel>> {
    Ok(channels(change)
        .await?
        .into_iter()
        .filter(|channel| view.incident.paging.channels.contains(&channel.id))
        .collect())
}

/// Webhooks hear of every change. Other channels hear of an `occasion`, but not of each in a digest.
pub async fn tell_of_change(change: &mut Change, view: &IncidentView, occasion: Option<Occasion>) -> Result {
    let is_quiet = view.incident.paging.digest.is_some_and(|first| first != view.incident.id);
    for channel in told(change, view).await? {
        let wants = match (channel.kind, occasion) {
            (ChannelKind::Webhook, _) | (ChannelKind::PagerDuty, Some(Occasion::Acknowledged)) => true,
            (ChannelKind::PagerDuty | ChannelKind::Sms, _) | (_, None) => false,
            _ => !is_quiet,
        };
        if wants {
            tell(
                change,
                std::slice::from_ref(view),
                &channel,
                occasion.unwrap_or(Occasion::Updated),
                "incident.updated",
            )
            .await?;
        }
    }
    Ok(())
}

pub async fn tell_of_recovery(change: &mut Change, view: &IncidentView) -> Result {
    let views = std::slice::from_ref(view);
    for channel in told(change, view).await?.iter().filter(|channel| is_program(channel)) {
        tell(change, views, channel, Occasion::Resolved, "incident.resolved").await?;
    }
    let Some(first) = view.incident.paging.digest else {
        return tell_people_of_recovery(change, views).await;
    };
    // What went out as a digest ends as one.
    let name = format!("recoveries/{first}");
    if !holds::gather(change, &name, mark(view)).await? {
        super::later_as(change, name, change.now + MINUTE, Due::Recoveries { incidents: vec![mark(view)] })
            .await?;
    }
    Ok(())
}

/// A person is not sent an SMS to say that they can sleep on.
pub async fn tell_people_of_recovery(change: &mut Change, views: &[IncidentView]) -> Result {
    let progress = || views.iter().map(|view| &view.incident.paging);
    let reached: BTreeSet<_> = progress().flat_map(|paging| &paging.reached).collect();
    for member in members::active(change).await? {
        for way in [Way::Mail, Way::Push].into_iter().filter(|way| reached.contains(&(member.id, *way))) {
            // Good news that cannot be sent needs no note.
            let _ = people::send(change, views, &member, way, Occasion::Resolved).await?;
        }
    }
    for channel in channels(change).await?.iter().filter(|channel| !is_program(channel)) {
        if progress().any(|paging| paging.channels.contains(&channel.id)) {
            tell(change, views, channel, Occasion::Resolved, "incident.resolved").await?;
        }
    }
    Ok(())
}
