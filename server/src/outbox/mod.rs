//! Every mail and webhook is a row, written with the change that causes it and sent at least once.

mod routes;
mod store;

use std::time::Duration;

pub use self::{
    routes::routes,
    store::{Load, claim, next_due, prune, queues, release, remove, reschedule},
};
use crate::{
    channels::Message,
    clock::{HOUR, MINUTE, days},
    contacts::Way,
    incidents::Incident,
    mail::Mail,
    prelude::*,
    signals::Signal,
    subscribers::News,
};

const GIVE_UP_AFTER: Duration = days(3);
/// How much longer than a send its lease is.
const LEASE_MARGIN: Duration = Duration::from_secs(3);

text_enum! {
    /// Each lane has workers of its own, so that mail to a crowd never delays a page.
    pub enum Lane {
        Staff = "staff",
        /// Apart from mail to staff, since tenants choose the receivers, and they can hang.
        Channels = "channels",
        Bulk = "bulk",
        /// Subscribers' webhooks.
        Hooks = "hooks",
    }
}

impl Lane {
    pub const ALL: [Self; 4] = [Self::Staff, Self::Channels, Self::Bulk, Self::Hooks];

    /// The longest that one attempt may take. Pages get less, so that one cut off by a crash is soon sent again.
    pub fn send_timeout(self) -> Duration {
        Duration::from_secs(if self == Self::Bulk { 25 } else { 12 })
    }
}

/// Stored as JSON, so later releases must still read every variant.
#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Job {
    Mail {
        to: String,
        mail: Mail,
    },
    Channel {
        channel: ChannelId,
        name: String,
        message: Message,
    },
    /// A push or an SMS to a member, at the address that they have when it is sent.
    Personal {
        member: MemberId,
        name: String,
        way: Way,
        message: Message,
    },
    /// Mail to a person rather than for a tenant. It is encrypted, since its link may be a credential.
    Letter {
        to: String,
        sealed_mail: String,
    },
    /// Asks a new subscriber to confirm.
    OptIn {
        subscriber: SubscriberId,
        is_hook: bool,
    },
    /// Enqueues `News` for a page's next subscribers, and itself for the rest.
    Announcement {
        page: PageId,
        news: News,
        after: Option<SubscriberId>,
    },
    News {
        subscriber: SubscriberId,
        is_hook: bool,
        news: News,
    },
}

impl Job {
    /// Its lane; its route, of which only a few jobs run at once so that a slow one holds up no
    /// other; and its recipient, who gets the messages about one incident in order.
    fn addressing(&self, scope: Option<Scope>) -> (Lane, String, String) {
        let organization = scope.map_or(String::new(), |scope| scope.organization().to_string());
        match self {
            Self::Letter { to, .. } => (Lane::Bulk, "letters".into(), to.clone()),
            Self::Mail { to, .. } => (Lane::Staff, format!("mail/{organization}"), to.clone()),
            Self::Personal { member, way, .. } => {
                let route = format!("{}/{member}", way.as_str());
                (if *way == Way::Sms { Lane::Staff } else { Lane::Channels }, route.clone(), route)
            }
            Self::Channel { channel, .. } => {
                (Lane::Channels, format!("channel/{channel}"), channel.to_string())
            }
            // A URL can hang, which must not hold up the mail.
            Self::OptIn { subscriber, is_hook: true } | Self::News { subscriber, is_hook: true, .. } => {
                (Lane::Hooks, format!("hooks/{organization}"), subscriber.to_string())
            }
            Self::OptIn { subscriber, .. } => {
                (Lane::Bulk, format!("opt-in/{organization}"), subscriber.to_string())
            }
            Self::Announcement { page, .. } => {
                (Lane::Bulk, format!("subscribers/{organization}"), page.to_string())
            }
            Self::News { subscriber, .. } => {
                (Lane::Bulk, format!("subscribers/{organization}"), subscriber.to_string())
            }
        }
    }

    /// How the incident's timeline names it, if it tells staff.
    pub fn timeline_name(&self) -> Option<String> {
        match self {
            Self::Mail { to, .. } => Some(format!("Mail to {to}")),
            Self::Personal { name, way, .. } => {
                Some(format!("{} to {name}", if *way == Way::Sms { "SMS" } else { "Push" }))
            }
            Self::Channel { name, .. } => Some(format!("Message to {name}")),
            _ => None,
        }
    }
}

record! {
    pub struct Delivery in "outbox" of Conn {
        /// Also the idempotency key that the receiver sees on every attempt.
        pub id: DeliveryId,
        pub organization_id: Option<Scope>,
        pub incident_id: Option<IncidentId>,
        /// The other incidents of a digest.
        also_about: Stored<Vec<IncidentId>>,
        pub lane: Lane,
        pub route: String,
        thread: Option<String>,
        pub position: i64,
        pub job: String,
        pub attempts: i64,
        due_at: Option<Time>,
        /// The node that is sending it. If that dies, it is due at once.
        claimed_by: Option<uuid::Uuid>,
        pub last_error: Option<String>,
        created_at: Time,
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct SendError {
    pub message: String,
    pub retry: Retry,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Retry {
    /// This message will never be taken.
    Never,
    /// Nor will any other: the receiver is no more.
    Gone,
    /// After the lane's usual pause, or this if it is longer.
    After(Duration),
}

impl SendError {
    pub fn passing(message: impl ToString) -> Self {
        Self { message: crate::text::excerpt(&message.to_string(), 500), retry: Retry::After(Duration::ZERO) }
    }

    pub fn permanent(message: impl ToString) -> Self {
        Self { retry: Retry::Never, ..Self::passing(message) }
    }
}

impl From<Error> for SendError {
    fn from(error: Error) -> Self {
        error.log("preparing a message");
        Self::passing(error.detail)
    }
}

impl Delivery {
    fn new(
        id: DeliveryId,
        scope: Option<Scope>,
        incident_id: Option<IncidentId>,
        job: &Job,
        now: Time,
    ) -> Result<Self> {
        let (lane, route, recipient) = job.addressing(scope);
        Ok(Self {
            id,
            organization_id: scope,
            incident_id,
            also_about: Stored::default(),
            lane,
            route,
            thread: incident_id.map(|incident| format!("{incident}/{recipient}")),
            position: 0,
            job: serde_json::to_string(job)?,
            attempts: 0,
            due_at: Some(now),
            claimed_by: None,
            last_error: None,
            created_at: now,
        })
    }

    pub fn incidents(&self) -> Vec<IncidentId> {
        self.incident_id.iter().chain(&*self.also_about).copied().collect()
    }

    /// How long the send of a claimed one may still take.
    pub fn time_left(&self, now: Time) -> Duration {
        self.due_at.unwrap_or(now).since(now).saturating_sub(LEASE_MARGIN).min(self.lane.send_timeout())
    }

    /// When to try again after a failure, if at all.
    pub fn next_attempt(&self, error: &SendError, now: Time) -> Option<Time> {
        let age = now.since(self.created_at);
        let Retry::After(asked) = error.retry else { return None };
        let (first, longest) = match self.lane {
            Lane::Staff | Lane::Channels if age < HOUR => (Duration::from_secs(2), Duration::from_secs(30)),
            Lane::Staff | Lane::Channels => (Duration::from_secs(2), MINUTE * 5),
            Lane::Bulk | Lane::Hooks => (Duration::from_secs(15), MINUTE * 30),
        };
        let pause = (first * (1 << (self.attempts - 1).clamp(0, 10))).min(longest).max(asked.min(HOUR));
        (age < GIVE_UP_AFTER).then(|| now + pause)
    }
}

pub async fn enqueue(change: &mut Change, incident: Option<IncidentId>, jobs: Vec<Job>) -> Result {
    let position = change.position();
    enqueue_at(change, position, incident, jobs).await
}

/// Enqueues one message about several incidents.
pub async fn enqueue_about(change: &mut Change, incidents: &[IncidentId], job: Job) -> Result {
    let row = Delivery::new(
        DeliveryId::generate(),
        Some(change.scope()),
        incidents.first().copied(),
        &job,
        change.now,
    )?;
    let row = Delivery {
        position: change.position(),
        also_about: Stored(incidents.iter().skip(1).copied().collect()),
        ..row
    };
    change.signal(Signal::Outbox(row.lane));
    change.shared().insert(&row).await
}

/// An incident's unsent messages are deleted with it. A digest is handed to another of its incidents first.
pub async fn spare_digests(db: &mut Tenant, leaving: IncidentId) -> Result {
    for mut delivery in store::digests_of(db.shared(), leaving).await? {
        if let Some(heir) = db.all_in::<Incident, _>("id", &delivery.also_about).await?.first() {
            delivery.also_about.retain(|id| *id != heir.id);
            db.shared().save(&Delivery { incident_id: Some(heir.id), ..delivery }).await?;
        }
    }
    Ok(())
}

/// Enqueues jobs that carry on an earlier change's work, at that change's place in the order.
pub async fn enqueue_at(
    change: &mut Change,
    position: i64,
    incident_id: Option<IncidentId>,
    jobs: Vec<Job>,
) -> Result {
    let mut rows = Vec::new();
    for job in jobs {
        let row = Delivery::new(DeliveryId::generate(), Some(change.scope()), incident_id, &job, change.now)?;
        change.signal(Signal::Outbox(row.lane));
        rows.push(Delivery { position, ..row });
    }
    change.shared().insert_all(&rows).await
}

/// Enqueues a mail to a person. Returns the signal to raise when `db` commits.
pub async fn post_letter(app: &App, db: &mut Conn, to: &str, mail: Mail) -> Result<Signal> {
    let id = DeliveryId::generate();
    let job = Job::Letter { to: to.into(), sealed_mail: app.secrets.seal(id.0, &mail)? };
    let row = Delivery::new(id, None, None, &job, app.now())?;
    db.insert(&row).await.map(|()| Signal::Outbox(row.lane))
}
