//! How each member wants to be paged, besides on their desktop.

mod feed;
mod routes;

pub use self::{feed::feed_routes, routes::routes};
use crate::{
    channels::{ChannelKind, Message, Target, TargetPatch},
    incidents::Severity,
    outbox::SendError,
    plans::Feature,
    prelude::*,
    text,
};

text_enum! {
    #[schema(as = ContactWay)]
    pub enum Way {
        Mail = "mail",
        /// To the ntfy app.
        Push = "push",
        Sms = "sms",
    }
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = ContactRule)]
pub struct Rule {
    pub way: Way,
    /// After the page reached the desktop: 0 to 240. While no desktop is connected, the first rule does not wait.
    pub delay_minutes: i64,
    /// It applies to incidents of this severity and graver ones.
    pub min_severity: Severity,
}

record! {
    pub struct Contact in "contacts" of Tenant {
        member_id: MemberId,
        pub rules: Stored<Vec<Rule>>,
        pub phone: Option<String>,
        sealed_push: Option<String>,
        /// Part of the calendar's address, so that a leaked one can be replaced.
        calendar_generation: i64,
    }
}

impl Contact {
    pub async fn of(db: &mut Tenant, member_id: MemberId) -> Result<Self> {
        let rules = Stored(vec![Rule { way: Way::Mail, delay_minutes: 0, min_severity: Severity::Minor }]);
        Ok(db.find(member_id).await?.unwrap_or(Self {
            member_id,
            rules,
            phone: None,
            sealed_push: None,
            calendar_generation: 0,
        }))
    }

    pub fn push(&self, app: &App) -> Result<Option<Target>> {
        self.sealed_push.as_ref().map(|sealed| app.secrets.open(self.member_id.0, sealed)).transpose()
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ContactPatch {
    /// Up to 10.
    rules: Option<Vec<Rule>>,
    /// With its country code. Null removes it.
    #[serde(default, deserialize_with = "crate::http::present")]
    #[schema(value_type = Option<String>)]
    phone: Option<Option<String>>,
    #[serde(default, deserialize_with = "crate::http::present")]
    #[schema(value_type = Option<PushSettings>)]
    push: Option<Option<PushSettings>>,
}

/// Stored encrypted and never returned. Whoever knows the topic can read the pages, so make it hard to guess.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PushSettings {
    /// The ntfy server. Defaults to `https://ntfy.sh`.
    url: Option<String>,
    topic: String,
    token: Option<String>,
}

async fn update(change: &mut Change, member: MemberId, patch: ContactPatch) -> Result<Contact> {
    let mut contact = Contact::of(change, member).await?;
    if matches!(patch.phone, Some(Some(_))) || matches!(patch.push, Some(Some(_))) {
        change.plan().feature(Feature::Channels)?;
    }
    if let Some(typed) = patch.phone {
        contact.phone = typed.map(|typed| crate::channels::sms::number(&change.app, &typed)).transpose()?;
    }
    if let Some(push) = patch.push {
        let seal = |PushSettings { url, topic, token }| {
            let mut target = Target::default();
            target.apply(
                &change.app,
                ChannelKind::Ntfy,
                TargetPatch { url, token, topic: Some(topic), ..Default::default() },
            )?;
            change.app.secrets.seal(member.0, &target)
        };
        contact.sealed_push = push.map(seal).transpose()?;
    }
    text::set(&mut contact.rules.0, patch.rules);
    if contact.rules.len() > 10 {
        return Err(Error::invalid("rules", "Use at most 10 rules."));
    }
    for (index, rule) in contact.rules.iter().enumerate() {
        text::within(&format!("rules[{index}].delay_minutes"), rule.delay_minutes, 0..=240)?;
        match rule.way {
            Way::Push if contact.sealed_push.is_none() => {
                return Err(Error::invalid("push", "A rule uses push, so set it up or remove the rule."));
            }
            Way::Sms if contact.phone.is_none() => {
                return Err(Error::invalid("phone", "A rule uses SMS, so give a number or remove the rule."));
            }
            _ => {}
        }
    }
    change.put(&contact).await.map(|()| contact)
}

/// Sends a queued push or SMS.
pub async fn deliver(
    app: &App,
    mut db: Tenant,
    id: DeliveryId,
    member: MemberId,
    way: Way,
    message: &Message,
) -> Result<(), SendError> {
    let contact = Contact::of(&mut db, member).await?;
    let (kind, target) = if way == Way::Sms {
        (ChannelKind::Sms, contact.phone.map(Target::phone))
    } else {
        (ChannelKind::Ntfy, contact.push(app)?)
    };
    target
        .ok_or_else(|| SendError::permanent("They no longer have it set up"))?
        .send(app, db.scope(), kind, id, message)
        .await
}
