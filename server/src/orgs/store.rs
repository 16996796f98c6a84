//! Queries on organizations.

use sea_query::{ExprTrait, LockType, Query, SelectStatement};

use super::Organization;
use crate::prelude::*;

pub async fn all(db: &mut Conn) -> Result<Vec<Organization>> {
    db.query(Organization::select()).await
}

pub async fn by_slug(db: &mut Conn, slug: &str) -> Result<Option<Organization>> {
    db.first(col("slug").eq(slug)).await
}

/// Locks the organization until the transaction ends. Returns its latest event's number and its plan.
pub async fn lock(db: &mut Tenant) -> Result<(i64, String)> {
    read_head(db, Query::select().lock(LockType::NoKeyUpdate).take()).await
}

pub async fn last_event(db: &mut Tenant) -> Result<i64> {
    Ok(read_head(db, Query::select()).await?.0)
}

async fn read_head(db: &mut Tenant, mut query: SelectStatement) -> Result<(i64, String)> {
    query.columns(["last_event", "plan"]).from(Organization::TABLE).and_where(col("id").eq(db.scope()));
    db.shared().fetch(&query).await?.pop().ok_or_else(|| Error::not_found("organization"))
}

pub async fn set_last_event(db: &mut Tenant, number: i64) -> Result {
    let own = col("id").eq(db.scope());
    db.shared().update::<Organization>(own, vec![("last_event", number.into())]).await.map(drop)
}
