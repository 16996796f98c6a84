//! Which node runs which shard of the monitors. Each node keeps an even share by renewing it.

use std::{collections::BTreeSet, time::Duration};

use sea_query::ExprTrait;
use uuid::Uuid;

use crate::{db::Lock, monitors::SHARDS, prelude::*, uptime};

pub const RENEW_EVERY: Duration = Duration::from_secs(3);
pub const TERM: Duration = Duration::from_secs(10);
/// A shard left alone for longer was not being watched. A quick restart is shorter than this.
const GAP_AFTER: Duration = Duration::from_secs(30);

record! {
    struct Node in "nodes" of Conn {
        id: Uuid,
        seen_at: Time,
    }
}

record! {
    struct Lease in "shard_leases" of Conn {
        shard: i64,
        node_id: Option<Uuid>,
        renewed_at: Time,
    }
}

/// Renews this node's leases, takes or gives up some to reach its share, and returns its shards.
pub async fn renew(app: &App) -> Result<BTreeSet<i64>> {
    let mut db = app.db.write().await?;
    db.lock(Lock::Leases).await?;
    let (me, now) = (app.db.node(), app.now());
    // A time far ahead is from before the clock went back, and as dead as one far behind.
    let is_live = |time: Time| now - TERM < time && time < now + TERM;
    db.delete_where::<Node>(col("seen_at").not_between(now - TERM, now + TERM)).await?;
    db.upsert_all(&["id"], &[Node { id: me, seen_at: now }]).await?;
    let share = (SHARDS as usize).div_ceil(db.query::<Node>(Node::select()).await?.len());

    let mut leases: Vec<Lease> = db.query(Lease::select()).await?;
    leases.extend((leases.len() as i64..SHARDS).map(|shard| Lease { shard, node_id: None, renewed_at: now }));
    leases.retain(|lease| lease.node_id.is_none_or(|node| node == me || !is_live(lease.renewed_at)));
    leases.sort_by_key(|lease| (lease.node_id != Some(me), lease.shard));
    let mut mine = BTreeSet::new();
    for lease in &mut leases {
        if mine.len() == share {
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
    db.commit().await?;
    Ok(mine)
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
    let mut db = app.db.write().await?;
    db.lock(Lock::Leases).await?;
    db.update::<Lease>(col("node_id").eq(app.db.node()), vec![("node_id", None::<Uuid>.into())]).await?;
    db.delete::<Node>(app.db.node()).await?;
    db.commit().await
}
