//! One connected probe's instructions: all of its monitors, and then whatever changes.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    time::Duration,
};

use tokio::{
    sync::broadcast::Receiver,
    time::{Interval, MissedTickBehavior, interval},
};

use super::{BEAT, Instruction, Probe, link, trials};
use crate::{
    checks::Location,
    clock::MINUTE,
    config::Mode,
    monitors::{self, Checked},
    prelude::*,
    signals::{self, Signal},
};

/// Monitors are loaded as the probe takes them, so that a slow one costs little memory.
const BATCH: usize = 256;

pub struct Feed {
    app: App,
    probe: Probe,
    signals: Receiver<Signal>,
    beat: Interval,
    /// The revision of each monitor that the probe has been sent.
    sent: HashMap<MonitorId, i64>,
    /// Those to look at again.
    stale: Vec<MonitorId>,
    queue: VecDeque<Instruction>,
    /// When all monitors are next compared with the database, in case a signal was lost. By `Clock::elapsed`.
    compare_at: Duration,
}

impl Feed {
    pub async fn open(app: App, probe: Probe) -> Result<Self> {
        signals::raise(&app, Signal::ProbeConnected(probe.id));
        let (signals, mut beat) = (app.signals.probes.subscribe(), interval(BEAT));
        beat.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (sent, stale, queue, compare_at) = Default::default();
        let mut feed = Self { app, probe, signals, beat, sent, stale, queue, compare_at };
        feed.compare().await?;
        feed.queue.push_back(Instruction::Hello {
            probe: feed.probe.id,
            name: feed.probe.name.clone(),
            mode: if feed.probe.is_region() { feed.app.config.mode } else { Mode::SelfHosted },
            now: feed.app.now(),
            monitors: feed.stale.clone(),
        });
        Ok(feed)
    }

    /// None ends the stream: the server is stopping, or the probe is no longer let in.
    pub async fn next(&mut self) -> Result<Option<Instruction>> {
        while self.queue.is_empty() {
            if !self.stale.is_empty() {
                if !self.is_admitted().await? {
                    return Ok(None);
                }
                self.load().await?;
                continue;
            }
            tokio::select! {
                () = self.app.stopping.cancelled() => return Ok(None),
                signal = self.signals.recv() => match signal {
                    Ok(Signal::ProbeConnected(probe)) if probe == self.probe.id => return Ok(None),
                    Ok(signal) => self.hear(signal).await?,
                    Err(_missed_some) => self.compare().await?,
                },
                _ = self.beat.tick() => {
                    if !self.is_admitted().await? {
                        return Ok(None);
                    } else if self.app.clock.elapsed() >= self.compare_at {
                        self.compare().await?;
                    }
                    self.queue.push_back(Instruction::Beat(self.app.now()));
                }
            }
        }
        Ok(self.queue.pop_front())
    }

    async fn is_admitted(&self) -> Result<bool> {
        match link::admit(&self.app, &self.probe.token_hash).await {
            Err(refusal) if refusal.status.is_client_error() => Ok(false),
            admitted => admitted.map(|_| true),
        }
    }

    async fn hear(&mut self, signal: Signal) -> Result {
        match signal {
            Signal::Monitor(tenant, id)
                if self.probe.organization_id.is_none_or(|owner| owner.organization() == tenant) =>
            {
                self.stale.push(id)
            }
            Signal::Recheck(id, asker)
                if self.sent.contains_key(&id) && asker != Some(Location(Some(self.probe.id))) =>
            {
                self.queue.push_back(Instruction::Recheck(id))
            }
            Signal::Trial(probe, id) if probe == self.probe.id && self.is_admitted().await? => {
                let trial = trials::open(&self.app, id).await?;
                self.queue.extend(trial.map(|trial| Instruction::Trial(id, trial.into())));
            }
            _ => {}
        }
        Ok(())
    }

    async fn compare(&mut self) -> Result {
        let mut known = self.sent.clone();
        let wanted = monitors::revisions(&mut self.app.db.read(), &Checked::By(&self.probe)).await?;
        let changed = wanted.into_iter().filter(|(id, revision)| known.remove(id) != Some(*revision));
        self.stale.extend(changed.map(|(id, _)| id));
        self.stale.extend(known.into_keys());
        self.compare_at = self.app.clock.elapsed() + MINUTE;
        Ok(())
    }

    async fn load(&mut self) -> Result {
        let ids = self.stale.split_off(self.stale.len().saturating_sub(BATCH));
        let mut gone: HashSet<_> = ids.iter().copied().collect();
        for assignment in monitors::assignments(&self.app, &ids, Some(&self.probe)).await? {
            gone.remove(&assignment.job.id);
            self.sent.insert(assignment.job.id, assignment.job.revision);
            self.queue.push_back(Instruction::Job(assignment.job.into()));
        }
        self.queue
            .extend(gone.into_iter().filter(|id| self.sent.remove(id).is_some()).map(Instruction::Drop));
        Ok(())
    }
}
