//! The names at which a page answers besides its path: a subdomain of the operator's, and a domain of its own.

mod acme;
mod certificates;
mod proof;
mod routes;

use std::collections::HashSet;

use parking_lot::RwLock;
use url::Url;
use uuid::Uuid;

use self::certificates::Sealed;

pub use self::{
    certificates::{Keyring, certify_due, challenge_answer},
    proof::verify_pending,
    routes::routes,
};
use crate::{
    orgs::Organization,
    pages::{self, Page},
    plans::{Allowance, Feature},
    prelude::*,
    standby::{self, Shelf},
    text,
};

const SHELF: Shelf = Shelf("hosts");

/// What a request needs to know about names without asking the database.
#[derive(Default)]
pub struct Hosts {
    proven: RwLock<HashSet<String>>,
    pub keyring: Keyring,
}

pub async fn reload(app: &App) -> Result {
    let proven = pages::proven_domains(&mut app.db.read()).await?;
    *app.hosts.proven.write() = proven.into_iter().collect();
    app.signals.certificates.notify_one();
    app.hosts.keyring.reload(app).await
}

/// Also keeps them on disk, for a start without PostgreSQL.
pub async fn reload_and_save(app: &App) -> Result {
    reload(app).await?;
    if app.db.is_shared() {
        let (app, hosts) = (app.clone(), (app.hosts.proven.read().clone(), app.hosts.keyring.sealed()));
        standby::save(move || SHELF.draft(&app, Uuid::nil(), &hosts)?.put_in_place()).await;
    }
    Ok(())
}

pub fn load_saved(app: &App) {
    let (proven, keys): (_, Vec<Sealed>) = SHELF.read(app, Uuid::nil()).unwrap_or_default();
    *app.hosts.proven.write() = proven;
    keys.into_iter().for_each(|key| app.hosts.keyring.add(app, key));
}

/// The host of the console and the API.
fn own_host(app: &App) -> &str {
    let authority = app.config.public_url.split_once("://").map_or("", |(_, authority)| authority);
    authority.split(':').next().unwrap_or_default()
}

fn label_of<'a>(app: &App, host: &'a str) -> Option<&'a str> {
    host.strip_suffix(app.config.pages_domain.as_deref()?)?.strip_suffix('.')
}

/// Whether a request to `host` is for one page, and must get nothing else. A domain that has been given
/// up keeps its certificate for a while, and must not start showing the console under it.
pub fn is_a_pages(app: &App, host: &str) -> bool {
    host != own_host(app)
        && (label_of(app, host).is_some()
            || app.hosts.proven.read().contains(host)
            || app.hosts.keyring.get(host).is_some())
}

/// The organization's slug and the page's that a subdomain names. Slugs have no double hyphens.
pub fn read_subdomain<'a>(app: &App, host: &'a str) -> Option<(&'a str, Option<&'a str>)> {
    let label = label_of(app, host)?;
    Some(label.split_once("--").map_or((label, None), |(organization, page)| (organization, Some(page))))
}

fn subdomain(app: &App, organization: &Organization, page: &Page) -> Option<String> {
    let label = if page.is_default {
        organization.slug.clone()
    } else {
        format!("{}--{}", organization.slug, page.slug)
    };
    let host = format!("{label}.{}", app.config.pages_domain.as_deref()?);
    // DNS allows 63 characters in a label, and keeps those with hyphens third and fourth for itself.
    (label.len() <= 63 && label.get(2..4) != Some("--") && host != own_host(app)).then_some(host)
}

/// The page's own domain if it is served, or else its subdomain.
pub fn host_of(app: &App, organization: &Organization, page: &Page) -> Option<String> {
    let is_served = page.domain_verified_at.is_some()
        && Allowance::new(app, &organization.plan).has(Feature::CustomDomain);
    page.custom_domain.clone().filter(|_| is_served).or_else(|| subdomain(app, organization, page))
}

/// A page's host is reached by the same scheme and port as the server's own.
pub fn origin(app: &App, host: &str) -> String {
    let own = Url::parse(&app.config.public_url).ok();
    let port = own.as_ref().and_then(Url::port).map(|port| format!(":{port}")).unwrap_or_default();
    format!("{}://{host}{port}", own.as_ref().map_or("https", Url::scheme))
}

/// Checks a domain that a tenant wants for a page.
pub fn claimable(app: &App, typed: &str) -> Result<String> {
    let domain = text::domain("custom_domain", typed)?;
    if domain == own_host(app)
        || label_of(app, &domain).is_some()
        || Some(&domain) == app.config.pages_domain.as_ref()
    {
        return Err(Error::invalid(
            "custom_domain",
            "This name belongs to the server. Use a domain of your own.",
        ));
    }
    Ok(domain)
}
