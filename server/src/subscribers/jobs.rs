//! Sending to subscribers. Whoever has left by the time of sending gets nothing.

use serde_json::{Value, json};

use super::{Hook, LinkAction, News, Subscriber, SubscriberKind, news::Worded, store};
use crate::{
    channels::{Card, slack, webhook},
    mail::{
        Mail,
        letters::{OptIn, SubscriberUpdate},
    },
    markdown,
    outbox::{self, Delivery, Job, Retry, SendError},
    pages::Page,
    prelude::*,
};

/// Keeps each transaction short, and the queue shallow, however many subscribers there are.
const BATCH: usize = 256;

/// Enqueues the news for a page's next subscribers, in the transaction that retires `delivery`.
pub async fn announce(
    change: &mut Change,
    delivery: &Delivery,
    page: PageId,
    news: News,
    after: Option<SubscriberId>,
) -> Result {
    let subscribers = store::reachable_after(change, page, after, BATCH).await?;
    let Some(shown) = change.find::<Page>(page).await?.filter(|_| !subscribers.is_empty()) else {
        return Ok(());
    };
    let Some(worded) = news.word(&change.app.clone(), change, &shown).await? else { return Ok(()) };
    let job = |subscriber: &Subscriber| Job::News {
        subscriber: subscriber.id,
        is_hook: subscriber.kind != SubscriberKind::Email,
        news: news.clone(),
    };
    let mut jobs: Vec<_> =
        subscribers.iter().filter(|subscriber| subscriber.follows(&worded.services)).map(job).collect();
    if let Some(last) = subscribers.get(BATCH - 1) {
        jobs.push(Job::Announcement { page, news, after: Some(last.id) });
    }
    outbox::enqueue_at(change, delivery.position, delivery.incident_id, jobs).await
}

pub async fn send_opt_in(
    app: &App,
    mut db: Tenant,
    id: DeliveryId,
    subscriber: SubscriberId,
) -> Result<(), SendError> {
    let Some(subscriber) = db.find::<Subscriber>(subscriber).await? else { return Ok(()) };
    // A webhook that staff have confirmed still has to learn its secret.
    if subscriber.confirmed_at.is_some() && subscriber.kind != SubscriberKind::Webhook {
        return Ok(());
    }
    let page: Page = db.get(subscriber.status_page_id).await?;
    let (words, url) = (page.language.words(), subscriber.link(app, LinkAction::Confirm));
    let text = words.confirm_text.fill(&[("address", &subscriber.name()), ("page", &page.title)]);
    let card = Card {
        headline: words.confirm_subject.with(&page.title),
        text: format!("{text} {}", words.confirm_footer),
        links: vec![(words.confirm_button.to_string(), url.clone())],
    };
    let mut data = json!({ "page": { "title": page.title }, "confirm_url": url });
    data["secret"] = json!(subscriber.hook(app)?.map(|hook| hook.secret));
    let mail = || OptIn { page: &page, text, url }.mail();
    match subscriber.deliver(app, db.scope(), id, mail, card, ("subscription.requested", data)).await {
        // Nobody has agreed to hear from us, so a URL is tried once.
        Err(error) if subscriber.is_self_requested && subscriber.kind != SubscriberKind::Email => {
            Err(SendError::permanent(error))
        }
        outcome => outcome,
    }
}

pub async fn send_news(
    app: &App,
    mut db: Tenant,
    id: DeliveryId,
    subscriber: SubscriberId,
    news: News,
) -> Result<(), SendError> {
    let Some(subscriber) = store::reachable(&mut db, subscriber).await? else { return Ok(()) };
    let Some(page) = db.find::<Page>(subscriber.status_page_id).await?.filter(Page::is_served) else {
        return Ok(());
    };
    let Some(Worded { bulletin, event, mut data, .. }) = news.word(app, &mut db, &page).await? else {
        return Ok(());
    };
    let [preferences_url, unsubscribe_url] =
        [LinkAction::Preferences, LinkAction::Unsubscribe].map(|action| subscriber.link(app, action));
    (data["preferences_url"], data["unsubscribe_url"]) = (json!(preferences_url), json!(unsubscribe_url));
    let words = page.language.words();
    let facts: String = bulletin.facts.iter().map(|(name, value)| format!("{name}: {value}\n")).collect();
    let links = [
        (&words.details, &bulletin.url),
        (&words.preferences, &preferences_url),
        (&words.unsubscribe, &unsubscribe_url),
    ];
    let card = Card {
        headline: bulletin.subject(&page),
        text: format!("{facts}\n{}", markdown::to_plain(&bulletin.body)),
        links: links.map(|(label, url)| (label.to_string(), url.clone())).into(),
    };
    let mail = || SubscriberUpdate { page: &page, bulletin, preferences_url, unsubscribe_url }.mail();
    subscriber.deliver(app, db.scope(), id, mail, card, (&event, data)).await
}

impl Subscriber {
    fn hook(&self, app: &App) -> Result<Option<Hook>> {
        self.sealed_target.as_ref().map(|sealed| app.secrets.open(self.id.0, sealed)).transpose()
    }

    /// Sends whichever of the three forms suits its kind. A receiver that says it is gone is unsubscribed.
    async fn deliver(
        &self,
        app: &App,
        scope: Scope,
        id: DeliveryId,
        mail: impl FnOnce() -> Result<Mail>,
        card: Card,
        (event, data): (&str, Value),
    ) -> Result<(), SendError> {
        let Some(hook) = self.hook(app)? else { return app.mailer.send(id, &self.address, mail()?).await };
        let (egress, now) = (self.egress(app), app.now());
        let outcome = if self.kind == SubscriberKind::Slack {
            slack::send(egress, &hook.url, &card, now).await
        } else {
            let body = json!({ "type": event, "timestamp": now, "data": data });
            webhook::send(egress, &hook.url, &hook.secret, id, body.to_string(), now).await
        };
        if outcome.as_ref().is_err_and(|error| error.retry == Retry::Gone) {
            let mut change = Change::begin(app, scope, None).await?;
            if change.find::<Self>(self.id).await?.is_some_and(|stored| stored.address == self.address) {
                super::delete(&mut change, self.id).await?;
            }
            change.commit().await?;
        }
        outcome
    }
}
