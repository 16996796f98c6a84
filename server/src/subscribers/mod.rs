//! Customers who get a page's updates by mail, once they have confirmed.

mod jobs;
mod routes;
mod store;

use std::time::Duration;

pub use self::{
    jobs::{announce, send_opt_in, send_update},
    routes::routes,
    store::{count, count_confirmed},
};
use crate::{
    clock::{HOUR, days},
    members,
    outbox::{self, Job},
    pages,
    plans::Quota,
    prelude::*,
    text,
};

const OPT_IN_LIFETIME: Duration = days(7);
/// The public form asks the same address at most this often.
const OPT_IN_PAUSE: Duration = HOUR;

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = SubscriberFields)]
    pub struct Subscriber in "subscribers" of Tenant {
        pub id: SubscriberId,
        pub status_page_id: PageId,
        pub email: String,
        pub confirmed_at: Option<Time>,
        #[serde(skip)]
        invited_at: Time,
        /// It came from the public form, where anybody can enter any address.
        #[serde(skip)]
        is_self_requested: bool,
        /// Set while the plan has no room for them. They then get no mail.
        pub paused_reason: Option<String>,
        pub created_at: Time,
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Subscriber)]
pub struct SubscriberView {
    #[serde(flatten)]
    pub subscriber: Subscriber,
    is_confirmed: bool,
}

impl From<Subscriber> for SubscriberView {
    fn from(subscriber: Subscriber) -> Self {
        Self { is_confirmed: subscriber.confirmed_at.is_some(), subscriber }
    }
}

impl Subject for SubscriberView {
    const KIND: &str = "subscriber";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.subscriber.id.0, &self.subscriber.email)
    }
}

text_enum! {
    /// What a link in a subscriber's mail offers.
    pub enum LinkAction {
        Confirm = "confirm",
        Unsubscribe = "unsubscribe",
    }
}

impl Subscriber {
    /// Names the address and page too, so that a link dies when either is changed.
    fn claim(&self, action: LinkAction) -> String {
        format!("subscriber {} {} {} {}", self.id, action.as_str(), self.status_page_id, self.email)
    }

    fn link(&self, app: &App, action: LinkAction) -> String {
        format!(
            "{}/s/{}/{}/{}",
            app.config.public_url,
            action.as_str(),
            self.id,
            app.secrets.sign(&self.claim(action))
        )
    }
}

/// The subscriber that a link names, if the link is ours and still good.
pub async fn by_link(
    app: &App,
    action: LinkAction,
    id: SubscriberId,
    signature: &str,
) -> Result<Option<Across<Subscriber>>> {
    Ok(app.db.read().find::<Across<Subscriber>>(id).await?.filter(|Across { row, .. }| {
        let expired = action == LinkAction::Confirm
            && row.confirmed_at.is_none()
            && app.now().since(row.invited_at) > OPT_IN_LIFETIME;
        !expired && app.secrets.verify(&row.claim(action), signature)
    }))
}

inputs! {
    NewSubscriber, SubscriberPatch;
    required {
        /// Setting it sends a confirmation link; nothing else is sent until that is followed.
        email: String,
    }
    optional {
        /// Defaults to the default page.
        status_page_id: PageId,
    }
}

pub async fn create(change: &mut Change, new: NewSubscriber) -> Result<SubscriberView> {
    let subscriber = Subscriber {
        id: SubscriberId::generate(),
        status_page_id: pages::chosen(change, new.status_page_id).await?.id,
        email: text::email("email", &new.email)?,
        confirmed_at: None,
        invited_at: change.now,
        is_self_requested: change.actor.is_none(),
        paused_reason: None,
        created_at: change.now,
    };
    ensure_new(change, &subscriber).await?;
    ensure_room(change).await?;
    change.insert(&subscriber).await?;
    invite(change, "created", subscriber).await
}

/// The public form. It behaves the same to the visitor whether or not the address is subscribed.
pub async fn request(change: &mut Change, page: PageId, typed: &str) -> Result {
    let email = text::email("email", typed)?;
    // Before looking the address up, so that a refusal says nothing about it.
    ensure_room(change).await?;
    members::ensure_may_mail_others(change).await?;
    match store::by_email(change, page, &email).await? {
        None => create(change, NewSubscriber { email, status_page_id: Some(page) }).await.map(drop),
        Some(mut known)
            if known.confirmed_at.is_none() && change.now.since(known.invited_at) >= OPT_IN_PAUSE =>
        {
            known.invited_at = change.now;
            change.save(&known).await?;
            invite(change, "invited", known).await.map(drop)
        }
        Some(_) => Ok(()),
    }
}

/// Consent was for one address and one page, so changing either asks for it again.
async fn update(change: &mut Change, id: SubscriberId, patch: SubscriberPatch) -> Result<SubscriberView> {
    let before: Subscriber = change.get(id).await?;
    let mut subscriber = Subscriber { confirmed_at: None, invited_at: change.now, ..before.clone() };
    text::set_checked(&mut subscriber.email, "email", patch.email, text::email)?;
    subscriber.status_page_id =
        pages::chosen(change, patch.status_page_id.or(Some(before.status_page_id))).await?.id;
    if (&subscriber.email, subscriber.status_page_id) == (&before.email, before.status_page_id) {
        return Ok(before.into());
    }
    change.plan().refuse_paused(Quota::Subscribers, subscriber.paused_reason.as_ref())?;
    ensure_new(change, &subscriber).await?;
    change.save(&subscriber).await?;
    invite(change, "updated", subscriber).await
}

async fn ensure_room(change: &mut Change) -> Result {
    if change.plan().limit(Quota::Subscribers).is_none() {
        return Ok(());
    }
    let used = count(change).await?;
    change.plan().room(Quota::Subscribers, used)
}

async fn ensure_new(db: &mut Tenant, subscriber: &Subscriber) -> Result {
    match store::by_email(db, subscriber.status_page_id, &subscriber.email).await? {
        Some(_) => Err(Error::taken("email", "This address is on that page's list already.")),
        None => Ok(()),
    }
}

async fn invite(change: &mut Change, verb: &str, subscriber: Subscriber) -> Result<SubscriberView> {
    members::ensure_may_mail_others(change).await?;
    outbox::enqueue(change, None, vec![Job::OptIn { subscriber: subscriber.id }]).await?;
    let view = subscriber.into();
    change.changed(verb, &view).await?;
    Ok(view)
}

pub async fn confirm(change: &mut Change, id: SubscriberId) -> Result<SubscriberView> {
    let mut subscriber: Subscriber = change.get(id).await?;
    if subscriber.confirmed_at.is_some() {
        return Ok(subscriber.into());
    }
    subscriber.confirmed_at = Some(change.now);
    change.save(&subscriber).await?;
    rebalance(change).await?;
    let view = change.get::<Subscriber>(id).await?.into();
    change.changed("confirmed", &view).await?;
    Ok(view)
}

pub async fn delete(change: &mut Change, id: SubscriberId) -> Result {
    let subscriber: Subscriber = change.get(id).await?;
    change.delete::<Subscriber>(id).await?;
    rebalance(change).await?;
    change.deleted(&SubscriberView::from(subscriber)).await
}

/// Those who have confirmed keep their places first, and among them the oldest.
pub async fn apply_plan(change: &mut Change) -> Result {
    let limit = change.plan().limit(Quota::Subscribers);
    let reason = limit.and_then(|limit| change.plan().pause_reason(Quota::Subscribers, limit as usize));
    store::pause_beyond(change, limit.zip(reason)).await
}

async fn rebalance(change: &mut Change) -> Result {
    if change.plan().limit(Quota::Subscribers).is_some() { apply_plan(change).await } else { Ok(()) }
}

/// Forgets requests from the public form that were never confirmed, so that they cannot fill a plan.
pub async fn prune(db: &mut Conn, now: Time) -> Result {
    store::delete_unanswered(db, now - OPT_IN_LIFETIME).await
}
