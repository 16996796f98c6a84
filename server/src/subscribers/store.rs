//! Queries on subscribers.

use sea_query::{ExprTrait, Order, Query, SelectStatement};

use super::Subscriber;
use crate::prelude::*;

pub fn filtered(page: Option<PageId>) -> SelectStatement {
    Subscriber::select().and_where_option(page.map(|page| col("status_page_id").eq(page))).take()
}

pub async fn by_email(db: &mut Tenant, page: PageId, email: &str) -> Result<Option<Subscriber>> {
    db.first(col("status_page_id").eq(page).and(col("email").eq(email))).await
}

pub async fn count_confirmed(db: &mut Tenant) -> Result<i64> {
    db.count::<Subscriber>(col("confirmed_at").is_not_null()).await
}

pub async fn confirmed_after(
    db: &mut Tenant,
    page: PageId,
    after: Option<SubscriberId>,
    limit: usize,
) -> Result<Vec<Subscriber>> {
    let mut query = filtered(Some(page));
    query
        .and_where(col("confirmed_at").is_not_null())
        .and_where(col("paused_reason").is_null())
        .and_where_option(after.map(|id| col("id").gt(id)));
    db.query(query.order_by("id", Order::Asc).limit(limit as u64).take()).await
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
