//! Claiming and finishing deliveries.

use std::{collections::HashMap, time::Duration};

use sea_query::{Expr, ExprTrait, LockBehavior, LockType, Order, Query};

use super::{Delivery, Lane};
use crate::{clock::days, prelude::*};

/// Longer than a send may take. If its node dies, a delivery is due again when this runs out.
const LEASE: Duration = Duration::from_secs(30);
const PER_ROUTE: usize = 4;

/// Due by `now`, on a route with room, and not behind an earlier message of its thread.
fn ready(lane: Lane, running: &HashMap<String, usize>, now: Time) -> Expr {
    let (earlier, this) =
        (|column| Expr::col(("earlier", column)), |column| Expr::col((Delivery::TABLE, column)));
    let mut blockers = Query::select();
    blockers.column("id").from_as(Delivery::TABLE, "earlier").and_where(earlier("thread").eq(this("thread")));
    blockers.and_where(earlier("position").lt(this("position"))).and_where(earlier("due_at").is_not_null());
    let full = running.iter().filter(|(_, count)| **count >= PER_ROUTE).map(|(route, _)| route.clone());
    // A first attempt is due whatever the clock says, since the clock may have gone back.
    let is_due = col("due_at").lte(now).or(col("attempts").eq(0));
    col("lane")
        .eq(lane)
        .and(col("due_at").is_not_null())
        .and(is_due)
        .and(col("route").is_not_in(full))
        .and(Expr::exists(blockers).not())
}

/// Leases up to `room` deliveries. `running` counts the ones under way by route.
pub async fn claim(
    app: &App,
    lane: Lane,
    running: &HashMap<String, usize>,
    room: usize,
) -> Result<Vec<Delivery>> {
    let (now, mut running) = (app.now(), running.clone());
    // Looking first keeps an idle worker away from the write lock.
    if app.db.read().first::<Delivery>(ready(lane, &running, now)).await?.is_none() {
        return Ok(Vec::new());
    }
    let mut query = Delivery::matching(ready(lane, &running, now));
    query
        .order_by("due_at", Order::Asc)
        .limit(room as u64)
        .lock_with_behavior(LockType::Update, LockBehavior::SkipLocked);
    let mut db = app.db.write().await?;
    let mut claimed = Vec::new();
    for mut delivery in db.query::<Delivery>(query).await? {
        let on_route = running.entry(delivery.route.clone()).or_default();
        if *on_route < PER_ROUTE {
            *on_route += 1;
            delivery.attempts += 1;
            let lease = vec![("attempts", delivery.attempts.into()), ("due_at", (now + LEASE).into())];
            db.update::<Delivery>(col("id").eq(delivery.id), lease).await?;
            claimed.push(delivery);
        }
    }
    db.commit().await?;
    Ok(claimed)
}

/// When the lane's next retry is due.
pub async fn next_due(db: &mut Conn, lane: Lane, now: Time) -> Result<Option<Time>> {
    let mut query = Query::select();
    query.column("due_at").from(Delivery::TABLE).and_where(col("lane").eq(lane).and(col("due_at").gt(now)));
    Ok(db.fetch::<(Time,)>(query.order_by("due_at", Order::Asc).limit(1)).await?.pop().map(|row| row.0))
}

/// Says whether the row was still there: it is not once its incident is deleted or another node has sent it.
pub async fn remove(db: &mut Conn, delivery: &Delivery) -> Result<bool> {
    Ok(db.delete_where::<Delivery>(col("id").eq(delivery.id)).await? == 1)
}

/// Sets the next attempt, or with none gives up. Says whether this attempt still held the lease.
pub async fn reschedule(
    db: &mut Conn,
    delivery: &Delivery,
    due_at: Option<Time>,
    error: &str,
) -> Result<bool> {
    let held = col("id").eq(delivery.id).and(col("attempts").eq(delivery.attempts));
    Ok(db.update::<Delivery>(held, vec![("due_at", due_at.into()), ("last_error", error.into())]).await? == 1)
}

pub async fn prune(db: &mut Conn, now: Time) -> Result {
    db.delete_where::<Delivery>(col("due_at").is_null().and(col("created_at").lt(now - days(30))))
        .await
        .map(drop)
}
