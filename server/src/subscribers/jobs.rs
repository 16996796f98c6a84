//! Mail to subscribers. Each is written when it is sent, so whoever has left by then gets nothing.

use super::{LinkAction, Subscriber, store};
use crate::{
    incidents::{self, IncidentUpdate},
    mail::letters::{OptIn, SubscriberUpdate},
    orgs,
    outbox::{self, Delivery, Job, SendError},
    pages::Page,
    prelude::*,
};

/// Keeps each transaction short, and the queue shallow, however many subscribers there are.
const BATCH: usize = 256;

/// Enqueues the mail for a page's next subscribers, in the transaction that retires `delivery`.
pub async fn announce(
    change: &mut Change,
    delivery: &Delivery,
    page: PageId,
    update: UpdateId,
    after: Option<SubscriberId>,
) -> Result {
    let subscribers = store::confirmed_after(change, page, after, BATCH).await?;
    let mut jobs: Vec<_> = subscribers
        .iter()
        .map(|subscriber| Job::SubscriberMail { subscriber: subscriber.id, update })
        .collect();
    if let Some(last) = subscribers.get(BATCH - 1) {
        jobs.push(Job::Announcement { page, update, after: Some(last.id) });
    }
    outbox::enqueue_at(change, delivery.position, delivery.incident_id, jobs).await
}

pub async fn send_opt_in(
    app: &App,
    mut db: Tenant,
    id: DeliveryId,
    subscriber: SubscriberId,
) -> Result<(), SendError> {
    let Some(subscriber) =
        db.find::<Subscriber>(subscriber).await?.filter(|subscriber| subscriber.confirmed_at.is_none())
    else {
        return Ok(());
    };
    let page: Page = db.get(subscriber.status_page_id).await?;
    let mail = OptIn { page_title: page.title, url: subscriber.link(app, LinkAction::Confirm) }.mail()?;
    app.mailer.send(id, &subscriber.email, mail).await
}

pub async fn send_update(
    app: &App,
    mut db: Tenant,
    id: DeliveryId,
    subscriber: SubscriberId,
    update: UpdateId,
) -> Result<(), SendError> {
    let subscriber =
        db.find::<Subscriber>(subscriber).await?.filter(|subscriber| subscriber.confirmed_at.is_some());
    let (Some(subscriber), Some(update)) = (subscriber, db.find::<IncidentUpdate>(update).await?) else {
        return Ok(());
    };
    let incident = db.get(update.incident_id).await?;
    let view = incidents::views(app, &mut db, vec![incident]).await?.remove(0);
    let Some(page) = view.pages.iter().find(|page| page.id == subscriber.status_page_id) else {
        return Ok(());
    };
    let page_url = page.url(app, &orgs::current(&mut db).await?);
    let mail =
        SubscriberUpdate::new(page, &page_url, &view, &update, subscriber.link(app, LinkAction::Unsubscribe))
            .mail()?;
    app.mailer.send(id, &subscriber.email, mail).await
}
