//! Queries on invitations.

use sea_query::ExprTrait;

use super::Invitation;
use crate::prelude::*;

/// Each holds a place among the plan's members.
pub async fn count_pending(db: &mut Tenant, now: Time) -> Result<i64> {
    db.count::<Invitation>(col("expires_at").gt(now)).await
}

pub async fn delete_for(db: &mut Tenant, email: &str) -> Result {
    db.delete_where::<Invitation>(col("email").eq(email)).await.map(drop)
}

pub async fn by_hash(db: &mut Conn, hash: String) -> Result<Option<Across<Invitation>>> {
    db.first(col("token_hash").eq(hash)).await
}

pub async fn for_email(db: &mut Conn, email: &str) -> Result<Vec<Across<Invitation>>> {
    db.all(col("email").eq(email)).await
}
