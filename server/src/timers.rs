//! Things to do for a tenant at a given time. The change that does one deletes its row, so it
//! happens exactly once, on whichever node, whatever restarts in between.

use sea_query::{ExprTrait, Order};

use crate::{paging, prelude::*, signals::Signal};

/// Stored as JSON, so later releases must still read every variant.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Task {
    /// Announces, starts or ends a window.
    Maintenance {
        id: MaintenanceId,
    },
    /// Sees whether someone else is on call now.
    HandOff {
        schedule: ScheduleId,
    },
    /// Resolves an incident that nobody else will, saying `why` on its timeline.
    Resolve {
        incident: IncidentId,
        why: String,
    },
    /// Sees whether a ping is overdue.
    Heartbeat {
        monitor: MonitorId,
    },
    Paging {
        due: paging::Due,
    },
}

record! {
    pub struct Timer in "timers" of Tenant {
        pub name: String,
        pub task: Stored<Task>,
        pub due_at: Time,
    }
}

record! {
    /// A timer without its task, so that one that cannot be read holds up no other.
    pub struct Pending in "timers" of Tenant {
        pub name: String,
        pub due_at: Time,
    }
}

/// Replaces any timer of the same name.
pub async fn set(change: &mut Change, name: String, due_at: Time, task: Task) -> Result {
    change.signal(Signal::Timer);
    change.upsert_all(&["organization_id", "name"], &[Timer { name, task: Stored(task), due_at }]).await
}

/// Removes a timer and returns its task, if it is still there and due.
pub async fn take_due(change: &mut Change, name: &str) -> Result<Option<Task>> {
    let now = change.now;
    let timer = change.find::<Timer>(name).await?.filter(|timer| timer.due_at <= now);
    if timer.is_some() {
        change.delete::<Timer>(name).await?;
    }
    Ok(timer.map(|timer| timer.task.0))
}

/// The soonest timers of all tenants but those in `except`.
pub async fn soonest(db: &mut Conn, except: &[Scope], limit: u64) -> Result<Vec<Across<Pending>>> {
    let mut query = Across::<Pending>::matching(col("organization_id").is_not_in(except.iter().copied()));
    db.query(query.order_by("due_at", Order::Asc).limit(limit).take()).await
}

/// Leaves alone a timer that has meanwhile been set for later.
pub async fn postpone(db: &mut Tenant, name: &str, until: Time) -> Result {
    let is_sooner = col("name").eq(name).and(col("due_at").lt(until));
    db.update::<Timer>(is_sooner, vec![("due_at", until.into())]).await.map(drop)
}
