//! Queries on subscribers.

use sea_query::{Expr, ExprTrait, Order, Query, SelectStatement};

use super::Subscriber;
use crate::prelude::*;

pub fn filtered(page: Option<PageId>) -> SelectStatement {
    Subscriber::select().and_where_option(page.map(|page| col("status_page_id").eq(page))).take()
}

pub async fn by_address(db: &mut Tenant, page: PageId, address: &str) -> Result<Option<Subscriber>> {
    db.first(col("status_page_id").eq(page).and(col("address").eq(address))).await
}

pub async fn count_confirmed(db: &mut Tenant) -> Result<i64> {
    db.count::<Subscriber>(col("confirmed_at").is_not_null()).await
}

fn is_reachable() -> Expr {
    col("confirmed_at").is_not_null().and(col("paused_reason").is_null()).and(col("is_locked_out").eq(false))
}

pub async fn reachable(db: &mut Tenant, id: SubscriberId) -> Result<Option<Subscriber>> {
    db.first(col("id").eq(id).and(is_reachable())).await
}

pub async fn reachable_after(
    db: &mut Tenant,
    page: PageId,
    after: Option<SubscriberId>,
    limit: usize,
) -> Result<Vec<Subscriber>> {
    let mut query = filtered(Some(page));
    query.and_where(is_reachable()).and_where_option(after.map(|id| col("id").gt(id)));
    db.query(query.order_by("id", Order::Asc).limit(limit as u64).take()).await
}

/// How many hear of the whole page, and those who have chosen services.
pub async fn audience(db: &mut Tenant, page: PageId) -> Result<(i64, Vec<Subscriber>)> {
    let there = is_reachable().and(col("status_page_id").eq(page));
    let for_all = db.count::<Subscriber>(there.clone().and(col("service_ids").eq("[]"))).await?;
    Ok((for_all, db.all(there.and(col("service_ids").ne("[]"))).await?))
}

pub async fn lock_out(db: &mut Tenant, page: PageId, is_locked: bool) -> Result {
    let from_the_form = col("status_page_id").eq(page).and(col("is_self_requested").eq(true));
    db.update::<Subscriber>(from_the_form, vec![("is_locked_out", is_locked.into())]).await.map(drop)
}

pub async fn in_order(db: &mut Tenant, page: PageId) -> Result<Vec<Subscriber>> {
    db.query(filtered(Some(page)).order_by("id", Order::Asc).take()).await
}

pub async fn among(db: &mut Tenant, page: PageId, addresses: &[&str]) -> Result<Vec<Subscriber>> {
    db.query_in(filtered(Some(page)), "address", addresses).await
}

pub async fn count(db: &mut Tenant) -> Result<i64> {
    db.count::<Subscriber>(true.into()).await
}

/// Pauses, for the reason given, all but so many; with no limit, resumes them all.
pub async fn pause_beyond(db: &mut Tenant, limit: Option<(i64, String)>) -> Result {
    let (is_paused, resume) =
        (col("paused_reason").is_not_null(), vec![("paused_reason", None::<String>.into())]);
    let Some((limit, reason)) = limit else {
        return db.update::<Subscriber>(is_paused, resume).await.map(drop);
    };
    let mut kept = Query::select();
    kept.column("id").from(Subscriber::TABLE).and_where(col("organization_id").eq(db.scope()));
    kept.order_by_expr(col("confirmed_at").is_null(), Order::Asc)
        .order_by("id", Order::Asc)
        .limit(limit as u64);
    db.update::<Subscriber>(is_paused.and(col("id").in_subquery(kept.clone())), resume).await?;
    let differs = col("paused_reason").is_null().or(col("paused_reason").ne(&reason));
    db.update::<Subscriber>(
        differs.and(col("id").not_in_subquery(kept)),
        vec![("paused_reason", reason.into())],
    )
    .await
    .map(drop)
}

pub async fn delete_unanswered(db: &mut Conn, invited_before: Time) -> Result {
    let unanswered = col("is_self_requested").eq(true).and(col("confirmed_at").is_null());
    db.delete_where::<Across<Subscriber>>(unanswered.and(col("invited_at").lt(invited_before)))
        .await
        .map(drop)
}
