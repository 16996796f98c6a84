//! Sending to a channel, and keeping note of whether that works.

use super::{Channel, Message, email};
use crate::{
    mail::letters::{self, Notice},
    members, orgs,
    outbox::{Retry, SendError},
    prelude::*,
};

/// Sends a queued message, unless its channel has been deleted or switched off since.
pub async fn deliver(
    app: &App,
    mut db: Tenant,
    id: DeliveryId,
    channel: ChannelId,
    message: &Message,
) -> Result<(), SendError> {
    match db.find::<Channel>(channel).await?.filter(|channel| channel.is_active) {
        Some(channel) => send(app, db.scope(), &channel, id, message).await,
        None => Err(SendError::permanent("The channel was deleted or switched off")),
    }
}

pub async fn send(
    app: &App,
    scope: Scope,
    channel: &Channel,
    id: DeliveryId,
    message: &Message,
) -> Result<(), SendError> {
    let target = channel.target(app)?;
    let mut outcome = match email::lacks_consent(app, channel.kind, &target) {
        true => email::ask(app, scope, channel.id, &target, id).await,
        false => target.send(app, scope, channel.kind, id, message).await,
    };
    if let Err(SendError { message, retry: Retry::Gone }) = &mut outcome {
        message.push_str(", so the channel was switched off");
    }
    if let Err(error) = note_outcome(app, scope, channel, outcome.as_ref().err()).await {
        error.log("noting a channel's health");
    }
    outcome
}

async fn note_outcome(app: &App, scope: Scope, used: &Channel, failure: Option<&SendError>) -> Result {
    let mut change = Change::begin(app, scope, None).await?;
    let same_target = |channel: &Channel| channel.sealed_target == used.sealed_target;
    let Some(mut channel) = change.find::<Channel>(used.id).await?.filter(same_target) else { return Ok(()) };
    let earlier_error =
        std::mem::replace(&mut channel.last_error, failure.map(|failure| failure.message.clone()));
    match failure {
        None => channel.last_delivery_at = Some(change.now),
        Some(failure) if failure.retry == Retry::Gone && channel.is_active => {
            channel.is_active = false;
            let organization = orgs::current(&mut change).await?;
            let notice = Notice {
                label: Some(("Broken channel", letters::BAD)),
                heading: format!("{} no longer gets alerts", channel.name),
                text: "Its receiver says that it is gone, or no longer lets Belfry in. Mend the channel and switch it on again.".into(),
                facts: vec![("Answer", failure.message.clone())],
                button: ("Open the channels", organization.console_url(app, "/channels")),
                footer: format!("Belfry sent this because you are an admin of {}.", organization.name),
            };
            members::tell_admins(&mut change, notice).await?;
        }
        Some(_) => {}
    }
    change.save(&channel).await?;
    if earlier_error != channel.last_error || channel.is_active != used.is_active {
        let view = channel.view(app, change.plan());
        change.announce("changed", &view).await?;
    }
    change.commit().await
}
