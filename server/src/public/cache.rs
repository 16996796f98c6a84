//! The rendered pages of every tenant. A request needs the database only when its page has changed.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering::SeqCst},
    },
    time::Duration,
};

use axum::{
    http::{header::ACCESS_CONTROL_ALLOW_ORIGIN, request::Parts},
    response::{IntoResponse, Redirect, Response},
};
use parking_lot::RwLock;

use super::{
    address::Address,
    body::Body,
    lock::{self, Lock},
    render,
};
use crate::{clock::MINUTE, http::ClientIp, prelude::*};

/// Uptime figures drift with time alone. Past this age a copy is served while a new one is made.
const RENEW_AFTER: Duration = Duration::from_secs(30);
/// Past this age a visitor waits for the new one.
const EXPIRE_AFTER: Duration = MINUTE.saturating_mul(5);
/// How long a visitor waits for the database when there is an older copy to give them.
const PATIENCE: Duration = Duration::from_secs(2);
/// Where the templates leave room for the warning on a stale copy. Tenants' text cannot contain it, being escaped.
const STALE_SLOT: &str = "<!--stale-->";

#[derive(Default)]
pub struct PageCache {
    copies: RwLock<HashMap<Address, Arc<Copy>>>,
    /// Counts changes. A copy is good if it was begun after its organization's latest.
    tick: AtomicU64,
    changed: RwLock<HashMap<OrganizationId, u64>>,
    /// Copies begun before these ticks count as absent.
    withdrawn: RwLock<HashMap<OrganizationId, u64>>,
    all_changed: AtomicU64,
    /// A crowd waits for one render. Addresses share these locks by hash.
    turns: [tokio::sync::Mutex<()>; 32],
    hasher: RandomState,
}

struct Copy {
    organization: OrganizationId,
    tick: u64,
    made: Duration,
    body: Body,
    lock: Option<Lock>,
    moved_to: Option<String>,
    stale_warning: String,
    stale_body: OnceLock<Body>,
    /// Whether it is one that `prepare` keeps ready.
    is_essential: AtomicBool,
    was_visited: AtomicBool,
    is_renewing: AtomicBool,
}

impl Copy {
    fn marked_stale(&self) -> &Body {
        self.stale_body.get_or_init(|| self.body.marked_stale(STALE_SLOT, &self.stale_warning))
    }
}

impl PageCache {
    pub fn outdate(&self, organization: OrganizationId, withdraw: bool) {
        let mut changed = self.changed.write();
        let tick = self.tick.fetch_add(1, SeqCst) + 1;
        changed.insert(organization, tick);
        if withdraw {
            self.withdrawn.write().insert(organization, tick);
        }
    }

    pub fn outdate_all(&self) {
        self.all_changed.store(self.tick.fetch_add(1, SeqCst) + 1, SeqCst);
    }

    /// Drops the copies that are not essential and have had no visit since the last call.
    pub fn evict_unvisited(&self) {
        self.copies
            .write()
            .retain(|_, copy| copy.was_visited.swap(false, SeqCst) || copy.is_essential.load(SeqCst));
    }

    fn get(&self, address: &Address) -> Option<Arc<Copy>> {
        let copy = self.copies.read().get(address).cloned()?;
        self.withdrawn.read().get(&copy.organization).is_none_or(|tick| *tick <= copy.tick).then_some(copy)
    }

    fn is_current(&self, copy: &Copy) -> bool {
        self.all_changed.load(SeqCst) <= copy.tick
            && self.changed.read().get(&copy.organization).is_none_or(|tick| *tick <= copy.tick)
    }
}

pub async fn serve(app: &App, ip: ClientIp, address: &Address, request: &Parts) -> Result<Response> {
    let (copy, is_stale) = best_copy(app, ip, address.clone()).await?;
    if let Some(url) = &copy.moved_to {
        // Not for good, since the plan may come back. Links in old mail keep their path.
        let url = format!("{url}{}", request.uri.path().trim_end_matches('/'));
        return Ok(([(ACCESS_CONTROL_ALLOW_ORIGIN, "*")], Redirect::temporary(&url)).into_response());
    }
    let respond = || if is_stale { copy.marked_stale() } else { &copy.body }.respond(&request.headers);
    Ok(match &copy.lock {
        Some(lock) => {
            lock::privately(lock.admit(app, request).map_or_else(|challenge| *challenge, |_| respond()))
        }
        None => respond(),
    })
}

/// The copy to serve, and whether it must be marked as stale.
async fn best_copy(app: &App, ip: ClientIp, address: Address) -> Result<(Arc<Copy>, bool)> {
    let Some(copy) = app.page_cache.get(&address) else {
        if app.db.is_away() {
            return Err(Error::unavailable("Please try again in a moment."));
        }
        // A crowd on a page that has just been withdrawn is not a stranger trying addresses.
        if !app.page_cache.copies.read().contains_key(&address) {
            app.limits.public.spend(ip.0)?;
        }
        return Ok((renew(app.clone(), address).await?, false));
    };
    copy.was_visited.store(true, SeqCst);
    if app.db.is_away() {
        return Ok((copy, true));
    }
    let age = app.clock.elapsed().saturating_sub(copy.made);
    if app.page_cache.is_current(&copy) && age < EXPIRE_AFTER {
        if age >= RENEW_AFTER && !copy.is_renewing.swap(true, SeqCst) {
            tokio::spawn(renew(app.clone(), address));
        }
        return Ok((copy, false));
    }
    // In a task, so that a slow render still ends up in the cache.
    match tokio::time::timeout(PATIENCE, tokio::spawn(renew(app.clone(), address))).await {
        Ok(Ok(Ok(renewed))) => return Ok((renewed, false)),
        Ok(Ok(Err(error))) if error.is_not_found() => return Err(error),
        Ok(Ok(Err(error))) => error.log("rendering a page"),
        Ok(Err(_)) | Err(_) => {}
    }
    Ok((copy, true))
}

async fn renew(app: App, address: Address) -> Result<Arc<Copy>> {
    let cache = &app.page_cache;
    let asked = cache.tick.load(SeqCst);
    let _turn = cache.turns[cache.hasher.hash_one(&address) as usize % cache.turns.len()].lock().await;
    let (earlier, tick, made) = (cache.get(&address), cache.tick.load(SeqCst), app.clock.elapsed());
    // One begun since we asked will do even if it is outdated by now, or a busy tenant's crowd would render in single file.
    let will_do = |copy: &&Arc<Copy>| {
        (copy.tick >= asked || cache.is_current(copy)) && made.saturating_sub(copy.made) < RENEW_AFTER
    };
    if let Some(copy) = earlier.as_ref().filter(will_do) {
        return Ok(copy.clone());
    }
    let page = render::page(&app, &address).await.inspect_err(|error| {
        if error.is_not_found() && cache.copies.read().contains_key(&address) {
            cache.copies.write().remove(&address);
        }
    })?;
    let copy = Arc::new(Copy {
        organization: page.organization,
        tick,
        made,
        body: page.body,
        lock: page.lock,
        moved_to: page.moved_to,
        stale_warning: page.stale_warning,
        stale_body: OnceLock::new(),
        is_essential: earlier.is_some_and(|copy| copy.is_essential.load(SeqCst)).into(),
        was_visited: true.into(),
        is_renewing: false.into(),
    });
    cache.copies.write().insert(address, copy.clone());
    Ok(copy)
}

/// Renders what an organization's customers need most. Its other copies become free to evict.
pub async fn prepare(app: &App, organization: OrganizationId) -> Result {
    let essentials = render::essentials(app, organization).await?;
    for (address, copy) in
        app.page_cache.copies.read().iter().filter(|(_, copy)| copy.organization == organization)
    {
        copy.is_essential.store(essentials.contains(address), SeqCst);
    }
    for address in essentials {
        match renew(app.clone(), address).await {
            Ok(copy) => copy.is_essential.store(true, SeqCst),
            Err(hidden_meanwhile) if hidden_meanwhile.is_not_found() => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
