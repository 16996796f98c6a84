//! Channels: places outside Belfry where staff hear about incidents. Each kind is a file here.

mod card;
mod post;
mod routes;
pub mod slack;
mod store;
pub mod webhook;

#[derive(Serialize, Deserialize)]
struct Webhook {
    url: String,
    secret: String,
}

pub use self::{card::Card, routes::routes, store::active};
use crate::{
    outbox::{Retry, SendError},
    plans::{Allowance, Feature},
    prelude::*,
    text,
};

text_enum! {
    pub enum ChannelKind {
        Webhook = "webhook",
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
    channel: Channel,
    /// The rest of the URL may be a credential, so it is never returned.
    url_host: String,
    /// The key that signs its messages. Null except in the reply that creates the channel.
    secret: Option<String>,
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
    fn target(&self, app: &App) -> Result<Webhook> {
        app.secrets.open(self.id.0, &self.sealed_target)
    }

    fn view(self, app: &App, plan: Allowance) -> ChannelView {
        ChannelView {
            paused_reason: plan.feature(Feature::Channels).err().map(|refusal| refusal.detail),
            url_host: self
                .target(app)
                .ok()
                .and_then(|target| target.url.parse().ok())
                .map(|url| crate::egress::display_host(&url))
                .unwrap_or_default(),
            secret: None,
            channel: self,
        }
    }
}

inputs! {
    NewChannel, ChannelPatch;
    required {
        kind: ChannelKind,
        name: String,
    }
    optional {
        /// Required for `webhook`.
        url: String,
        is_active: bool,
    }
}

async fn create(change: &mut Change, new: NewChannel) -> Result<ChannelView> {
    change.plan().feature(Feature::Channels)?;
    let target = Webhook {
        url: change.app.egress.parse_url("url", new.url.as_deref().unwrap_or_default())?.into(),
        secret: webhook::new_secret(),
    };
    let id = ChannelId::generate();
    let channel = Channel {
        id,
        kind: new.kind,
        name: text::name("name", &new.name)?,
        sealed_target: change.app.secrets.seal(id.0, &target)?,
        is_active: new.is_active.unwrap_or(true),
        last_delivery_at: None,
        last_error: None,
        created_at: change.now,
    };
    change.insert(&channel).await?;
    let view = channel.view(&change.app, change.plan());
    change.changed("created", &view).await?;
    Ok(ChannelView { secret: Some(target.secret), ..view })
}

async fn update(change: &mut Change, id: ChannelId, patch: ChannelPatch) -> Result<ChannelView> {
    let mut channel: Channel = change.get(id).await?;
    if patch.is_active == Some(true) && !channel.is_active {
        change.plan().feature(Feature::Channels)?;
    }
    text::set(&mut channel.kind, patch.kind);
    text::set_checked(&mut channel.name, "name", patch.name, text::name)?;
    text::set(&mut channel.is_active, patch.is_active);
    if let Some(url) = patch.url {
        let target =
            Webhook { url: change.app.egress.parse_url("url", &url)?.into(), ..channel.target(&change.app)? };
        (channel.sealed_target, channel.last_error) = (change.app.secrets.seal(id.0, &target)?, None);
    }
    change.save(&channel).await?;
    let view = channel.view(&change.app, change.plan());
    change.changed("updated", &view).await?;
    Ok(view)
}

async fn delete(change: &mut Change, id: ChannelId) -> Result {
    let view = change.get::<Channel>(id).await?.view(&change.app, change.plan());
    change.delete::<Channel>(id).await?;
    change.deleted(&view).await
}

/// Sends a queued message, unless its channel has been deleted or switched off since.
pub async fn deliver(
    app: &App,
    mut db: Tenant,
    id: DeliveryId,
    channel: ChannelId,
    payload: String,
) -> Result<(), SendError> {
    match db.find::<Channel>(channel).await?.filter(|channel| channel.is_active) {
        Some(channel) => send(app, db.scope(), &channel, id, payload).await,
        None => Err(SendError::permanent("The channel was deleted or switched off")),
    }
}

/// Sends one message and notes on the channel how that went.
async fn send(
    app: &App,
    scope: Scope,
    channel: &Channel,
    id: DeliveryId,
    payload: String,
) -> Result<(), SendError> {
    let target = channel.target(app)?;
    let outcome = webhook::send(&app.egress, &target.url, &target.secret, id, payload, app.now()).await;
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
        Some(failure) => channel.is_active &= failure.retry != Retry::Gone,
    }
    change.save(&channel).await?;
    if earlier_error != channel.last_error {
        let view = channel.view(app, change.plan());
        change.announce("changed", &view).await?;
    }
    change.commit().await
}
