//! The order in which results are stored. Routine ones of all tenants share a transaction. Those that
//! change something wait in their tenant's queue, and the queues take turns, so a storm delays only its own tenant.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    pin::pin,
    time::Duration,
};

use parking_lot::Mutex;
use tokio::{
    sync::{Semaphore, SemaphorePermit, oneshot},
    time::{Instant, timeout},
};

use super::record::{self, Report};
use crate::{clock::MINUTE, prelude::*};

/// How many queues write at once, and so how many a request's own write can find ahead of it.
const WRITERS: usize = 2;
/// Bounds the memory of all queues together.
const MAX_WAITING: usize = 100_000;
/// Bounds the time for which one transaction of routine results holds the database.
const ROUTINE_BATCH: usize = 1024;
/// Past its longest timeout and a minute in the queue, a result no longer describes the present.
const MAX_AGE: Duration = MINUTE.saturating_mul(2);
/// A tenant that waits longer for its organization's row is blocked by another node, and gives up its place as a writer.
const BLOCKED_AFTER: Duration = Duration::from_millis(250);

pub struct Backlog {
    /// A tenant has one for as long as a task is working through it.
    queues: Mutex<HashMap<Scope, Queue>>,
    writers: Semaphore,
}

#[derive(Default)]
struct Queue {
    reports: Vec<Report>,
    receipts: Vec<oneshot::Sender<Result>>,
    /// How many the task has taken out and is storing.
    in_hand: usize,
    taken_at: Option<Instant>,
}

/// For one tenant's reports that had to queue.
pub struct Receipt {
    /// How many reports its queue had, these among them.
    pub depth: usize,
    /// Since when the oldest of those has been in hand.
    pub since: Instant,
    outcome: oneshot::Receiver<Result>,
}

impl Receipt {
    pub async fn stored(self) -> Result {
        self.outcome.await.unwrap_or_else(|_| Err(Error::unavailable("The server is shutting down.")))
    }
}

impl Default for Backlog {
    fn default() -> Self {
        Self { queues: Mutex::default(), writers: Semaphore::new(WRITERS) }
    }
}

impl Backlog {
    pub fn is_empty(&self) -> bool {
        self.queues.lock().is_empty()
    }
}

/// Stores `reports`, each monitor's in order. One that fails does not hold up the others.
pub async fn record(app: &App, reports: Vec<Report>) -> Result {
    let mut outcome = Ok(());
    for receipt in hand_in(app, reports).await? {
        outcome = outcome.and(receipt.stored().await);
    }
    outcome
}

/// As `record`, without waiting for the queues.
pub async fn hand_in(app: &App, mut reports: Vec<Report>) -> Result<Vec<Receipt>> {
    let mut receipts = Vec::new();
    while !reports.is_empty() {
        let rest = reports.split_off(reports.len().min(ROUTINE_BATCH));
        let (mut behind, free): (Vec<_>, _) = {
            let queues = app.backlog.queues.lock();
            std::mem::replace(&mut reports, rest)
                .into_iter()
                .partition(|report| queues.contains_key(&report.scope))
        };
        let unstored = free.len() + behind.len() + reports.len();
        match record::routine(app, still_good(app, free)).await {
            Ok(notable) => behind.extend(notable),
            Err(error) => {
                app.metrics.results_dropped.inc_by(unstored as u64);
                return Err(error);
            }
        }
        let mut by_tenant = HashMap::<_, Vec<_>>::new();
        behind.into_iter().for_each(|report| by_tenant.entry(report.scope).or_default().push(report));
        receipts.extend(by_tenant.into_iter().map(|(scope, reports)| enqueue(app, scope, reports)));
    }
    Ok(receipts)
}

fn enqueue(app: &App, scope: Scope, mut reports: Vec<Report>) -> Receipt {
    let mut queues = app.backlog.queues.lock();
    let share = MAX_WAITING / (queues.len() + 1).min(1000);
    let queue = queues.entry(scope).or_insert_with(|| {
        tokio::spawn(work_through(app.clone(), scope));
        Queue::default()
    });
    queue.reports.append(&mut reports);
    let excess = queue.reports.len().saturating_sub(share.max(ROUTINE_BATCH));
    app.metrics.results_dropped.inc_by(queue.reports.drain(..excess).count() as u64);
    let (sender, outcome) = oneshot::channel();
    queue.receipts.push(sender);
    let since = queue.taken_at.unwrap_or_else(Instant::now);
    Receipt { depth: queue.in_hand + queue.reports.len(), since, outcome }
}

async fn work_through(app: App, scope: Scope) {
    loop {
        let Queue { reports, receipts, .. } = {
            let mut queues = app.backlog.queues.lock();
            match queues.get_mut(&scope).filter(|queue| !queue.receipts.is_empty()) {
                Some(queue) => {
                    let (in_hand, taken_at) = (queue.reports.len(), Some(Instant::now()));
                    std::mem::replace(queue, Queue { in_hand, taken_at, ..Queue::default() })
                }
                None => return drop(queues.remove(&scope)),
            }
        };
        // In a task of its own, so that a panic does not leave the queue without its worker.
        let stored = tokio::spawn(store(app.clone(), scope, reports.into())).await;
        let failure = stored
            .map_err(Error::from)
            .flatten()
            .inspect_err(|error| error.log("storing check results"))
            .err();
        for receipt in receipts {
            let told = failure.as_ref().map(|error| Error::new(error.status, error.code, &error.detail));
            let _ = receipt.send(told.map_or(Ok(()), Err));
        }
    }
}

/// Counts the reports that are left when storing ends early.
struct Unstored<'a>(&'a App, usize);

impl Drop for Unstored<'_> {
    fn drop(&mut self) {
        self.0.metrics.results_dropped.inc_by(self.1 as u64);
    }
}

/// Most of what follows a monitor's change is routine again, so it is sorted anew after each.
async fn store(app: App, scope: Scope, mut reports: VecDeque<Report>) -> Result {
    let (mut outcome, mut unstored) = (Ok(()), Unstored(&app, reports.len()));
    while !reports.is_empty() {
        let notable = {
            let _writer = app.backlog.writers.acquire().await;
            let batch = still_good(&app, reports.drain(..reports.len().min(ROUTINE_BATCH)).collect());
            unstored.1 = reports.len() + batch.len();
            record::routine(&app, batch).await?
        };
        unstored.1 = reports.len() + notable.len();
        let mut seen = HashSet::new();
        let (mut first, later): (Vec<_>, Vec<_>) =
            notable.into_iter().partition(|report| seen.insert(report.monitor));
        later.into_iter().rev().for_each(|report| reports.push_front(report));
        while !first.is_empty() {
            let (mut change, _writer) = match begin(&app, scope).await {
                Err(organization_is_gone) if organization_is_gone.is_not_found() => return outcome,
                begun => begun?,
            };
            first = still_good(&app, first);
            unstored.1 = reports.len() + first.len();
            let (ends, settled) = record::notable(&mut change, &mut first).await?;
            change.commit().await?;
            unstored.1 = reports.len() + first.len();
            record::note_stored(&app, ends);
            outcome = outcome.and(settled);
        }
    }
    outcome
}

/// A tenant that must wait for its own earlier changes, here or on another node, holds nothing that others need.
async fn begin(app: &App, scope: Scope) -> Result<(Change, Option<SemaphorePermit<'_>>)> {
    let turn = Change::turn(app, scope).await?;
    let mut writer = app.backlog.writers.acquire().await.ok();
    let mut beginning = pin!(Change::in_turn(app, scope, turn));
    let change = match timeout(BLOCKED_AFTER, &mut beginning).await {
        Ok(begun) => begun,
        Err(_) => {
            writer.take_if(|_| app.db.is_shared());
            beginning.await
        }
    };
    Ok((change?, writer))
}

/// Drops the scheduled checks' results that are too old, or whose monitor may be another node's by now.
/// States are read from the database, so the next results mend what is missed.
fn still_good(app: &App, mut reports: Vec<Report>) -> Vec<Report> {
    let (count, now, held) = (reports.len(), app.now(), app.tenure.live());
    let is_ours = |shard| !app.db.is_shared() || held.is_some_and(|held| held.shards.contains(shard));
    reports.retain(|report| {
        report.shard.is_none_or(|shard| is_ours(shard) && now.since(report.finding.at()) < MAX_AGE)
    });
    app.metrics.results_dropped.inc_by((count - reports.len()) as u64);
    reports
}
