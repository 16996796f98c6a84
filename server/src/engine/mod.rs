//! Everything that happens without a request: checks, deliveries, page renders and tidying up.
//!
//! In production each part runs as a task of its own. Tests instead call `step` on a manual clock.

mod alarm;
mod courier;
mod leases;
mod pulse;
mod recorder;
mod runner;
mod scheduler;
mod timetable;
mod upkeep;

use futures_util::FutureExt;
use tokio::task::JoinSet;

use self::{courier::Courier, scheduler::Scheduler};
pub use self::{
    leases::{ensure_same_key, is_running},
    runner::Runner,
};
use crate::{billing, domains, outbox::Lane, plans, prelude::*};

pub struct Engine {
    app: App,
    scheduler: Scheduler,
}

impl Engine {
    pub fn new(app: App) -> Self {
        Self { scheduler: Scheduler::new(app.clone()), app }
    }

    /// Runs until the app is stopped. If a part dies, so does the server: half an engine would look healthy.
    pub async fn run(self) -> anyhow::Result<()> {
        let Self { app, scheduler } = self;
        if let Err(error) = leases::relieve_predecessor(&app).await {
            error.log("taking back unsent messages");
        }
        let mut parts = JoinSet::new();
        parts.spawn(scheduler.run());
        for lane in Lane::ALL {
            parts.spawn(Courier::new(app.clone(), lane).run().map(Ok));
        }
        for chore in upkeep::chores(&app) {
            let stopping = app.stopping.clone();
            parts.spawn(stopping.run_until_cancelled_owned(chore).map(|_| Ok(())));
        }
        let mut outcome = Ok(());
        while let Some(ended) = parts.join_next().await {
            app.stop();
            outcome = outcome.and(ended.unwrap_or_else(|panic| Err(panic.into())));
        }
        outcome
    }

    /// Does all the work that is due by the app's clock, and returns when it is done.
    pub async fn step(&mut self) -> anyhow::Result<()> {
        plans::follow_catalogue(&self.app).await?;
        if let Err(error) = billing::review_due(&self.app).await {
            error.log("reviewing subscriptions");
        }
        alarm::ring_due(&self.app).await?;
        self.scheduler.step().await?;
        upkeep::watch_probes(&self.app).await?;
        alarm::ring_due(&self.app).await?;
        domains::reload_and_save(&self.app).await?;
        domains::certify_due(&self.app).await?;
        for lane in Lane::ALL {
            Courier::new(self.app.clone(), lane).drain().await?;
        }
        Ok(upkeep::render_changed_pages(&self.app).await?)
    }

    /// Does the rarer chores: deletes what has expired, and looks for domains' proofs and for missed payments.
    pub async fn tidy(&self) -> anyhow::Result<()> {
        upkeep::tidy(&self.app).await?;
        domains::verify_pending(&self.app).await?;
        Ok(billing::adopt_missed_payments(&self.app).await?)
    }
}
