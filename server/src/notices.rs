//! News for an organization's staff that should be read today, but wakes nobody.

use serde_json::{Value, json};

use crate::{
    channels::{Card, ChannelKind, Message, Occasion},
    incidents::Severity,
    mail::letters::Notice,
    members, orgs,
    outbox::{self, Job},
    paging,
    prelude::*,
};

/// Mails every member, and posts to the channels that do not ring. A webhook gets `event` with `data`.
pub async fn tell_staff(change: &mut Change, notice: Notice, event: &str, data: Value) -> Result {
    let footer =
        format!("Belfry sent this because you are a member of {}.", orgs::current(change).await?.name);
    let notice = Notice { footer, ..notice };
    let (mail, mut jobs) = (notice.mail()?, Vec::new());
    for member in members::active(change).await? {
        if members::may_mail(&change.app, &member) {
            jobs.push(Job::Mail { to: member.email, mail: mail.clone() });
        }
    }
    let facts = notice.facts.iter().map(|(name, value)| format!("\n{name}: {value}"));
    let card = Card {
        headline: notice.heading,
        text: notice.text + &facts.collect::<String>(),
        links: vec![("Open".into(), notice.button.1)],
    };
    for channel in paging::channels(change).await? {
        let payload = match channel.kind {
            ChannelKind::Sms | ChannelKind::PagerDuty => continue,
            ChannelKind::Webhook => {
                json!({ "type": event, "timestamp": change.now, "data": data }).to_string()
            }
            _ => String::new(),
        };
        let message = Message {
            occasion: Occasion::Updated,
            severity: Severity::Minor,
            key: event.into(),
            card: card.clone(),
            payload,
        };
        jobs.push(Job::Channel { channel: channel.id, name: channel.name, message });
    }
    outbox::enqueue(change, None, jobs).await
}
