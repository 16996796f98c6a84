//! Rings the timers that are due, each in a change of its own.

use std::time::Duration;

use crate::{
    incidents, maintenance, monitors, paging,
    prelude::*,
    schedules,
    timers::{self, Task},
};

/// Setting a timer wakes the alarm. Polling covers a signal that was lost.
const POLL_EVERY: Duration = Duration::from_secs(2);
/// A task that fails waits this long, so that it holds up no other.
const RETRY_AFTER: Duration = Duration::from_secs(10);

pub async fn run(app: App) {
    loop {
        let wait = ring_due(&app).await.inspect_err(|error| error.log("ringing timers"));
        let _ = tokio::time::timeout(wait.unwrap_or(POLL_EVERY), app.signals.timers.notified()).await;
    }
}

/// Says how long until it is worth looking again.
pub async fn ring_due(app: &App) -> Result<Duration> {
    loop {
        let (soonest, now) = (timers::soonest(&mut app.db.read(), 32).await?, app.now());
        match soonest.first() {
            None => return Ok(POLL_EVERY),
            Some(first) if first.row.due_at > now => return Ok(first.row.due_at.since(now).min(POLL_EVERY)),
            Some(_) => {}
        }
        for Across { row, scope } in soonest.into_iter().take_while(|timer| timer.row.due_at <= now) {
            if let Err(error) = ring(app, scope, &row.name).await {
                let mut db = app.db.write().await?.scoped(scope);
                timers::postpone(&mut db, &row.name, app.now() + RETRY_AFTER).await?;
                db.into_shared().commit().await?;
                error.log("a timer");
            }
        }
    }
}

async fn ring(app: &App, scope: Scope, name: &str) -> Result {
    let mut change = match Change::begin(app, scope, None).await {
        Err(organization_is_gone) if organization_is_gone.is_not_found() => return Ok(()),
        change => change?,
    };
    let Some(task) = timers::take_due(&mut change, name).await? else { return Ok(()) };
    match task {
        Task::HandOff { schedule } => schedules::hand_off(&mut change, schedule).await?,
        Task::Resolve { incident, why } => incidents::resolve_if_open(&mut change, incident, why).await?,
        Task::Heartbeat { monitor } => {
            let absence = super::leases::last_absence(change.shared(), app.now()).await?;
            monitors::heartbeat::ring(&mut change, monitor, absence).await?
        }
        Task::Paging { due } => paging::ring(&mut change, due).await?,
        Task::Maintenance { id } => maintenance::ring(&mut change, id).await?,
    }
    change.commit().await
}
