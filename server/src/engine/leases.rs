//! Which node runs which shard of the monitors. Each node keeps an even share by renewing it.

use std::time::{Duration, Instant};

use sea_query::ExprTrait;
use uuid::Uuid;

use crate::{
    change,
    monitors::SHARDS,
    outbox::{self, Lane},
    prelude::*,
    signals::Signal,
    tenure::Shards,
    uptime,
};

pub const RENEW_EVERY: Duration = Duration::from_secs(3);
const RETRY_AFTER: Duration = Duration::from_secs(1);
const TERM: Duration = Duration::from_secs(10);
/// How far the nodes' clocks may differ. A node stops this much before its term is over.
const SKEW: Duration = Duration::from_secs(2);
/// A shard left alone for longer was not being watched. A quick restart is shorter than this.
const GAP_AFTER: Duration = Duration::from_secs(30);

record! {
    struct Node in "nodes" of Conn {
        id: Uuid,
        seen_at: Time,
        /// The same on nodes that have the same secret key.
        key_mark: Option<String>,
    }
}

record! {
    struct Lease in "shard_leases" of Conn {
        shard: i64,
        node_id: Option<Uuid>,
        renewed_at: Time,
    }
}

const OTHER_KEY: &str =
    "another node on this database has a different secret key: give all the same BELFRY_SECRET_KEY";

impl Node {
    fn this(app: &App) -> Self {
        Self { id: app.db.node(), seen_at: app.now(), key_mark: Some(app.secrets.sign_short("node")) }
    }

    fn has_other_key(&self, than: &Self) -> bool {
        self.id != than.id && self.key_mark.is_some() && self.key_mark != than.key_mark
    }
}

/// Runs until it is dropped, or until this node is refused, and then says why.
pub async fn keep(app: &App) -> anyhow::Error {
    let mut failing_since = None;
    loop {
        let started = Instant::now();
        let renewed = tokio::time::timeout(TERM, renew(app)).await;
        let too_slow = |_| Err(Error::unavailable("The database took longer than a lease lasts."));
        let Err(error) = renewed.unwrap_or_else(too_slow) else {
            failing_since = None;
            tokio::time::sleep(RENEW_EVERY).await;
            continue;
        };
        error.log("renewing leases");
        if failing_since.get_or_insert(started).elapsed() >= TERM {
            if error.detail == OTHER_KEY {
                return anyhow::anyhow!(OTHER_KEY);
            }
            // The connections may be forgotten ones, or lead to a server that has become a standby.
            app.db.cut();
            failing_since = None;
        }
        tokio::time::sleep(RETRY_AFTER).await;
    }
}

/// Renews this node's leases, takes or gives up some to reach its share, and relieves the nodes that have died.
pub async fn renew(app: &App) -> Result {
    let started = app.clock.elapsed();
    let mut db = app.db.write_leases().await?;
    let this = Node::this(app);
    let (me, now) = (this.id, this.seen_at);
    // A time far ahead is from before the clock went back, and as dead as one far behind.
    let is_live = |time: Time| now - TERM < time && time < now + TERM;
    db.put(&this).await?;
    let (live, dead): (Vec<Node>, _) =
        db.query(Node::select()).await?.into_iter().partition(|node: &Node| is_live(node.seen_at));
    if live.iter().any(|node| node.has_other_key(&this)) {
        if !app.tenure.has_begun() {
            return Err(Error::unavailable(OTHER_KEY));
        }
        tracing::warn!("{OTHER_KEY}");
    }
    let [live, dead] = [live, dead].map(|nodes| Vec::from_iter(nodes.iter().map(|node| node.id)));
    db.fence_off(&live).await?;
    let mut signals = Vec::new();
    if !dead.is_empty() {
        db.delete_where::<Node>(col("id").is_in(dead.clone())).await?;
        outbox::release(&mut db, &dead, now).await?;
        signals.extend(Lane::ALL.map(Signal::Outbox));
    }
    let share = (SHARDS as usize).div_ceil(live.len());

    let mut leases: Vec<Lease> = db.query(Lease::select()).await?;
    leases.extend((leases.len() as i64..SHARDS).map(|shard| Lease { shard, node_id: None, renewed_at: now }));
    leases.retain(|lease| lease.node_id.is_none_or(|node| node == me || !is_live(lease.renewed_at)));
    leases.sort_by_key(|lease| (lease.node_id != Some(me), lease.shard));
    let mut mine = Shards::default();
    for lease in &mut leases {
        if mine.count() == share {
            lease.node_id = None;
            continue;
        }
        if now.since(lease.renewed_at) > GAP_AFTER {
            uptime::note_gap(&mut db, lease.shard, lease.renewed_at, now).await?;
        }
        (lease.node_id, lease.renewed_at) = (Some(me), now);
        mine.insert(lease.shard);
    }
    db.upsert_all(&["shard"], &leases).await?;
    change::commit(app, db, signals).await?;
    app.tenure.extend(mine, started + TERM - SKEW);
    Ok(())
}

/// The one node of a SQLite database has no other to relieve it, and takes back what it was sending when it died.
pub async fn relieve_predecessor(app: &App) -> Result {
    if app.db.is_shared() {
        return Ok(());
    }
    let mut db = app.db.write().await?;
    outbox::release(&mut db, &[app.db.node()], app.now()).await?;
    db.commit().await
}

/// Refuses to start beside nodes that could not read what this one encrypts. One that has only just died is waited out.
/// Of nodes that start together, `renew` admits the first.
pub async fn ensure_same_key(app: &App) -> anyhow::Result<()> {
    let this = Node::this(app);
    while !app.db.is_away() {
        let now = app.now();
        let nodes: Vec<Node> = app.db.read().all(col("seen_at").between(now - TERM, now + TERM)).await?;
        let Some(seen_at) =
            nodes.iter().filter(|node| node.has_other_key(&this)).map(|node| node.seen_at).max()
        else {
            break;
        };
        anyhow::ensure!(seen_at <= this.seen_at, OTHER_KEY);
        tokio::time::sleep(RETRY_AFTER / 4).await;
    }
    Ok(())
}

/// Whether any node is using the database.
pub async fn is_running(db: &mut Conn, now: Time) -> Result<bool> {
    Ok(db.first::<Node>(col("seen_at").between(now - TERM, now + TERM)).await?.is_some())
}

/// When the server was last away for long enough to count, with no node running. That is now if it is only just back.
pub async fn last_absence(db: &mut Conn, now: Time) -> Result<Option<Time>> {
    let is_running = db.first::<Lease>(col("renewed_at").gte(now - GAP_AFTER)).await?.is_some();
    if is_running { uptime::end_of_last_gap(db).await } else { Ok(Some(now)) }
}

/// Lets other nodes take over at once.
pub async fn release(app: &App) -> Result {
    let mut db = app.db.write_leases().await?;
    db.update::<Lease>(col("node_id").eq(app.db.node()), vec![("node_id", None::<Uuid>.into())]).await?;
    db.delete::<Node>(app.db.node()).await?;
    db.commit().await
}
