//! The rendered pages of every tenant. A request needs the database only when its page has changed.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, RandomState},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering::SeqCst},
    },
    time::Duration,
};

use axum::{
    http::{HeaderMap, header::ACCESS_CONTROL_ALLOW_ORIGIN, request::Parts},
    response::{IntoResponse, Redirect, Response},
};
use parking_lot::RwLock;

use super::{
    address::Address,
    body::Body,
    lock,
    render::{self, Rendered},
    saved::{self, SHELF, Saved},
};
use crate::{clock::MINUTE, http::ClientIp, prelude::*, standby, turns::Turns};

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
    /// The addresses that `prepare` keeps ready.
    essentials: RwLock<HashMap<OrganizationId, HashSet<Address>>>,
    /// Counts changes. A copy is good if it was begun after its organization's latest.
    tick: AtomicU64,
    changed: RwLock<HashMap<OrganizationId, u64>>,
    /// Copies begun before these ticks count as absent.
    withdrawn: RwLock<HashMap<OrganizationId, u64>>,
    all_changed: AtomicU64,
    /// A crowd waits for one render. Addresses share these locks by hash.
    turns: [tokio::sync::Mutex<()>; 32],
    hasher: RandomState,
    /// Keeps an organization's older pages from being saved over its newer ones.
    preparing: Turns,
}

struct Copy {
    page: Rendered,
    tick: u64,
    made: Duration,
    stale_body: OnceLock<Body>,
    was_visited: AtomicBool,
    is_renewing: AtomicBool,
}

impl Copy {
    fn new(page: Rendered, tick: u64, made: Duration) -> Arc<Self> {
        Arc::new(Self {
            page,
            tick,
            made,
            stale_body: OnceLock::new(),
            was_visited: true.into(),
            is_renewing: false.into(),
        })
    }

    fn marked_stale(&self) -> &Body {
        self.stale_body.get_or_init(|| self.page.body.marked_stale(STALE_SLOT, &self.page.stale_warning))
    }

    fn is_older(&self, than: &HashMap<OrganizationId, u64>) -> bool {
        than.get(&self.page.organization).is_some_and(|tick| self.tick < *tick)
    }
}

impl PageCache {
    /// The organizations that have pages kept ready.
    pub fn prepared(&self) -> Vec<OrganizationId> {
        self.essentials.read().keys().copied().collect()
    }

    /// Anything may have been hidden, so only the copies that are about to be made again are kept.
    pub fn outdate_all(&self) {
        self.all_changed.store(self.tick.fetch_add(1, SeqCst) + 1, SeqCst);
        self.keep_essential_and(|_| false);
    }

    /// Drops the copies that are not essential and have had no visit since the last call.
    pub fn evict_unvisited(&self) {
        self.keep_essential_and(|copy| copy.was_visited.swap(false, SeqCst));
    }

    fn keep_essential_and(&self, is_wanted: impl Fn(&Copy) -> bool) {
        let essentials = self.essentials.read();
        self.copies.write().retain(|address, copy| {
            is_wanted(copy)
                || essentials.get(&copy.page.organization).is_some_and(|kept| kept.contains(address))
        });
    }

    fn get(&self, address: &Address) -> Option<Arc<Copy>> {
        let copy = self.copies.read().get(address).cloned()?;
        (!copy.is_older(&self.withdrawn.read())).then_some(copy)
    }

    fn is_current(&self, copy: &Copy) -> bool {
        self.all_changed.load(SeqCst) <= copy.tick && !copy.is_older(&self.changed.read())
    }
}

/// A change that `withdraws` may have hidden something, so its organization's copies are not served even as stale.
pub fn outdate(app: &App, organization: OrganizationId, withdraws: bool) {
    let cache = &app.page_cache;
    {
        let mut changed = cache.changed.write();
        let tick = cache.tick.fetch_add(1, SeqCst) + 1;
        changed.insert(organization, tick);
        if withdraws {
            cache.withdrawn.write().insert(organization, tick);
        }
    }
    if withdraws && app.db.is_shared() {
        SHELF.remove(app, organization.0);
    }
}

/// What `serve` would answer, if that takes nothing but a copy that is current and open to all.
pub fn cached(app: &App, host: Option<&str>, path: &str, headers: &HeaderMap) -> Option<Response> {
    let copy = app.page_cache.copies.read().get(&Address::parse(host, path).ok()?).cloned()?;
    let is_plain = copy.page.lock.is_none() && copy.page.moved_to.is_none();
    let is_young = app.clock.elapsed().saturating_sub(copy.made) < RENEW_AFTER;
    (is_plain && is_young && !app.db.is_away() && app.page_cache.is_current(&copy)).then(|| {
        copy.was_visited.store(true, SeqCst);
        copy.page.body.respond(headers)
    })
}

pub async fn serve(app: &App, ip: ClientIp, address: &Address, request: &Parts) -> Result<Response> {
    let (copy, is_stale) = best_copy(app, ip, address.clone()).await?;
    if let Some(url) = &copy.page.moved_to {
        // Not for good, since the plan may come back. Links in old mail keep their path.
        let url = format!("{url}{}", request.uri.path().trim_end_matches('/'));
        return Ok(([(ACCESS_CONTROL_ALLOW_ORIGIN, "*")], Redirect::temporary(&url)).into_response());
    }
    let respond = || if is_stale { copy.marked_stale() } else { &copy.page.body }.respond(&request.headers);
    Ok(match &copy.page.lock {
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
            return Err(no_copy());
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
    match tokio::time::timeout(PATIENCE, tokio::spawn(renew(app.clone(), address.clone()))).await {
        Ok(Ok(Ok(renewed))) => return Ok((renewed, false)),
        Ok(Ok(Err(error))) if error.is_not_found() => return Err(error),
        Ok(Ok(Err(error))) => error.log("rendering a page"),
        Ok(Err(_)) | Err(_) => {}
    }
    // It may have been withdrawn meanwhile.
    Ok((app.page_cache.get(&address).ok_or_else(no_copy)?, true))
}

fn no_copy() -> Error {
    Error::unavailable("Please try again in a moment.")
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
    let copy = Copy::new(page, tick, made);
    cache.copies.write().insert(address, copy.clone());
    Ok(copy)
}

/// Renders what an organization's customers need most. Its other copies become free to evict.
pub async fn prepare(app: &App, organization: OrganizationId) -> Result {
    let _turn = app.page_cache.preparing.take(organization).await;
    let essentials = render::essentials(app, organization).await?;
    let former = match essentials.is_empty() {
        true => app.page_cache.essentials.write().remove(&organization),
        false => app.page_cache.essentials.write().insert(organization, essentials.clone()),
    };
    // They may have been hidden while this node heard no signals.
    for address in former.unwrap_or_default().difference(&essentials) {
        app.page_cache.copies.write().remove(address);
    }
    let mut copies = Vec::new();
    for address in essentials {
        match renew(app.clone(), address.clone()).await {
            Ok(copy) => copies.push((address, copy)),
            Err(hidden_meanwhile) if hidden_meanwhile.is_not_found() => {}
            Err(error) => return Err(error),
        }
    }
    if app.db.is_shared() {
        let app = app.clone();
        standby::save(move || save(&app, organization, &copies)).await;
    }
    Ok(())
}

fn save(app: &App, organization: OrganizationId, copies: &[(Address, Arc<Copy>)]) -> Result {
    let pages = Vec::from_iter(copies.iter().filter_map(|(address, copy)| Saved::of(address, &copy.page)));
    if pages.is_empty() {
        SHELF.remove(app, organization.0);
        return Ok(());
    }
    let draft = SHELF.draft(app, organization.0, &pages)?;
    // Held meanwhile, so that a withdrawal is either seen here or removes the file afterwards.
    let withdrawn = app.page_cache.withdrawn.read();
    if copies.iter().any(|(_, copy)| copy.is_older(&withdrawn)) { Ok(()) } else { draft.put_in_place() }
}

/// Fills the cache from disk with copies that count as outdated. Says whether there were any.
pub fn load_saved(app: &App) -> bool {
    let cache = &app.page_cache;
    for organization in saved::organizations(app) {
        for (address, page) in saved::read(app, organization) {
            cache.essentials.write().entry(organization).or_default().insert(address.clone());
            cache.copies.write().insert(address, Copy::new(page, 0, Duration::ZERO));
        }
    }
    cache.outdate_all();
    !cache.copies.read().is_empty()
}
