//! Queries on maintenance.

use std::ops::Range;

use sea_query::{ExprTrait, Order};

use super::Maintenance;
use crate::prelude::*;

/// Up to 500 whose present window ends within a time, in the order of their starts.
pub async fn ending_within(db: &mut Tenant, within: Range<Time>) -> Result<Vec<Maintenance>> {
    let mut query = Maintenance::matching(
        col("window_ends_at").gte(within.start).and(col("window_ends_at").lt(within.end)),
    );
    let mut found: Vec<Maintenance> =
        db.query(query.order_by("window_ends_at", Order::Desc).limit(500).take()).await?;
    found.sort_by_key(|maintenance| (maintenance.window_starts_at, maintenance.id));
    Ok(found)
}
