//! Queries on monitors, their states and their recent results.

use std::ops::Range;

use sea_query::{Asterisk, Expr, ExprTrait, Func, LockBehavior, LockType, Order, Query, SelectStatement};

use super::{
    Monitor, MonitorStatus,
    latency::Rollup,
    state::{State, StoredResult},
};
use crate::{
    checks::{Location, MonitorKind},
    db::mentions,
    prelude::*,
    probes::Probe,
};

pub fn filtered(service: Option<ServiceId>) -> SelectStatement {
    Monitor::select().and_where_option(service.map(|service| col("service_id").eq(service))).take()
}

pub async fn lock_state(db: &mut Tenant, id: MonitorId) -> Result<State> {
    let state =
        db.query(State::matching(col("monitor_id").eq(id)).lock(LockType::NoKeyUpdate).take()).await?.pop();
    state.ok_or_else(|| Error::not_found("monitor"))
}

/// Skips states that a change holds. Never waiting, a batch across tenants can never deadlock.
pub async fn lock_free_states(db: &mut Conn, ids: &[MonitorId]) -> Result<Vec<Across<State>>> {
    let query =
        Across::<State>::select().lock_with_behavior(LockType::NoKeyUpdate, LockBehavior::SkipLocked).take();
    db.query_in(query, "monitor_id", ids).await
}

record! {
    struct Status in "monitor_states" of Tenant {
        status: MonitorStatus,
    }
}

async fn states<T: Record<Owner = Tenant>>(db: &mut Tenant, service: ServiceId) -> Result<Vec<T>> {
    let monitors =
        Query::select().column("id").from(Monitor::TABLE).and_where(col("service_id").eq(service)).take();
    db.all(col("monitor_id").in_subquery(monitors)).await
}

pub async fn statuses(db: &mut Tenant, service: ServiceId) -> Result<Vec<MonitorStatus>> {
    Ok(states::<Status>(db, service).await?.iter().map(|state| state.status).collect())
}

/// Whether one of a service's monitors is re-checking a failure, or has not looked since `time`.
pub async fn is_in_doubt(db: &mut Tenant, service: ServiceId, time: Time) -> Result<bool> {
    let is_undecided = |state: &State| {
        !matches!(state.status, MonitorStatus::Paused | MonitorStatus::Down)
            && (state.failing_since.is_some() || state.pulse.is_none() && state.checked_at < Some(time))
    };
    Ok(states(db, service).await?.iter().any(is_undecided))
}

pub async fn is_down(db: &mut Tenant, id: MonitorId) -> Result<bool> {
    Ok(db.find::<State>(id).await?.is_some_and(|state| state.status == MonitorStatus::Down))
}

pub async fn checked_at(db: &mut Tenant, id: MonitorId) -> Result<Option<Time>> {
    Ok(db.find::<State>(id).await?.and_then(|state| state.checked_at))
}

pub fn narrow(
    query: &mut SelectStatement,
    scope: Scope,
    search: Option<&str>,
    status: Option<MonitorStatus>,
) {
    let own = col("organization_id").eq(scope);
    let ids = |table, column, condition| {
        Query::select().column(column).from(table).and_where(own.clone().and(condition)).take()
    };
    query.and_where_option(search.map(|typed| {
        mentions("name", typed).or(col("service_id").in_subquery(ids(
            "services",
            "id",
            mentions("name", typed),
        )))
    }));
    query.and_where_option(
        status.map(|status| col("id").in_subquery(ids(State::TABLE, "monitor_id", col("status").eq(status)))),
    );
}

pub async fn count_by_status(db: &mut Tenant) -> Result<Vec<(MonitorStatus, i64)>> {
    let mut query = Query::select();
    query.column("status").expr(Func::count(Expr::col(Asterisk))).from(State::TABLE).group_by_col("status");
    let own = col("organization_id").eq(db.scope());
    db.shared().fetch(query.and_where(own)).await
}

/// Those that are down or being re-checked, the longest failing first.
pub async fn failing(db: &mut Tenant, limit: u64) -> Result<Vec<Monitor>> {
    let mut query = Monitor::matching(col("failing_since").is_not_null());
    query
        .inner_join(State::TABLE, col("monitor_id").equals("id"))
        .order_by("failing_since", Order::Asc)
        .limit(limit);
    db.query(query).await
}

pub async fn last_results(db: &mut Tenant, ids: &[MonitorId]) -> Result<Vec<StoredResult>> {
    let same_monitor = Expr::col((State::TABLE, "monitor_id")).equals((StoredResult::TABLE, "monitor_id"));
    let query = StoredResult::select()
        .inner_join(State::TABLE, same_monitor.and(col("last_slot").equals("slot")))
        .take();
    db.query_in(query, "monitor_id", ids).await
}

pub async fn results(db: &mut Tenant, id: MonitorId) -> Result<Vec<StoredResult>> {
    db.query(StoredResult::matching(col("monitor_id").eq(id)).order_by("checked_at", Order::Desc).take())
        .await
}

pub enum Checked<'a> {
    /// On the server, in these shards.
    Here(Vec<i64>),
    By(&'a Probe),
}

/// The id and revision of every monitor that is checked at one place.
pub async fn revisions(db: &mut Conn, place: &Checked<'_>) -> Result<Vec<(MonitorId, i64)>> {
    let is_there = match place {
        Checked::Here(shards) => col("is_remote").eq(false).and(col("shard").is_in(shards.clone())),
        Checked::By(probe) => {
            let is_named = col("locations").like(format!("%{}%", probe.id));
            match probe.organization_id {
                Some(owner) => is_named.and(col("organization_id").eq(owner)),
                None => is_named.or(col("locations").eq("[]")),
            }
        }
    };
    let mut query = Query::select();
    query.columns(["id", "revision"]).from(Monitor::TABLE).and_where(is_there);
    query.and_where(col("is_active").eq(true).and(col("paused_reason").is_null()));
    db.fetch(query.and_where(col("kind").ne(MonitorKind::Heartbeat))).await
}

/// Its places, its interval in seconds, and when it was last checked.
type Remote = (MonitorId, Scope, Stored<Vec<Location>>, i64, Option<Time>);

/// The monitors that only probes check and that show a status.
pub async fn remote_with_status(db: &mut Conn) -> Result<Vec<Remote>> {
    let mut query = Query::select();
    let own = ["id", "organization_id", "locations", "effective_interval_seconds"]
        .map(|column| (Monitor::TABLE, column));
    query.columns(own).column("checked_at").from(Monitor::TABLE);
    query.inner_join(State::TABLE, col("monitor_id").equals("id")).and_where(col("is_remote").eq(true));
    db.fetch(query.and_where(col("status").is_not_in([MonitorStatus::Pending, MonitorStatus::Paused]))).await
}

/// The monitors whose verdict could change when a place loses its vote.
pub async fn disputed(db: &mut Conn, tenant: Option<Scope>) -> Result<Vec<(MonitorId,)>> {
    let mut query = Query::select();
    query.column("monitor_id").from(State::TABLE).and_where(col("is_disputed").eq(true));
    db.fetch(query.and_where_option(tenant.map(|tenant| col("organization_id").eq(tenant)))).await
}

pub async fn rollups(
    db: &mut Tenant,
    ids: &[MonitorId],
    slots: Range<i64>,
    within: Range<Time>,
) -> Result<Vec<Rollup>> {
    let mut query = Rollup::matching(col("slot").between(slots.start, slots.end - 1));
    query.and_where(col("started_at").gte(within.start).and(col("started_at").lt(within.end)));
    db.query_in(query, "monitor_id", ids).await
}
