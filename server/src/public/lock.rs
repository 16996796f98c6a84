//! Private pages. A password, or a member's pass from the console, earns a cookie that opens one page.

use std::{collections::HashSet, time::Duration};

use askama::Template;
use axum::{
    http::{HeaderValue, StatusCode, header, request::Parts},
    response::{IntoResponse, Redirect, Response},
};

use super::{
    address::{Address, Place},
    form_field, html,
    site::Site,
    visit::Visit,
};
use crate::{
    clock::{HOUR, MINUTE, days},
    http::{self, ClientIp},
    members,
    orgs::Organization,
    pages::Page,
    prelude::*,
};

const PASSWORD_OPENS_FOR: Duration = days(30);
const MEMBER_OPENS_FOR: Duration = HOUR.saturating_mul(12);
const PASS_LIFETIME: Duration = MINUTE.saturating_mul(2);

#[derive(Template)]
#[template(path = "pages/unlock.html")]
struct UnlockForm<'a> {
    site: &'a Site,
    /// Set on a page for members, which has no form.
    sign_in_url: Option<&'a str>,
    /// Where the visitor was going.
    next: &'a str,
    is_wrong: bool,
}

pub struct Lock {
    page: PageId,
    key: Key,
    site: Site,
}

enum Key {
    PasswordHash(String),
    Members { ids: HashSet<MemberId>, sign_in_url: String },
}

/// `<holder>.<until>.<signature>`. The holder is a member's id, or empty.
fn ticket(app: &App, purpose: &str, holder: &str, lifetime: Duration) -> String {
    let until = (app.now() + lifetime).seconds();
    format!("{holder}.{until}.{}", app.secrets.sign(&format!("{purpose} {holder}.{until}")))
}

fn holder<'a>(app: &App, purpose: &str, ticket: &'a str) -> Option<&'a str> {
    let (claim, signature) = ticket.rsplit_once('.')?;
    let (holder, until) = claim.split_once('.')?;
    (app.now().seconds() < until.parse().ok()?
        && app.secrets.verify(&format!("{purpose} {claim}"), signature))
    .then_some(holder)
}

/// A link that gives a member's browser the cookie, also on a host that the console's own cannot reach.
pub fn pass_url(app: &App, organization: &Organization, page: &Page, member: MemberId) -> String {
    let url = page.url(app, organization);
    if !page.members_only {
        return url;
    }
    format!(
        "{url}/unlock?pass={}",
        ticket(app, &format!("pass {}", page.id), &member.to_string(), PASS_LIFETIME)
    )
}

impl Lock {
    pub async fn of(visit: &mut Visit) -> Result<Option<Self>> {
        let Visit { app, db, organization, page, place, .. } = visit;
        let key = match &page.password_hash {
            Some(hash) => Key::PasswordHash(hash.clone()),
            None if page.members_only => Key::Members {
                ids: members::all(db)
                    .await?
                    .iter()
                    .filter(|member| member.paused_reason.is_none())
                    .map(|member| member.id)
                    .collect(),
                sign_in_url: format!(
                    "{}/app/#/pages/{}/open?organization={}",
                    app.config.public_url, page.id, organization.slug
                ),
            },
            None => return Ok(None),
        };
        Ok(Some(Self { page: page.id, key, site: Site::plain(app, organization, page, Some(place)) }))
    }

    fn cookie_name(&self) -> String {
        format!("belfry_page_{}", self.page.0.simple())
    }

    /// Names the password, so that cookies end when it changes.
    fn purpose(&self) -> String {
        match &self.key {
            Key::PasswordHash(hash) => format!("page {} {hash}", self.page),
            Key::Members { .. } => format!("page {}", self.page),
        }
    }

    /// Lets a request in, as a member where that matters, or gives what to show instead. It needs no database.
    pub fn admit(&self, app: &App, request: &Parts) -> Result<Option<MemberId>, Box<Response>> {
        let holder = http::cookie(&request.headers, &self.cookie_name())
            .and_then(|cookie| holder(app, &self.purpose(), cookie));
        let member = holder.and_then(|holder| holder.parse().ok()).map(MemberId);
        let is_open = match &self.key {
            Key::PasswordHash(_) => holder.is_some(),
            Key::Members { ids, .. } => member.is_some_and(|member| ids.contains(&member)),
        };
        if is_open { Ok(member) } else { Err(self.form(request.uri.path(), false).into()) }
    }

    fn form(&self, next: &str, is_wrong: bool) -> Response {
        let sign_in_url =
            if let Key::Members { sign_in_url, .. } = &self.key { Some(sign_in_url.as_str()) } else { None };
        (StatusCode::UNAUTHORIZED, html(&UnlockForm { site: &self.site, sign_in_url, next, is_wrong }))
            .into_response()
    }
}

/// Keeps what a lock guards out of shared caches and search engines.
pub fn privately(mut response: Response) -> Response {
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("private, no-cache"));
    response.headers_mut().insert("x-robots-tag", HeaderValue::from_static("noindex"));
    response
}

/// Takes a password from a form, or a pass from the address.
pub async fn unlock(
    app: &App,
    ip: ClientIp,
    place: &Place,
    request: &Parts,
    form: &[u8],
) -> Result<Response> {
    let mut visit = Visit::begin(app, place).await?.served()?;
    let (lock, home) = (Lock::of(&mut visit).await?, visit.plain_site().home().to_owned());
    drop(visit);
    // Only ever one of this page's own addresses, so that the form cannot send anyone elsewhere.
    let is_ours = |next: &String| {
        next.starts_with('/')
            && !next.starts_with("//")
            && Address::parse(place.host(), next).is_ok_and(|next| match (&next.place, place) {
                (Place::Path { organization, .. }, Place::Path { organization: ours, .. }) => {
                    organization == ours
                }
                _ => true,
            })
    };
    let next = Some(form_field(form, "next")).filter(is_ours).unwrap_or(home);
    let Some(lock) = lock else { return Ok(Redirect::to(&next).into_response()) };
    let pass = form_field(request.uri.query().unwrap_or_default().as_bytes(), "pass");
    let (holder, lifetime) = match &lock.key {
        Key::Members { .. } => (holder(app, &format!("pass {}", lock.page), &pass), MEMBER_OPENS_FOR),
        Key::PasswordHash(_) if form.is_empty() => return Ok(Redirect::to(&next).into_response()),
        Key::PasswordHash(hash) => {
            app.limits.sign_in_by_client.spend(ip.0)?;
            (
                app.passwords.verify(form_field(form, "password"), Some(hash.clone())).await?.then_some(""),
                PASSWORD_OPENS_FOR,
            )
        }
    };
    let Some(holder) = holder else { return Ok(lock.form(&next, true)) };
    let scope = if place.host().is_some() { "Path=/; SameSite=Lax" } else { "Path=/p/; SameSite=Lax" };
    let cookie = http::set_cookie(
        app,
        &lock.cookie_name(),
        &ticket(app, &lock.purpose(), holder, lifetime),
        scope,
        lifetime,
    );
    Ok(privately((cookie, Redirect::to(&next)).into_response()))
}
