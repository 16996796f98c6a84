//! Wake-ups after a commit. They carry no data and may be lost: whoever waits also polls.

use std::collections::{HashMap, HashSet};

use parking_lot::Mutex;
use tokio::sync::{Notify, broadcast, watch};

use crate::{checks::Location, outbox::Lane, prelude::*, public};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Signal {
    /// The tenant has new events, or someone's access to it has ended.
    Stream(OrganizationId),
    /// Something that the tenant's public pages show has changed.
    Pages(OrganizationId),
    /// As `Pages`, and the copies made so far may show what is now hidden.
    PagesWithdrawn(OrganizationId),
    Monitor(OrganizationId, MonitorId),
    /// Every place but the one named should check this monitor now.
    Recheck(MonitorId, Option<Location>),
    /// A probe has a new stream on this node, which ends its earlier ones there.
    ProbeConnected(ProbeId),
    /// Someone waits for a probe to make a check.
    Trial(ProbeId, uuid::Uuid),
    Outbox(Lane),
    Timer,
    /// A custom domain was proven or given up, or a certificate was issued.
    Domains,
}

#[derive(Default)]
pub struct Signals {
    streams: Mutex<HashMap<OrganizationId, watch::Sender<()>>>,
    pub monitors: Inbox<MonitorId>,
    pub rechecks: Inbox<MonitorId>,
    pub probes: Relay,
    pub pages: Inbox<OrganizationId>,
    /// Apart from those that are merely outdated, since until these are rendered there is nothing to fall back on.
    pub withdrawn_pages: Inbox<OrganizationId>,
    /// These two say that signals may have been missed.
    pub all_monitors: Notify,
    pub all_pages: Notify,
    pub timers: Notify,
    pub domains: Notify,
    pub certificates: Notify,
    lanes: [Notify; Lane::ALL.len()],
}

impl Signals {
    pub fn stream(&self, organization: OrganizationId) -> watch::Receiver<()> {
        self.streams.lock().entry(organization).or_default().subscribe()
    }

    pub fn lane(&self, lane: Lane) -> &Notify {
        &self.lanes[lane as usize]
    }
}

/// Acts on a signal in this process.
pub fn raise(app: &App, signal: Signal) {
    if matches!(
        signal,
        Signal::Monitor(..) | Signal::Recheck(..) | Signal::Trial(..) | Signal::ProbeConnected(_)
    ) {
        let _ = app.signals.probes.0.send(signal);
    }
    match signal {
        Signal::Stream(organization) => {
            let mut streams = app.signals.streams.lock();
            if streams.get(&organization).is_some_and(|listeners| listeners.send(()).is_err()) {
                streams.remove(&organization);
            }
        }
        Signal::Pages(organization) => {
            public::outdate(app, organization, false);
            app.signals.pages.put(organization);
        }
        Signal::PagesWithdrawn(organization) => {
            public::outdate(app, organization, true);
            app.signals.withdrawn_pages.put(organization);
        }
        Signal::Timer => app.signals.timers.notify_one(),
        Signal::Domains => app.signals.domains.notify_one(),
        Signal::Monitor(_, id) => app.signals.monitors.put(id),
        Signal::Recheck(id, asker) if asker != Some(Location::SERVER) => app.signals.rechecks.put(id),
        Signal::Recheck(..) | Signal::Trial(..) | Signal::ProbeConnected(_) => {}
        Signal::Outbox(lane) => app.signals.lane(lane).notify_one(),
    }
}

/// Wakes whatever waits for a signal, after a time in which other nodes could not be heard.
pub fn raise_all(app: &App) {
    let Signals { streams, all_monitors, all_pages, timers, domains, lanes, .. } = &app.signals;
    app.page_cache.outdate_all();
    streams.lock().retain(|_, listeners| listeners.send(()).is_ok());
    [all_monitors, all_pages, timers, domains].into_iter().chain(lanes).for_each(Notify::notify_one);
}

/// The signals that matter to probes, for each that is connected to this node.
pub struct Relay(broadcast::Sender<Signal>);

impl Default for Relay {
    fn default() -> Self {
        Self(broadcast::Sender::new(1024))
    }
}

impl Relay {
    pub fn subscribe(&self) -> broadcast::Receiver<Signal> {
        self.0.subscribe()
    }
}

/// The ids that one consumer has yet to look at.
pub struct Inbox<T> {
    ids: Mutex<HashSet<T>>,
    arrival: Notify,
}

impl<T> Default for Inbox<T> {
    fn default() -> Self {
        Self { ids: Mutex::default(), arrival: Notify::new() }
    }
}

impl<T: Eq + std::hash::Hash> Inbox<T> {
    pub fn put(&self, id: T) {
        self.ids.lock().insert(id);
        self.arrival.notify_one();
    }

    pub fn take(&self) -> Vec<T> {
        std::mem::take(&mut *self.ids.lock()).into_iter().collect()
    }

    pub async fn arrival(&self) {
        self.arrival.notified().await;
    }
}
