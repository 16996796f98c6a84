//! Who is told about an incident, and by what way.

use serde_json::json;

use crate::{
    channels,
    incidents::{self, EntryKind, IncidentView, Milestone},
    mail::letters::StaffAlert,
    members, orgs,
    outbox::{self, Job},
    plans::Feature,
    prelude::*,
};

/// Every active channel hears of every change; members are mailed when it opens and resolves.
pub async fn tell_staff(change: &mut Change, milestone: Milestone, view: &IncidentView) -> Result {
    let payload =
        json!({ "type": format!("incident.{}", milestone.verb()), "timestamp": change.now, "data": view })
            .to_string();
    let to_channel = |channel: channels::Channel| Job::Channel {
        channel: channel.id,
        name: channel.name,
        payload: payload.clone(),
    };
    let mut jobs: Vec<_> = Vec::new();
    if change.plan().feature(Feature::Channels).is_ok() {
        jobs.extend(channels::active(change).await?.into_iter().map(to_channel));
    }

    let organization = orgs::current(change).await?;
    if organization.mail_members && milestone != Milestone::Updated {
        let mail = StaffAlert::new(&change.app, &organization, view).mail()?;
        for member in members::all(change).await?.into_iter().filter(|member| member.paused_reason.is_none())
        {
            // An address that nobody has confirmed may be a stranger's, and incidents carry any text.
            let may_be_a_stranger = change.app.config.is_hosted() && !member.is_verified;
            if may_be_a_stranger && change.app.limits.unverified_alerts.spend(&member.email).is_err() {
                let why =
                    format!("Mail to {} was held back: confirm the address to get every alert", member.email);
                incidents::note(change, view.incident.id, EntryKind::DeliveryFailed, why).await?;
            } else {
                jobs.push(Job::Mail { to: member.email, mail: mail.clone() });
            }
        }
    }
    outbox::enqueue(change, Some(view.incident.id), jobs).await
}
