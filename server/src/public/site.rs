//! What every view of one page shares: its name, its links, its language and its looks.

use askama::Template;
use axum::response::{IntoResponse, Response};
use jiff::tz::TimeZone;

use super::{address::Place, headers};
use crate::{
    clock,
    orgs::Organization,
    pages::{Page, branding::Branding},
    plans::{Allowance, Feature},
    prelude::*,
    secrets,
    words::{Language, Words},
};

#[derive(Clone)]
pub struct Site {
    pub title: String,
    pub description: String,
    /// What its links start with: empty on a host of its own.
    pub path: String,
    /// Its best address, whole.
    pub url: String,
    pub zone: TimeZone,
    pub language: Language,
    pub words: &'static Words,

    pub styles: String,
    pub logo: Option<String>,
    pub favicon: Option<String>,
    /// For link previews, which cannot show SVG.
    pub preview_image: Option<String>,
}

impl Site {
    /// Without its branding, which is behind its lock like everything else.
    pub fn plain(app: &App, organization: &Organization, page: &Page, place: Option<&Place>) -> Self {
        Self {
            title: page.title.clone(),
            description: page.description.clone(),
            path: if place.and_then(Place::host).is_some() { String::new() } else { page.path(organization) },
            url: page.url(app, organization),
            zone: clock::zone(&page.time_zone),
            language: page.language,
            words: page.language.words(),

            styles: String::new(),
            logo: None,
            favicon: None,
            preview_image: None,
        }
    }

    pub fn branded(self, branding: &Branding) -> Self {
        let asset = |base: &str, name, data: &String| {
            format!("{base}/assets/{name}?v={}", &secrets::fingerprint(data)[..8])
        };
        let raster = branding.logo.as_ref().filter(|data| !data.starts_with("data:image/svg"));
        Self {
            styles: branding.styles(),
            logo: branding.logo.as_ref().map(|data| asset(&self.path, "logo", data)),
            favicon: branding.favicon.as_ref().map(|data| asset(&self.path, "favicon", data)),
            preview_image: raster.map(|data| asset(&self.url, "logo", data)),
            ..self
        }
    }

    pub fn home(&self) -> &str {
        if self.path.is_empty() { "/" } else { &self.path }
    }

    pub fn zone_note(&self) -> String {
        self.words.zone_note.with(self.zone.iana_name().unwrap_or("UTC").replace('_', " "))
    }

    pub fn stamp(&self, time: Time) -> Stamp {
        Stamp { instant: time.timestamp(), label: self.words.moment(time, &self.zone) }
    }

    /// A page of this site that is made for one request.
    pub fn respond(&self, page: &impl Template) -> Result<Response> {
        Ok((headers::html(&self.styles), page.render()?).into_response())
    }
}

/// What a page is shown with. A plan without branding keeps it stored, and shows none.
pub async fn branding(
    app: &App,
    db: &mut Tenant,
    organization: &Organization,
    page: &Page,
) -> Result<Branding> {
    match Allowance::new(app, &organization.plan).has(Feature::Branding) {
        true => Branding::of(db, page).await,
        false => Ok(Branding::plain(page.id)),
    }
}

/// A time in the page's zone, which the page's script turns into the visitor's.
#[derive(Template)]
#[template(source = r#"<time datetime="{{ instant }}">{{ label }}</time>"#, ext = "html")]
pub struct Stamp {
    instant: jiff::Timestamp,
    label: String,
}

impl askama::filters::HtmlSafe for Stamp {}
