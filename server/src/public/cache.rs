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

use axum::{http::HeaderMap, response::Response};
use parking_lot::RwLock;

use super::{address::Address, body::Body, render};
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
    stale_warning: String,
    stale_body: OnceLock<Body>,
    /// Whether it is one that `prepare` keeps ready.
    is_essential: AtomicBool,
    was_visited: AtomicBool,
    is_renewing: AtomicBool,
}

impl Copy {
    fn marked_stale(&self) -> &Body {
        self.stale_body
            .get_or_init(|| Body::new(&self.body.html().replacen(STALE_SLOT, &self.stale_warning, 1)))
    }
}

impl PageCache {
    pub fn outdate(&self, organization: OrganizationId) {
        let mut changed = self.changed.write();
        changed.insert(organization, self.tick.fetch_add(1, SeqCst) + 1);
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
        self.copies.read().get(address).cloned()
    }

    fn is_current(&self, copy: &Copy) -> bool {
        self.all_changed.load(SeqCst) <= copy.tick
            && self.changed.read().get(&copy.organization).is_none_or(|tick| *tick <= copy.tick)
    }
}

pub async fn serve(app: &App, address: Address, ip: ClientIp, request: &HeaderMap) -> Result<Response> {
    let away = || Error::unavailable("Please try again in a moment.");
    let Some(copy) = app.page_cache.get(&address) else {
        app.limits.public.spend(ip.0)?;
        return if app.db.is_away() {
            Err(away())
        } else {
            Ok(renew(app.clone(), address).await?.body.respond(request))
        };
    };
    copy.was_visited.store(true, SeqCst);
    if app.db.is_away() {
        return Ok(copy.marked_stale().respond(request));
    }
    let age = app.clock.elapsed().saturating_sub(copy.made);
    if app.page_cache.is_current(&copy) && age < EXPIRE_AFTER {
        if age >= RENEW_AFTER && !copy.is_renewing.swap(true, SeqCst) {
            tokio::spawn(renew(app.clone(), address));
        }
        return Ok(copy.body.respond(request));
    }
    // In a task, so that a slow render still ends up in the cache.
    match tokio::time::timeout(PATIENCE, tokio::spawn(renew(app.clone(), address))).await {
        Ok(Ok(Ok(renewed))) => return Ok(renewed.body.respond(request)),
        Ok(Ok(Err(error))) if error.is_not_found() => return Err(error),
        Ok(Ok(Err(error))) => error.log("rendering a page"),
        Ok(Err(_)) | Err(_) => {}
    }
    Ok(copy.marked_stale().respond(request))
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
        if error.is_not_found() && earlier.is_some() {
            cache.copies.write().remove(&address);
        }
    })?;
    let copy = Arc::new(Copy {
        organization: page.organization,
        tick,
        made,
        body: page.body,
        stale_warning: page.stale_warning,
        stale_body: OnceLock::new(),
        is_essential: earlier.is_some_and(|copy| copy.is_essential.load(SeqCst)).into(),
        was_visited: true.into(),
        is_renewing: false.into(),
    });
    cache.copies.write().insert(address, copy.clone());
    Ok(copy)
}

/// Renders what an organization's customers need most, and drops its other outdated copies, so that
/// what is served without the database is never something that has since been hidden.
pub async fn prepare(app: &App, organization: OrganizationId) -> Result {
    let essentials = render::essentials(app, organization).await?;
    app.page_cache.copies.write().retain(|address, copy| {
        if copy.organization != organization || essentials.contains(address) {
            return true;
        }
        copy.is_essential.store(false, SeqCst);
        app.page_cache.is_current(copy)
    });
    for address in essentials {
        match renew(app.clone(), address).await {
            Ok(copy) => copy.is_essential.store(true, SeqCst),
            Err(hidden_meanwhile) if hidden_meanwhile.is_not_found() => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
