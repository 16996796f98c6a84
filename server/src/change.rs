//! A tenant's write transaction: the change, its audit row, its event and its outbox rows commit together.
//!
//! It starts by locking the organization's row, so one tenant's changes run one at a time on every
//! database. Rules may therefore read and then write, and events are numbered in commit order.

use std::{
    collections::HashSet,
    ops::{Deref, DerefMut},
    time::Duration,
};

use uuid::Uuid;

use crate::{
    audit, events, orgs,
    plans::Allowance,
    prelude::*,
    signals::{self, Signal},
    turns::Turn,
};

/// How long a change waits for its tenant's earlier ones.
const PATIENCE: Duration = Duration::from_secs(30);

/// Who makes a change: a person, an API key or Stripe. The engine's changes have none.
#[derive(Clone)]
pub struct Actor {
    pub id: Uuid,
    pub name: String,
}

/// Something that a change can be about.
pub trait Subject: Serialize {
    /// The first half of its events' names.
    const KIND: &'static str;
    /// Whether public pages may show it.
    const ON_PAGES: bool;
    fn identity(&self) -> (Uuid, &str);
}

pub struct Change {
    pub app: App,
    pub now: Time,
    pub actor: Option<Actor>,
    /// The plan in force, which cannot change while the lock is held.
    pub plan_id: String,
    db: Tenant,
    last_event: i64,
    signals: HashSet<Signal>,
    _turn: Option<Turn>,
}

#[must_use]
pub struct Part(i64);

impl Change {
    pub async fn begin(app: &App, scope: Scope, actor: Option<Actor>) -> Result<Self> {
        let turn = Self::turn(app, scope).await?;
        Ok(Self { actor, ..Self::in_turn(app, scope, turn).await? })
    }

    /// A tenant's changes queue here and not for connections, so a busy or blocked tenant takes only one of those.
    pub async fn turn(app: &App, scope: Scope) -> Result<Turn> {
        tokio::time::timeout(PATIENCE, app.turns.take(scope.organization())).await.map_err(|_| {
            Error::unavailable(
                "An earlier change to this organization is taking long. Try again in a moment.",
            )
        })
    }

    pub async fn in_turn(app: &App, scope: Scope, turn: Turn) -> Result<Self> {
        Ok(Self { _turn: Some(turn), ..Self::within(app, app.db.write().await?, scope, None).await? })
    }

    /// Continues a transaction that began outside any tenant.
    pub async fn within(app: &App, transaction: Conn, scope: Scope, actor: Option<Actor>) -> Result<Self> {
        let mut db = transaction.scoped(scope);
        let (last_event, plan_id) = orgs::lock(&mut db).await?;
        Ok(Self {
            app: app.clone(),
            now: app.now(),
            actor,
            plan_id,
            db,
            last_event,
            signals: HashSet::new(),
            _turn: None,
        })
    }

    pub fn plan(&self) -> Allowance<'_> {
        Allowance::new(&self.app, &self.plan_id)
    }

    pub fn actor_name(&self) -> Option<String> {
        self.actor.as_ref().map(|actor| actor.name.clone())
    }

    /// Notes that `subject` was created or edited, as `verb` says, and announces `<kind>.changed`.
    pub async fn changed<S: Subject + Sync>(&mut self, verb: &str, subject: &S) -> Result {
        self.audit(verb, subject).await?;
        self.announce("changed", subject).await
    }

    pub async fn deleted<S: Subject + Sync>(&mut self, subject: &S) -> Result {
        self.audit("deleted", subject).await?;
        self.emit::<S>("deleted", serde_json::json!({ "id": subject.identity().0 }).to_string()).await
    }

    /// Adds a row to the audit log, unless it is the engine that acts.
    pub async fn audit<S: Subject + Sync>(&mut self, verb: &str, subject: &S) -> Result {
        let Some(actor) = &self.actor else { return Ok(()) };
        audit::append(&mut self.db, actor, format!("{}.{verb}", S::KIND), subject.identity(), self.now).await
    }

    /// Adds `<kind>.<verb>` to the event stream.
    pub async fn announce<S: Subject + Sync>(&mut self, verb: &str, subject: &S) -> Result {
        self.emit::<S>(verb, serde_json::to_string(subject)?).await
    }

    async fn emit<S: Subject>(&mut self, verb: &str, data: String) -> Result {
        self.last_event += 1;
        events::append(&mut self.db, self.last_event, format!("{}.{verb}", S::KIND), data, self.now).await?;
        let organization = self.scope().organization();
        self.signal(Signal::Stream(organization));
        if S::ON_PAGES {
            self.signal(Signal::Pages(organization));
        }
        Ok(())
    }

    /// The number of the tenant's latest event, which orders this change among the others.
    pub fn position(&self) -> i64 {
        self.last_event
    }

    /// For a change that may hide something: pages as they were are not served again, not even as stale copies.
    pub fn withdraw_pages(&mut self) {
        self.signal(Signal::PagesWithdrawn(self.scope().organization()));
    }

    /// Raises `signal` on every node once this commits.
    pub fn signal(&mut self, signal: Signal) {
        self.signals.insert(signal);
    }

    /// Begins a part that `end_part` keeps or takes back. Parts can be nested.
    pub async fn begin_part(&mut self) -> Result<Part> {
        self.db.shared().run("SAVEPOINT part").await.map(|()| Part(self.last_event))
    }

    pub async fn end_part(&mut self, part: Part, is_kept: bool) -> Result {
        if !is_kept {
            self.db.shared().run("ROLLBACK TO SAVEPOINT part").await?;
            self.last_event = part.0;
        }
        self.db.shared().run("RELEASE SAVEPOINT part").await
    }

    pub async fn commit(mut self) -> Result {
        if self.signals.contains(&Signal::Stream(self.scope().organization())) {
            orgs::set_last_event(&mut self.db, self.last_event).await?;
        }
        commit(&self.app, self.db.into_shared(), self.signals.into_iter().collect()).await
    }
}

/// Commits a transaction and then raises `signals` on every node.
pub async fn commit(app: &App, mut transaction: Conn, signals: Vec<Signal>) -> Result {
    transaction.broadcast(app.db.node(), &signals).await?;
    let app = app.clone();
    // In a task of its own, so that a client that hangs up cannot stop us between the two.
    tokio::spawn(async move {
        // Also after an error, which may be only the reply being lost.
        let outcome = transaction.commit().await;
        signals.into_iter().for_each(|signal| signals::raise(&app, signal));
        outcome
    })
    .await?
}

impl Deref for Change {
    type Target = Tenant;
    fn deref(&self) -> &Tenant {
        &self.db
    }
}

impl DerefMut for Change {
    fn deref_mut(&mut self) -> &mut Tenant {
        &mut self.db
    }
}
