//! Sends one lane of the outbox: claim in a short transaction, send outside it, then settle the row.

use std::{collections::HashMap, pin::pin, task::Poll, time::Duration};

use tokio::{task::JoinSet, time::Instant};

use crate::{
    channels::{self, Occasion},
    clock, contacts,
    incidents::{self, EntryKind},
    mail::MailDelivery,
    metrics,
    outbox::{self, Delivery, Job, Lane, Load, SendError},
    paging,
    prelude::*,
    subscribers,
    tenure::Term,
};

/// A commit wakes the courier. Polling covers a signal that was lost.
const POLL_EVERY: Duration = Duration::from_secs(5);

pub struct Courier {
    app: App,
    lane: Lane,
    sending: JoinSet<()>,
    routes: HashMap<tokio::task::Id, (String, Option<Scope>)>,
}

impl Courier {
    pub fn new(app: App, lane: Lane) -> Self {
        Self { app, lane, sending: JoinSet::new(), routes: HashMap::new() }
    }

    pub async fn run(mut self) {
        let app = self.app.clone();
        while !app.stopping.is_cancelled() {
            let wait = self.start_due().await.inspect_err(|error| error.log("claiming deliveries"));
            tokio::select! {
                () = app.stopping.cancelled() => {}
                () = app.signals.lane(self.lane).notified() => {}
                () = tokio::time::sleep(wait.unwrap_or(Duration::from_secs(1))) => {}
                true = self.reap() => {}
            }
        }
        while self.reap().await {}
    }

    /// Sends until nothing is due.
    pub async fn drain(mut self) -> Result {
        self.start_due().await?;
        while self.reap().await {
            self.start_due().await?;
        }
        Ok(())
    }

    /// Starts as many deliveries as there is room for, and says how long until it is worth looking again.
    async fn start_due(&mut self) -> Result<Duration> {
        let capacity = match self.lane {
            Lane::Staff | Lane::Hooks => 64,
            Lane::Channels => 512,
            Lane::Bulk => 16,
        };
        let now = self.app.now();
        while self.sending.len() < capacity {
            let mut load = Load::default();
            for (route, tenant) in self.routes.values() {
                load.admit(route, *tenant);
            }
            // A node without a lease still sends, since no page may wait for one. It only cannot be relieved early.
            let (term, room) = (self.app.tenure.term(), capacity - self.sending.len());
            let claimed =
                outbox::claim(&self.app, self.lane, load, room, term.map(|_| self.app.db.node())).await?;
            if claimed.is_empty() {
                break;
            }
            for delivery in claimed {
                let (app, route) = (self.app.clone(), (delivery.route.clone(), delivery.organization_id));
                let task = self.sending.spawn(async move {
                    // The row stays leased, and comes due again by itself.
                    let _ = attempt(&app, &delivery, term).await.inspect_err(|error| error.log("a delivery"));
                });
                self.routes.insert(task.id(), route);
            }
        }
        let next = outbox::next_due(&mut self.app.db.read(), self.lane, now).await?;
        Ok(next.map_or(POLL_EVERY, |due| due.since(self.app.now()).min(POLL_EVERY)))
    }

    /// Waits for at least one delivery to end. False when none is under way.
    async fn reap(&mut self) -> bool {
        let Some(first) = self.sending.join_next_with_id().await else { return false };
        for ended in std::iter::once(first).chain(std::iter::from_fn(|| self.sending.try_join_next_with_id()))
        {
            self.routes.remove(&ended.map_or_else(|panic| panic.id(), |(id, ())| id));
        }
        true
    }
}

/// Sends, and stops as soon as another node may have taken over: a process that wakes from a freeze takes no further step.
async fn send_within_lease(
    app: &App,
    delivery: &Delivery,
    job: Job,
    term: Option<Term>,
) -> Result<(), SendError> {
    let deadline = Instant::now() + delivery.time_left(app.now());
    let timed_out =
        || SendError::passing(format!("Not accepted within {}", clock::spell(delivery.lane.send_timeout())));
    let mut sending = pin!(tokio::time::timeout_at(deadline, send(app, delivery, job)));
    std::future::poll_fn(|context| {
        if app.db.is_shared() && term.is_some() && app.tenure.term() != term {
            Poll::Ready(Err(SendError::passing("The server was interrupted")))
        } else if Instant::now() >= deadline {
            Poll::Ready(Err(timed_out()))
        } else {
            sending.as_mut().poll(context).map(|sent| sent.unwrap_or_else(|_| Err(timed_out())))
        }
    })
    .await
}

async fn attempt(app: &App, delivery: &Delivery, term: Option<Term>) -> Result {
    let job: Job = serde_json::from_str(&delivery.job)?;
    let name = job.timeline_name();
    let person = match &job {
        Job::Personal { member, message, .. } if message.occasion == Occasion::Page => Some(*member),
        _ => None,
    };
    let is_filed = matches!(job, Job::Mail { .. }) && app.mailer.delivery() == MailDelivery::Files;
    let done = if is_filed { "was written to a file, since no mail server is set" } else { "was sent" };
    let is_message = !matches!(job, Job::Announcement { .. });
    let outcome = send_within_lease(app, delivery, job, term).await.map(|()| done);
    let counter = if outcome.is_ok() { &app.metrics.deliveries } else { &app.metrics.delivery_failures };
    counter.get_or_create(&metrics::of_lane(delivery.lane)).inc_by(is_message.into());

    let Some((scope, name)) = delivery.organization_id.zip(name).filter(|_| delivery.incident_id.is_some())
    else {
        let mut db = app.db.write().await?;
        settle(&mut db, delivery, outcome, app.now()).await?;
        return db.commit().await;
    };
    let mut change = match Change::begin(app, scope, None).await {
        Err(organization_is_gone) if organization_is_gone.is_not_found() => return Ok(()),
        change => change?,
    };
    let is_first_failure = outcome.is_err() && delivery.last_error.is_none();
    if let Some((kind, what)) = settle(change.shared(), delivery, outcome, app.now()).await? {
        let about = delivery.incidents();
        incidents::note_attempt(&mut change, &about, delivery.id, kind, format!("{name} {what}")).await?;
        if let Some(member) = person.filter(|_| is_first_failure) {
            paging::fall_back(&mut change, &about, member).await?;
        }
    }
    change.commit().await
}

async fn send(app: &App, delivery: &Delivery, job: Job) -> Result<(), SendError> {
    let scope =
        || delivery.organization_id.ok_or_else(|| SendError::permanent("The job has no organization"));
    let (id, db) = (delivery.id, || scope().map(|scope| app.db.read().scoped(scope)));
    match job {
        Job::Mail { to, mail } => app.mailer.send(id, &to, mail).await,
        Job::Letter { to, sealed_mail } => {
            app.mailer.send(id, &to, app.secrets.open(id.0, &sealed_mail)?).await
        }
        Job::Channel { channel, message, .. } => channels::deliver(app, db()?, id, channel, &message).await,
        Job::Personal { member, way, message, .. } => {
            contacts::deliver(app, db()?, id, member, way, &message).await
        }
        Job::OptIn { subscriber, .. } => subscribers::send_opt_in(app, db()?, id, subscriber).await,
        Job::News { subscriber, news, .. } => subscribers::send_news(app, db()?, id, subscriber, news).await,
        Job::Announcement { page, news, after } => {
            let mut change = Change::begin(app, scope()?, None).await?;
            if outbox::remove(change.shared(), delivery).await? {
                subscribers::announce(&mut change, delivery, page, news, after).await?;
            }
            Ok(change.commit().await?)
        }
    }
}

/// Retires or reschedules the row. Returns what a timeline should hear, unless another attempt has taken over.
async fn settle(
    db: &mut Conn,
    delivery: &Delivery,
    outcome: Result<&str, SendError>,
    now: Time,
) -> Result<Option<(EntryKind, String)>> {
    let error = match outcome {
        Ok(done) => {
            return Ok(outbox::remove(db, delivery).await?.then(|| (EntryKind::Notified, done.into())));
        }
        Err(error) => error,
    };
    let next = delivery.next_attempt(&error, now);
    tracing::warn!(delivery = %delivery.id, attempt = delivery.attempts, given_up = next.is_none(), %error, "a delivery failed");
    let is_news = outbox::reschedule(db, delivery, next, &error.message).await?;
    let outlook = if next.is_some() { "will be retried" } else { "was given up" };
    Ok(is_news.then(|| (EntryKind::DeliveryFailed, format!("failed and {outlook}: {error}"))))
}
