//! Password-protected pages. The right password earns a cookie that opens one page until its password changes.

use std::time::Duration;

use askama::Template;
use axum::{
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Redirect, Response},
};

use super::{address::Address, form_field, html, render, views::Site};
use crate::{
    clock::days,
    http::{self, ClientIp},
    orgs::Organization,
    pages::Page,
    prelude::*,
};

const OPEN_FOR: Duration = days(30);

#[derive(Template)]
#[template(path = "pages/unlock.html")]
struct UnlockForm<'a> {
    site: &'a Site,
    /// Where the visitor was going.
    next: &'a str,
    is_wrong: bool,
}

pub struct Lock {
    page: PageId,
    password_hash: String,
    site: Site,
}

impl Lock {
    pub fn of(organization: &Organization, page: &Page) -> Option<Self> {
        Some(Self {
            page: page.id,
            password_hash: page.password_hash.clone()?,
            site: Site::new(organization, page),
        })
    }

    fn cookie_name(&self) -> String {
        format!("belfry_page_{}", self.page.0.simple())
    }

    fn claim(&self, until: i64) -> String {
        format!("page {} {until} {}", self.page, self.password_hash)
    }

    /// The form to show in place of `path`, unless the request has the cookie. It needs no database.
    pub fn challenge(&self, app: &App, request: &HeaderMap, path: &str) -> Option<Response> {
        let pass = http::cookie(request, &self.cookie_name()).and_then(|value| value.split_once('.'));
        let is_open = pass.is_some_and(|(until, signature)| {
            until.parse().is_ok_and(|until| {
                app.now().seconds() < until && app.secrets.verify(&self.claim(until), signature)
            })
        });
        (!is_open).then(|| self.form(path, false))
    }

    fn form(&self, next: &str, is_wrong: bool) -> Response {
        (StatusCode::UNAUTHORIZED, html(&UnlockForm { site: &self.site, next, is_wrong })).into_response()
    }
}

/// Keeps what a lock guards out of shared caches.
pub fn privately(mut response: Response) -> Response {
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("private, no-cache"));
    response
}

pub async fn unlock(app: &App, ip: ClientIp, address: &Address, form: &[u8]) -> Result<Response> {
    let (_, organization, page) = render::public_page(app, address).await?;
    let home = page.path(&organization);
    // Only ever one of the organization's own addresses, so that the form cannot send anyone elsewhere.
    let is_ours = |next: &String| {
        next.starts_with("/p/")
            && Address::parse(next).is_ok_and(|next| next.organization == address.organization)
    };
    let next = Some(form_field(form, "next")).filter(is_ours).unwrap_or(home);
    let Some(lock) = Lock::of(&organization, &page) else { return Ok(Redirect::to(&next).into_response()) };
    app.limits.sign_in_by_client.spend(ip.0)?;
    if !app.passwords.verify(form_field(form, "password"), Some(lock.password_hash.clone())).await? {
        return Ok(lock.form(&next, true));
    }
    let until = (app.now() + OPEN_FOR).seconds();
    let value = format!("{until}.{}", app.secrets.sign(&lock.claim(until)));
    let cookie = http::set_cookie(app, &lock.cookie_name(), &value, "Path=/p/; SameSite=Lax", OPEN_FOR);
    Ok((cookie, Redirect::to(&next)).into_response())
}
