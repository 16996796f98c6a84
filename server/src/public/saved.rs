//! The essential pages of each tenant on disk. Locked ones are never there.

use axum::http::HeaderMap;
use base64::{Engine, engine::general_purpose::STANDARD};

use super::{address::Address, body::Body, render::Rendered};
use crate::{prelude::*, standby::Shelf};

pub const SHELF: Shelf = Shelf("pages");

#[derive(Serialize, Deserialize)]
pub struct Saved {
    address: Address,
    headers: Vec<(String, String)>,
    gzip: String,
    moved_to: Option<String>,
    stale_warning: String,
}

impl Saved {
    pub fn of(address: &Address, page: &Rendered) -> Option<Self> {
        let (headers, gzip) = page.lock.is_none().then(|| page.body.parts())?;
        let headers =
            headers.iter().map(|(name, value)| Some((name.to_string(), value.to_str().ok()?.into())));
        Some(Self {
            address: address.clone(),
            headers: headers.collect::<Option<_>>()?,
            gzip: STANDARD.encode(gzip),
            moved_to: page.moved_to.clone(),
            stale_warning: page.stale_warning.clone(),
        })
    }

    fn open(self, organization: OrganizationId) -> Option<(Address, Rendered)> {
        let headers =
            self.headers.iter().map(|(name, value)| Some((name.parse().ok()?, value.parse().ok()?)));
        let body = Body::from_parts(
            headers.collect::<Option<HeaderMap>>()?,
            STANDARD.decode(self.gzip).ok()?.into(),
        );
        let Self { address, moved_to, stale_warning, .. } = self;
        Some((address, Rendered { organization, body, lock: None, moved_to, stale_warning }))
    }
}

/// The organizations that have pages on disk.
pub fn organizations(app: &App) -> Vec<OrganizationId> {
    SHELF.list(app).into_iter().map(OrganizationId).collect()
}

pub fn read(app: &App, organization: OrganizationId) -> impl Iterator<Item = (Address, Rendered)> {
    let pages: Vec<Saved> = SHELF.read(app, organization.0).unwrap_or_default();
    pages.into_iter().filter_map(move |page| page.open(organization))
}
