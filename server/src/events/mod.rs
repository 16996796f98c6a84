//! Each tenant's numbered events. Numbers follow commit order with no holes, so a gap can be seen.

mod feed;
mod routes;

use std::time::Duration;

use sea_query::{ExprTrait, Order};

pub use self::{feed::Feeds, routes::routes};
use crate::{clock::days, prelude::*};

const KEPT_FOR: Duration = days(3);
const BATCH: u64 = 200;

record! {
    pub struct Event in "events" of Tenant {
        number: i64,
        kind: String,
        data: String,
        created_at: Time,
    }
}

pub async fn append(db: &mut Tenant, number: i64, kind: String, data: String, created_at: Time) -> Result {
    db.insert(&Event { number, kind, data, created_at }).await
}

async fn after(db: &mut Tenant, number: i64) -> Result<Vec<Event>> {
    db.query(Event::matching(col("number").gt(number)).order_by("number", Order::Asc).limit(BATCH).take())
        .await
}

pub async fn prune(app: &App) -> Result {
    app.db
        .prune::<Across<Event>>(&["organization_id", "number"], col("created_at").lt(app.now() - KEPT_FOR))
        .await
}
