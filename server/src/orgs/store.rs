//! Queries on organizations and memberships.

use sea_query::{Expr, ExprTrait, LockType, Order, Query, SelectStatement};

use super::{Belonging, Membership, Organization};
use crate::prelude::*;

pub async fn by_slug(db: &mut Conn, slug: &str) -> Result<Option<Organization>> {
    db.first(col("slug").eq(slug)).await
}

/// A person's organizations, in the order in which they joined.
pub async fn belongings(db: &mut Conn, user: UserId) -> Result<Vec<Belonging>> {
    let query = Query::select()
        .columns(["id", "slug", "name"].map(|column| (Organization::TABLE, column)))
        .columns(["role", "organization_id"])
        .from(Membership::TABLE)
        .inner_join(Organization::TABLE, Expr::col((Organization::TABLE, "id")).equals("organization_id"))
        .and_where(col("user_id").eq(user))
        .order_by((Membership::TABLE, "id"), Order::Asc)
        .take();
    db.fetch(&query).await
}

/// Locks the organization until the transaction ends, and returns its latest event's number.
pub async fn lock(db: &mut Tenant) -> Result<i64> {
    read_last_event(db, Query::select().lock(LockType::NoKeyUpdate).take()).await
}

pub async fn last_event(db: &mut Tenant) -> Result<i64> {
    read_last_event(db, Query::select()).await
}

async fn read_last_event(db: &mut Tenant, mut query: SelectStatement) -> Result<i64> {
    query.column("last_event").from(Organization::TABLE).and_where(col("id").eq(db.scope()));
    let row = db.shared().fetch::<(i64,)>(&query).await?.pop();
    row.map(|row| row.0).ok_or_else(|| Error::not_found("organization"))
}

pub async fn set_last_event(db: &mut Tenant, number: i64) -> Result {
    let own = col("id").eq(db.scope());
    db.shared().update::<Organization>(own, vec![("last_event", number.into())]).await.map(drop)
}
