//! Gathers check results into batches, so that a passing check costs no transaction of its own.

use std::{sync::Arc, time::Duration};

use parking_lot::Mutex;
use tokio::{sync::Notify, task::JoinHandle};
use tokio_util::sync::CancellationToken;

use crate::{
    monitors::{self, Report},
    prelude::*,
};

const FLUSH_EVERY: Duration = Duration::from_secs(1);
const MAX_WAITING: usize = 100_000;

pub struct Recorder {
    app: App,
    queue: Arc<Queue>,
    task: JoinHandle<()>,
}

#[derive(Default)]
struct Queue {
    reports: Mutex<Vec<Report>>,
    urgent: Notify,
    closed: CancellationToken,
}

impl Recorder {
    pub fn start(app: App) -> Self {
        let queue = Arc::<Queue>::default();
        Self { task: tokio::spawn(write(app.clone(), queue.clone())), queue, app }
    }

    pub fn submit(&self, report: Report, is_urgent: bool) {
        assert!(!self.task.is_finished(), "the recorder has died");
        let mut reports = self.queue.reports.lock();
        if reports.len() < MAX_WAITING {
            reports.push(report);
        } else {
            self.app.metrics.results_dropped.inc();
        }
        if is_urgent {
            self.queue.urgent.notify_one();
        }
    }

    /// Stores what is waiting.
    pub async fn finish(self) {
        self.queue.closed.cancel();
        self.task.await.expect("the recorder does not panic");
        while !self.app.backlog.is_empty() {
            tokio::time::sleep(FLUSH_EVERY / 50).await;
        }
    }
}

/// A batch that cannot be stored is dropped. States are read from the database, so the next results mend them.
async fn write(app: App, queue: Arc<Queue>) {
    let mut is_last = false;
    while !is_last {
        tokio::select! {
            () = queue.urgent.notified() => {}
            () = tokio::time::sleep(FLUSH_EVERY) => {}
            () = queue.closed.cancelled() => is_last = true,
        }
        let batch = std::mem::take(&mut *queue.reports.lock());
        if let Err(error) = monitors::hand_in(&app, batch).await {
            error.log("storing check results");
        }
    }
}
