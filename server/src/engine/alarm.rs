//! Rings the timers that are due, each in a change of its own. A tenant's ring in order, beside those of others.

use std::{collections::HashMap, panic::AssertUnwindSafe, time::Duration};

use futures_util::{FutureExt, StreamExt, future::BoxFuture, stream::FuturesUnordered};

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
const TENANTS_AT_ONCE: usize = 8;

struct Alarm {
    app: App,
    busy: Vec<Scope>,
    ringing: FuturesUnordered<BoxFuture<'static, (Scope, Result)>>,
}

pub async fn run(app: App) {
    let mut alarm = Alarm::new(&app);
    loop {
        let wait = alarm.start_due().await.inspect_err(|error| error.log("looking for timers"));
        tokio::select! {
            () = app.signals.timers.notified() => {}
            () = tokio::time::sleep(wait.unwrap_or(POLL_EVERY)) => {}
            Some(rung) = alarm.reap() => if let Err(error) = rung {
                error.log("ringing timers");
                tokio::time::sleep(Duration::from_secs(1)).await;
            }
        }
    }
}

/// Rings until nothing is due.
pub async fn ring_due(app: &App) -> Result {
    let mut alarm = Alarm::new(app);
    loop {
        alarm.start_due().await?;
        let Some(rung) = alarm.reap().await else { return Ok(()) };
        rung?;
    }
}

impl Alarm {
    fn new(app: &App) -> Self {
        Self { app: app.clone(), busy: Vec::new(), ringing: FuturesUnordered::new() }
    }

    /// Says how long until it is worth looking again.
    async fn start_due(&mut self) -> Result<Duration> {
        while self.busy.len() < TENANTS_AT_ONCE {
            let (soonest, now) =
                (timers::soonest(&mut self.app.db.read(), &self.busy, 32).await?, self.app.now());
            match soonest.first() {
                None => break,
                Some(first) if first.row.due_at > now => {
                    return Ok(first.row.due_at.since(now).min(POLL_EVERY));
                }
                Some(_) => {}
            }
            let mut due = HashMap::<_, Vec<_>>::new();
            for Across { row, scope } in soonest.into_iter().take_while(|timer| timer.row.due_at <= now) {
                if due.contains_key(&scope) || self.busy.len() + due.len() < TENANTS_AT_ONCE {
                    due.entry(scope).or_default().push(row.name);
                }
            }
            for (scope, names) in due {
                let task = tokio::spawn(ring_all(self.app.clone(), scope, names));
                self.busy.push(scope);
                self.ringing
                    .push(Box::pin(async move { (scope, task.await.map_err(Error::from).flatten()) }));
            }
        }
        Ok(POLL_EVERY)
    }

    /// Waits for one tenant's timers to have rung. None when none are ringing.
    async fn reap(&mut self) -> Option<Result> {
        let (scope, outcome) = self.ringing.next().await?;
        self.busy.retain(|other| *other != scope);
        Some(outcome)
    }
}

async fn ring_all(app: App, scope: Scope, names: Vec<String>) -> Result {
    for name in names {
        let rung = AssertUnwindSafe(ring(&app, scope, &name)).catch_unwind().await;
        if let Err(error) = rung.unwrap_or_else(|_| Err(anyhow::anyhow!("{name} panicked").into())) {
            let mut db = app.db.write().await?.scoped(scope);
            timers::postpone(&mut db, &name, app.now() + RETRY_AFTER).await?;
            db.into_shared().commit().await?;
            error.log("a timer");
        }
    }
    Ok(())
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
