//! Customers who get a page's news by mail, webhook or Slack, once they have confirmed.

mod import;
mod jobs;
mod links;
mod list_file;
mod news;
mod routes;
mod store;

use std::time::Duration;

pub use self::{
    jobs::{announce, send_news, send_opt_in},
    links::{LinkAction, by_link},
    news::{MaintenanceNews, News, Stage, count_audience, tell},
    routes::routes,
    store::{count, count_confirmed},
};
use crate::{
    channels::webhook,
    clock::{HOUR, days},
    egress::{self, Egress},
    members,
    outbox::{self, Job},
    pages::{self, Page},
    plans::Quota,
    prelude::*,
    secrets,
    services::Service,
    text,
};

const OPT_IN_LIFETIME: Duration = days(7);
/// The public form asks the same address at most this often.
const OPT_IN_PAUSE: Duration = HOUR;

text_enum! {
    pub enum SubscriberKind {
        Email = "email",
        Webhook = "webhook",
        Slack = "slack",
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = SubscriberFields)]
    pub struct Subscriber in "subscribers" of Tenant {
        pub id: SubscriberId,
        pub status_page_id: PageId,
        /// Who subscribed on a members-only page. The subscription ends with their membership.
        #[serde(skip)]
        member_id: Option<MemberId>,
        pub kind: SubscriberKind,
        /// The email address, or the fingerprint of the URL.
        #[serde(skip)]
        address: String,
        /// Of a webhook or Slack. The rest of the URL may be a credential, so it is never returned.
        url_host: Option<String>,
        #[serde(skip)]
        sealed_target: Option<String>,
        /// Empty for the whole page.
        #[schema(value_type = Vec<ServiceId>)]
        pub service_ids: Stored<Vec<ServiceId>>,
        /// They subscribed themselves before the page was locked, and get nothing until staff confirm them.
        is_locked_out: bool,
        pub confirmed_at: Option<Time>,
        #[serde(skip)]
        invited_at: Time,
        /// It came from the public form, where anybody can enter any address.
        #[serde(skip)]
        is_self_requested: bool,
        /// Set while the plan has no room for them. They then get nothing.
        pub paused_reason: Option<String>,
        pub created_at: Time,
    }
}

#[derive(Serialize, Deserialize)]
struct Hook {
    url: String,
    secret: String,
}

impl Subscriber {
    fn new(page: PageId, kind: SubscriberKind, now: Time) -> Self {
        Self {
            id: SubscriberId::generate(),
            status_page_id: page,
            member_id: None,
            kind,
            address: String::new(),
            url_host: None,
            sealed_target: None,
            service_ids: Stored::default(),
            is_locked_out: false,
            confirmed_at: None,
            invited_at: now,
            is_self_requested: false,
            paused_reason: None,
            created_at: now,
        }
    }

    /// What a visitor asks for. `member` is who they are on a members-only page.
    pub fn requested(
        app: &App,
        page: PageId,
        kind: SubscriberKind,
        typed: &str,
        member_id: Option<MemberId>,
    ) -> Result<Self> {
        let mut subscriber = Self { is_self_requested: true, member_id, ..Self::new(page, kind, app.now()) };
        subscriber.set_address(app, typed).map(|()| subscriber)
    }

    /// Its email address, or the host of its URL.
    pub fn name(&self) -> &str {
        self.url_host.as_ref().unwrap_or(&self.address)
    }

    /// Who must not be flooded. A URL can be varied without end, so it is its host, Slack's aside; and
    /// tags and dots in an email address mostly lead to one mailbox.
    fn recipient(&self) -> String {
        match (self.url_host.as_deref(), self.address.rsplit_once('@')) {
            (None, Some((user, domain))) => {
                format!("{}@{domain}", user.split('+').next().unwrap_or_default().replace('.', ""))
            }
            (None | Some("hooks.slack.com"), _) => self.address.clone(),
            (Some(host), _) => host.into(),
        }
    }

    fn egress<'a>(&self, app: &'a App) -> &'a Egress {
        if self.is_self_requested { &app.visitor_egress } else { &app.egress }
    }

    fn set_address(&mut self, app: &App, typed: &str) -> Result {
        if self.kind == SubscriberKind::Email {
            self.address = text::email("email", typed)?;
            return Ok(());
        }
        let url = self.egress(app).parse_url("url", typed)?;
        (self.address, self.url_host) =
            (secrets::fingerprint(url.as_str()), Some(egress::display_host(&url)));
        self.sealed_target =
            Some(app.secrets.seal(self.id.0, &Hook { url: url.into(), secret: webhook::new_secret() })?);
        Ok(())
    }

    /// Whether news of these services is for them. News of none is for the whole page.
    fn follows(&self, services: &[ServiceId]) -> bool {
        self.service_ids.is_empty()
            || services.is_empty()
            || services.iter().any(|id| self.service_ids.contains(id))
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Subscriber)]
pub struct SubscriberView {
    #[serde(flatten)]
    pub subscriber: Subscriber,
    /// Null for a webhook or Slack.
    email: Option<String>,
    is_confirmed: bool,
}

impl From<Subscriber> for SubscriberView {
    fn from(subscriber: Subscriber) -> Self {
        let email = (subscriber.kind == SubscriberKind::Email).then(|| subscriber.address.clone());
        Self { email, is_confirmed: subscriber.confirmed_at.is_some(), subscriber }
    }
}

impl Subject for SubscriberView {
    const KIND: &str = "subscriber";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.subscriber.id.0, self.subscriber.name())
    }
}

inputs! {
    NewSubscriber, SubscriberPatch;
    required {}
    optional {
        /// Defaults to `email`, and cannot be changed.
        kind: SubscriberKind,
        /// Required for `email`. Setting it sends a confirmation link; nothing else is sent until that is followed.
        email: String,
        /// Required for `webhook` and `slack`, and confirmed in the same way.
        url: String,
        /// Defaults to the default page.
        status_page_id: PageId,
        /// With none, they hear of the whole page.
        service_ids: Vec<ServiceId>,
    }
}

pub async fn create(change: &mut Change, new: NewSubscriber) -> Result<SubscriberView> {
    let page = pages::chosen(change, new.status_page_id).await?;
    let mut subscriber = Subscriber::new(page.id, new.kind.unwrap_or(SubscriberKind::Email), change.now);
    apply(change, &mut subscriber, new.into()).await?;
    ensure_room(change).await?;
    invite(change, "created", subscriber).await
}

/// The public form. It behaves the same to the visitor whether or not the address is subscribed.
pub async fn request(change: &mut Change, mut wanted: Subscriber) -> Result {
    // Before looking the address up, so that a refusal says nothing about it.
    ensure_room(change).await?;
    members::ensure_may_mail_others(change).await?;
    let known = store::by_address(change, wanted.status_page_id, &wanted.address).await?;
    let is_settled = |known: &Subscriber| {
        !known.is_locked_out
            && (known.confirmed_at.is_some() || change.now.since(known.invited_at) < OPT_IN_PAUSE)
    };
    if known.as_ref().is_some_and(is_settled) || change.app.limits.opt_in.spend(wanted.recipient()).is_err() {
        return Ok(());
    }
    if let Some(known) = known {
        wanted = Subscriber {
            id: known.id,
            sealed_target: known.sealed_target,
            is_self_requested: known.is_self_requested,
            created_at: known.created_at,
            ..wanted
        };
    }
    invite(change, "invited", wanted).await.map(drop)
}

/// Consent was for one address and one page, so changing either asks for it again.
pub async fn update(change: &mut Change, id: SubscriberId, patch: SubscriberPatch) -> Result<SubscriberView> {
    let before: Subscriber = change.get(id).await?;
    let mut subscriber = before.clone();
    apply(change, &mut subscriber, patch).await?;
    if (&subscriber.address, subscriber.status_page_id) == (&before.address, before.status_page_id) {
        return publish(change, "updated", Subscriber { sealed_target: before.sealed_target, ..subscriber })
            .await;
    }
    change.plan().refuse_paused(Quota::Subscribers, subscriber.paused_reason.as_ref())?;
    invite(
        change,
        "updated",
        Subscriber { confirmed_at: None, invited_at: change.now, is_locked_out: false, ..subscriber },
    )
    .await
}

async fn apply(change: &mut Change, subscriber: &mut Subscriber, patch: SubscriberPatch) -> Result {
    if patch.kind.is_some_and(|kind| kind != subscriber.kind) {
        return Err(Error::invalid("kind", "This cannot be changed. Add another subscriber instead."));
    }
    let (field, typed, other) = match subscriber.kind {
        SubscriberKind::Email => ("email", patch.email, patch.url.map(|_| "url")),
        _ => ("url", patch.url, patch.email.map(|_| "email")),
    };
    if let Some(other) = other {
        return Err(Error::invalid(
            other,
            format!("A subscriber of the kind {} has no {other}.", subscriber.kind.as_str()),
        ));
    }
    match typed {
        Some(typed) => subscriber.set_address(&change.app, &typed)?,
        None if subscriber.address.is_empty() => return Err(Error::invalid(field, "This is required.")),
        None => {}
    }
    if patch.status_page_id.is_some_and(|page| page != subscriber.status_page_id) {
        subscriber.status_page_id = pages::chosen(change, patch.status_page_id).await?.id;
        subscriber.service_ids.clear();
    }
    if let Some(ids) = patch.service_ids {
        subscriber.service_ids.0 =
            change.existing::<Service, _>("service_ids", ids, &subscriber.service_ids).await?;
    }
    match store::by_address(change, subscriber.status_page_id, &subscriber.address).await? {
        Some(other) if other.id != subscriber.id => {
            Err(Error::taken(field, "This address is on that page's list already."))
        }
        _ => Ok(()),
    }
}

async fn ensure_room(change: &mut Change) -> Result {
    if change.plan().limit(Quota::Subscribers).is_none() {
        return Ok(());
    }
    let used = count(change).await?;
    change.plan().room(Quota::Subscribers, used)
}

async fn invite(change: &mut Change, verb: &str, subscriber: Subscriber) -> Result<SubscriberView> {
    members::ensure_may_mail_others(change).await?;
    let job = Job::OptIn { subscriber: subscriber.id, is_hook: subscriber.kind != SubscriberKind::Email };
    outbox::enqueue(change, None, vec![job]).await?;
    publish(change, verb, subscriber).await
}

async fn publish(change: &mut Change, verb: &str, subscriber: Subscriber) -> Result<SubscriberView> {
    change.put(&subscriber).await?;
    rebalance(change).await?;
    let view = change.get::<Subscriber>(subscriber.id).await?.into();
    change.changed(verb, &view).await?;
    Ok(view)
}

/// Staff, unlike a link, can also let someone through the page's lock.
pub async fn confirm(change: &mut Change, id: SubscriberId) -> Result<SubscriberView> {
    let mut subscriber: Subscriber = change.get(id).await?;
    subscriber.confirmed_at.get_or_insert(change.now);
    subscriber.is_locked_out &= change.actor.is_none();
    publish(change, "confirmed", subscriber).await
}

pub async fn delete(change: &mut Change, id: SubscriberId) -> Result {
    let subscriber: Subscriber = change.get(id).await?;
    change.delete::<Subscriber>(id).await?;
    rebalance(change).await?;
    change.deleted(&SubscriberView::from(subscriber)).await
}

/// Those who subscribed themselves did so under another lock or none, and hear no more behind a new one.
pub async fn follow_lock(db: &mut Tenant, page: &Page) -> Result {
    store::lock_out(db, page.id, page.is_locked()).await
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
