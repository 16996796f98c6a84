//! Claiming and finishing deliveries.

use std::collections::HashMap;

use sea_query::{Asterisk, Expr, ExprTrait, Func, LockBehavior, LockType, Order, Query};
use uuid::Uuid;

use super::{Delivery, LEASE_MARGIN, Lane};
use crate::{clock::days, prelude::*};

const PER_ROUTE: usize = 4;
const PER_TENANT: usize = 16;

/// The deliveries under way in one lane. No route and no tenant gets more than its share.
#[derive(Default)]
pub struct Load {
    routes: HashMap<String, usize>,
    tenants: HashMap<Scope, usize>,
}

impl Load {
    /// Counts one more if there is room for it.
    pub fn admit(&mut self, route: &str, tenant: Option<Scope>) -> bool {
        let on_route = self.routes.entry(route.into()).or_default();
        let for_tenant = tenant.map(|tenant| self.tenants.entry(tenant).or_default());
        let has_room = *on_route < PER_ROUTE && for_tenant.as_ref().is_none_or(|count| **count < PER_TENANT);
        if has_room {
            for_tenant.into_iter().chain([on_route]).for_each(|count| *count += 1);
        }
        has_room
    }

    fn has_room(&self) -> Expr {
        let routes =
            self.routes.iter().filter(|(_, count)| **count >= PER_ROUTE).map(|(route, _)| route.clone());
        let tenants =
            self.tenants.iter().filter(|(_, count)| **count >= PER_TENANT).map(|(tenant, _)| *tenant);
        col("route")
            .is_not_in(routes)
            .and(col("organization_id").is_null().or(col("organization_id").is_not_in(tenants)))
    }
}

/// Due by `now`, within its shares, and not behind an earlier message of its thread.
fn ready(lane: Lane, load: &Load, now: Time) -> Expr {
    let (earlier, this) =
        (|column| Expr::col(("earlier", column)), |column| Expr::col((Delivery::TABLE, column)));
    let mut blockers = Query::select();
    blockers.column("id").from_as(Delivery::TABLE, "earlier").and_where(earlier("thread").eq(this("thread")));
    let is_older = earlier("position").eq(this("position")).and(earlier("id").lt(this("id")));
    blockers
        .and_where(earlier("position").lt(this("position")).or(is_older))
        .and_where(earlier("due_at").is_not_null());

    // A first attempt is due whatever the clock says, since the clock may have gone back.
    let is_due = col("due_at").lte(now).or(col("attempts").eq(0));
    col("lane")
        .eq(lane)
        .and(col("due_at").is_not_null())
        .and(is_due)
        .and(load.has_room())
        .and(Expr::exists(blockers).not())
}

/// Leases up to `room` deliveries. Each is due again when its lease runs out, or when `node` is found dead.
pub async fn claim(
    app: &App,
    lane: Lane,
    mut load: Load,
    room: usize,
    node: Option<Uuid>,
) -> Result<Vec<Delivery>> {
    let now = app.now();
    // Looking first keeps an idle worker away from the write lock.
    if app.db.read().first::<Delivery>(ready(lane, &load, now)).await?.is_none() {
        return Ok(Vec::new());
    }
    let mut query = Delivery::matching(ready(lane, &load, now));
    query
        .order_by("due_at", Order::Asc)
        .limit(room as u64)
        .lock_with_behavior(LockType::Update, LockBehavior::SkipLocked);
    let mut db = app.db.write().await?;
    let mut claimed = Vec::new();
    for mut delivery in db.query::<Delivery>(query).await? {
        if load.admit(&delivery.route, delivery.organization_id) {
            delivery.attempts += 1;
            delivery.due_at = Some(app.now() + lane.send_timeout() + LEASE_MARGIN);
            let lease = vec![
                ("attempts", delivery.attempts.into()),
                ("due_at", delivery.due_at.into()),
                ("claimed_by", node.into()),
            ];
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
    let values =
        vec![("due_at", due_at.into()), ("claimed_by", None::<Uuid>.into()), ("last_error", error.into())];
    Ok(db.update::<Delivery>(held, values).await? == 1)
}

/// Makes what dead nodes were sending due at once.
pub async fn release(db: &mut Conn, dead: &[Uuid], now: Time) -> Result {
    // Rows that others have locked are left to their leases, since waiting would hold up every node.
    let mut free = Query::select();
    free.column("id").from(Delivery::TABLE).and_where(col("claimed_by").is_in(dead.iter().copied()));
    free.and_where(col("due_at").is_not_null())
        .lock_with_behavior(LockType::Update, LockBehavior::SkipLocked);
    let values = vec![("due_at", now.into()), ("claimed_by", None::<Uuid>.into())];
    db.update::<Delivery>(col("id").in_subquery(free), values).await.map(drop)
}

/// For each lane that has any, how many messages wait and when the oldest was made.
pub async fn queues(db: &mut Conn) -> Result<Vec<(Lane, i64, Time)>> {
    let mut query = Query::select();
    query.column("lane").expr(Func::count(Expr::col(Asterisk))).expr(Func::min(col("created_at")));
    db.fetch(query.from(Delivery::TABLE).and_where(col("due_at").is_not_null()).group_by_col("lane")).await
}

pub async fn prune(app: &App) -> Result {
    let is_long_over = col("due_at").is_null().and(col("created_at").lt(app.now() - days(30)));
    app.db.prune::<Delivery>(&["id"], is_long_over).await
}

/// A tenant's messages to staff whose latest attempt failed.
pub fn failing(scope: Scope, incident: Option<IncidentId>) -> sea_query::SelectStatement {
    let mut query = Delivery::matching(col("organization_id").eq(scope).and(col("last_error").is_not_null()));
    query
        .and_where(col("lane").is_in([Lane::Staff, Lane::Channels]))
        .and_where_option(
            incident.map(|id| col("incident_id").eq(id).or(col("also_about").like(format!("%{id}%")))),
        )
        .take()
}

pub async fn failing_one(db: &mut Tenant, id: DeliveryId) -> Result<Delivery> {
    let query = failing(db.scope(), None).and_where(col("id").eq(id)).take();
    db.shared().query(query).await?.pop().ok_or_else(|| Error::not_found("failed delivery"))
}

pub async fn digests_of(db: &mut Conn, incident: IncidentId) -> Result<Vec<Delivery>> {
    db.all(col("incident_id").eq(incident).and(col("also_about").ne("[]"))).await
}
