//! Queries on subscribers.

use sea_query::{ExprTrait, Order, SelectStatement};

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
    query.and_where(col("confirmed_at").is_not_null()).and_where_option(after.map(|id| col("id").gt(id)));
    db.query(query.order_by("id", Order::Asc).limit(limit as u64).take()).await
}
