//! Overrides: one person takes a stretch of a schedule, whoever's turn it is.

use sea_query::{ExprTrait, SelectStatement};

use super::{Schedule, hand_off};
use crate::{members::Membership, prelude::*, text};

record! {
    #[derive(Serialize, ToSchema)]
    pub struct Override in "overrides" of Tenant {
        pub id: OverrideId,
        schedule_id: ScheduleId,
        pub member_id: MemberId,
        pub starts_at: Time,
        pub ends_at: Time,
        created_at: Time,
    }
}

inputs! {
    NewOverride, OverridePatch;
    required {
        schedule_id: ScheduleId,
        member_id: MemberId,
        ends_at: Time,
    }
    optional {
        /// Defaults to now.
        starts_at: Time,
    }
}

pub fn filtered(schedule: Option<ScheduleId>) -> SelectStatement {
    Override::select().and_where_option(schedule.map(|id| col("schedule_id").eq(id))).take()
}

pub async fn ending_after(db: &mut Tenant, schedule: ScheduleId, time: Time) -> Result<Vec<Override>> {
    db.query(filtered(Some(schedule)).and_where(col("ends_at").gt(time)).take()).await
}

pub async fn create(change: &mut Change, new: NewOverride) -> Result<Override> {
    let NewOverride { schedule_id, member_id, ends_at, starts_at } = new;
    let (id, now) = (OverrideId::generate(), change.now);
    store(
        change,
        Override {
            id,
            schedule_id,
            member_id,
            starts_at: starts_at.unwrap_or(now),
            ends_at,
            created_at: now,
        },
        "override_added",
    )
    .await
}

pub async fn update(change: &mut Change, id: OverrideId, patch: OverridePatch) -> Result<Override> {
    let mut changed: Override = change.get(id).await?;
    let schedule_before = changed.schedule_id;
    text::set(&mut changed.schedule_id, patch.schedule_id);
    text::set(&mut changed.member_id, patch.member_id);
    text::set(&mut changed.starts_at, patch.starts_at);
    text::set(&mut changed.ends_at, patch.ends_at);
    let changed = store(change, changed, "override_changed").await?;
    if changed.schedule_id != schedule_before {
        hand_off::hand_off(change, schedule_before).await?;
    }
    Ok(changed)
}

async fn store(change: &mut Change, row: Override, verb: &str) -> Result<Override> {
    let schedule: Schedule = change.get(row.schedule_id).await.map_err(|error| error.about("schedule_id"))?;
    change.existing::<Membership, _>("member_id", vec![row.member_id], &[]).await?;
    if row.ends_at <= Ord::max(row.starts_at, change.now) {
        return Err(Error::invalid("ends_at", "An override must end after it starts, and in the future."));
    }
    change.put(&row).await?;
    hand_off::settle(change, schedule, verb).await.map(|_| row)
}

pub async fn delete(change: &mut Change, id: OverrideId) -> Result {
    let row: Override = change.get(id).await?;
    change.delete::<Override>(id).await?;
    let schedule = change.get(row.schedule_id).await?;
    hand_off::settle(change, schedule, "override_removed").await.map(drop)
}
