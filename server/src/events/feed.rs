//! Reads a tenant's new events, and checks who may still follow them, once for all its streams on this node.

use std::{
    collections::{HashMap, VecDeque},
    sync::{
        Arc, Weak,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
    time::Duration,
};

use parking_lot::Mutex;
use tokio::sync::watch;

use super::Event;
use crate::{http::Pass, orgs, prelude::*};

/// How often a quiet feed looks for a signal that was lost.
const POLL_EVERY: Duration = Duration::from_secs(15);
/// A stream that falls further behind reads the database by itself.
const KEPT: usize = 256;

#[derive(Default)]
pub struct Feeds(Mutex<HashMap<Scope, Feed>>);

struct Feed {
    recent: watch::Receiver<Recent>,
    /// Each with the flag that its streams share.
    passes: HashMap<Pass, Weak<AtomicBool>>,
}

#[derive(Default)]
pub struct Recent {
    pub events: VecDeque<Event>,
    pub position: i64,
}

pub struct Subscription {
    /// Closed when the feed has failed.
    pub recent: watch::Receiver<Recent>,
    has_lapsed: Arc<AtomicBool>,
}

impl Subscription {
    /// It is set before any later event is shown.
    pub fn has_lapsed(&self) -> bool {
        self.has_lapsed.load(SeqCst)
    }
}

pub fn subscribe(app: &App, scope: Scope, pass: Pass) -> Subscription {
    let mut feeds = app.feeds.0.lock();
    let feed = feeds.entry(scope).or_insert_with(|| {
        let (sender, recent) = watch::channel(Recent::default());
        let (app, wake) = (app.clone(), app.signals.stream(scope.organization()));
        tokio::spawn(async move {
            if let Some(Err(error)) =
                app.stopping.run_until_cancelled(follow(&app, scope, wake, &sender)).await
            {
                app.feeds.0.lock().remove(&scope);
                if !error.is_not_found() {
                    error.log("an event stream");
                }
            }
        });
        Feed { recent, passes: HashMap::new() }
    });
    let has_lapsed = feed.passes.get(&pass).and_then(Weak::upgrade).unwrap_or_default();
    feed.passes.insert(pass, Arc::downgrade(&has_lapsed));
    Subscription { recent: feed.recent.clone(), has_lapsed }
}

/// Returns when no stream is left.
async fn follow(
    app: &App,
    scope: Scope,
    mut wake: watch::Receiver<()>,
    recent: &watch::Sender<Recent>,
) -> Result {
    let mut db = app.db.read().scoped(scope);
    let (mut position, mut is_quiet) = (None, false);
    loop {
        let latest = orgs::last_event(&mut db).await?;
        let events = match position.filter(|position| *position < latest) {
            Some(position) => super::after(&mut db, position).await?,
            None => Vec::new(),
        };
        let reached = *position.insert(events.last().map_or(latest, |event| event.number));
        let Some(passes) = passes_in_use(app, scope) else { return Ok(()) };
        let lapsed = Pass::lapsed(app, scope, passes).await?;
        if let Some(feed) = app.feeds.0.lock().get_mut(&scope) {
            let flags = lapsed.iter().filter_map(|pass| feed.passes.remove(pass)?.upgrade());
            flags.for_each(|flag| flag.store(true, SeqCst));
        }
        recent.send_if_modified(|recent| {
            let kept = if is_quiet { 0 } else { KEPT - events.len() };
            recent.events.drain(..recent.events.len().saturating_sub(kept));
            recent.events.extend(events);
            std::mem::replace(&mut recent.position, reached) != reached || !lapsed.is_empty()
        });
        is_quiet = reached >= latest && tokio::time::timeout(POLL_EVERY, wake.changed()).await.is_err();
    }
}

/// With none, the feed is taken away, so that the next stream starts another.
fn passes_in_use(app: &App, scope: Scope) -> Option<Vec<Pass>> {
    let mut feeds = app.feeds.0.lock();
    let passes = &mut feeds.get_mut(&scope)?.passes;
    passes.retain(|_, flag| flag.strong_count() > 0);
    if passes.is_empty() {
        return feeds.remove(&scope).and(None);
    }
    Some(passes.keys().copied().collect())
}
