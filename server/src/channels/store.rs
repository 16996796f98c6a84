//! Queries on channels.

use sea_query::ExprTrait;

use super::Channel;
use crate::prelude::*;

pub async fn active(db: &mut Tenant) -> Result<Vec<Channel>> {
    db.all(col("is_active").eq(true)).await
}
