//! Channels: places outside Belfry where staff hear about incidents. Each kind is a file here.

mod card;
mod discord;
mod email;
mod health;
mod message;
mod ntfy;
mod pagerduty;
mod post;
mod routes;
pub mod slack;
pub mod sms;
mod store;
mod target;
mod teams;
mod telegram;
pub mod webhook;

pub use self::{
    card::Card,
    email::consent_routes,
    health::deliver,
    message::{Message, Occasion},
    routes::routes,
    store::active,
    target::{Target, TargetPatch},
};
use crate::{
    plans::{Allowance, Feature},
    prelude::*,
    text,
};

text_enum! {
    pub enum ChannelKind {
        Webhook = "webhook",
        Slack = "slack",
        Discord = "discord",
        Teams = "teams",
        Telegram = "telegram",
        Ntfy = "ntfy",
        PagerDuty = "pagerduty",
        Sms = "sms",
        Email = "email",
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = ChannelFields)]
    pub struct Channel in "channels" of Tenant {
        pub id: ChannelId,
        pub kind: ChannelKind,
        pub name: String,
        #[serde(skip)]
        sealed_target: String,
        pub is_active: bool,
        pub is_always_told: bool,
        pub last_delivery_at: Option<Time>,
        /// Why the latest attempt failed. Null once one succeeds.
        pub last_error: Option<String>,
        pub created_at: Time,
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Channel)]
pub struct ChannelView {
    #[serde(flatten)]
    pub channel: Channel,
    /// The rest of the URL may be a credential, so it is never returned. Empty for `sms` and `email`.
    url_host: String,
    /// The chat, phone number or email address, for the kinds that have one.
    recipient: Option<String>,
    /// The key that signs a webhook's messages. Null except in the reply that creates the channel.
    pub secret: Option<String>,
    /// Set while the plan does not include channels. Nothing is sent to it then.
    paused_reason: Option<String>,
}

impl Subject for ChannelView {
    const KIND: &str = "channel";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.channel.id.0, &self.channel.name)
    }
}

impl Channel {
    fn target(&self, app: &App) -> Result<Target> {
        app.secrets.open(self.id.0, &self.sealed_target)
    }

    /// As a request would give them, secrets included.
    pub fn settings(&self, app: &App) -> serde_json::Value {
        let mut settings = serde_json::json!(self);
        for (field, value) in self.target(app).unwrap_or_default().fields(self.kind) {
            settings[field] = value.into();
        }
        settings
    }

    fn view(self, app: &App, plan: Allowance) -> ChannelView {
        let target = self.target(app).unwrap_or_default();
        ChannelView {
            paused_reason: plan.feature(Feature::Channels).err().map(|refusal| refusal.detail),
            url_host: target.host(),
            // An ntfy topic is its own password.
            recipient: Some(target.recipient)
                .filter(|recipient| !recipient.is_empty() && self.kind != ChannelKind::Ntfy),
            secret: None,
            channel: self,
        }
    }
}

inputs! {
    NewChannel, ChannelPatch;
    required {
        /// Cannot be changed.
        kind: ChannelKind,
        name: String,
    }
    optional {
        /// Required for `webhook`, `slack`, `discord` and `teams`. For `telegram`, `ntfy` and `pagerduty` it
        /// replaces the service's usual address, and the token or key must then be given again.
        url: String,
        /// Required for `telegram`, and optional for `ntfy`.
        token: String,
        /// For `telegram`.
        chat_id: String,
        /// For `ntfy`.
        topic: String,
        /// For `pagerduty`.
        routing_key: String,
        /// For `sms`, with its country code.
        phone: String,
        /// For `email`.
        email: String,
        is_active: bool,
        /// Whether it also hears of incidents whose escalation policy does not name it. Defaults to false.
        is_always_told: bool,
    }
}

pub async fn create(change: &mut Change, new: NewChannel) -> Result<ChannelView> {
    change.plan().feature(Feature::Channels)?;
    let blank = Channel {
        id: ChannelId::generate(),
        kind: new.kind,
        name: String::new(),
        sealed_target: String::new(),
        is_active: true,
        is_always_told: false,
        last_delivery_at: None,
        last_error: None,
        created_at: change.now,
    };
    let view = store(change, blank, new.into(), "created").await?;
    let secret =
        Some(view.channel.target(&change.app)?.secret).filter(|_| view.channel.kind == ChannelKind::Webhook);
    Ok(ChannelView { secret, ..view })
}

pub async fn update(change: &mut Change, id: ChannelId, patch: ChannelPatch) -> Result<ChannelView> {
    let channel: Channel = change.get(id).await?;
    if patch.is_active == Some(true) && !channel.is_active {
        change.plan().feature(Feature::Channels)?;
    }
    if patch.kind.is_some_and(|kind| kind != channel.kind) {
        return Err(Error::invalid("kind", "This cannot be changed. Add another channel instead."));
    }
    store(change, channel, patch, "updated").await
}

async fn store(
    change: &mut Change,
    mut channel: Channel,
    patch: ChannelPatch,
    verb: &str,
) -> Result<ChannelView> {
    let ChannelPatch {
        name,
        is_active,
        is_always_told,
        url,
        token,
        chat_id,
        topic,
        routing_key,
        phone,
        email,
        ..
    } = patch;
    text::set_checked(&mut channel.name, "name", name, text::name)?;
    text::set(&mut channel.is_active, is_active);
    text::set(&mut channel.is_always_told, is_always_told);
    if email.is_some() {
        crate::members::ensure_may_mail_others(change).await?;
    }
    if channel.sealed_target.is_empty()
        || [&url, &token, &chat_id, &topic, &routing_key, &phone, &email].iter().any(|field| field.is_some())
    {
        let mut target = channel.target(&change.app).unwrap_or_default();
        target.apply(
            &change.app,
            channel.kind,
            TargetPatch { url, token, routing_key, chat_id, topic, phone, email },
        )?;
        channel.sealed_target = change.app.secrets.seal(channel.id.0, &target)?;
        channel.last_error =
            email::lacks_consent(&change.app, channel.kind, &target).then(|| email::UNCONFIRMED.into());
    }
    change.put(&channel).await?;
    let view = channel.view(&change.app, change.plan());
    change.changed(verb, &view).await?;
    Ok(view)
}

pub async fn delete(change: &mut Change, id: ChannelId) -> Result {
    let view = change.get::<Channel>(id).await?.view(&change.app, change.plan());
    change.delete::<Channel>(id).await?;
    change.deleted(&view).await
}
