//! What customers see: status pages, served from memory, and the forms around them.

mod account;
mod address;
mod badge;
mod banner;
mod body;
mod cache;
mod history;
mod landing;
mod lock;
mod render;
mod subscription;
mod views;

use std::sync::LazyLock;

use askama::Template;
use aws_lc_rs::digest;
use axum::{
    Router,
    body::Bytes,
    extract::{Request, State},
    http::{HeaderMap, HeaderValue, header, request::Parts},
    response::{IntoResponse, Response},
    routing::get,
};
use base64::{Engine, engine::general_purpose::STANDARD};

use self::address::{Address, View};
pub use self::cache::{PageCache, prepare};
use crate::{http::ClientIp, prelude::*};

/// Every page carries its styles, so that it arrives in one request.
pub const STYLES: &str = concat!(
    include_str!("../../../ui/src/styles/tokens.css"),
    include_str!("../../templates/pages/style.css")
);

static HTML_HEADERS: LazyLock<HeaderMap> = LazyLock::new(|| {
    let styles = STANDARD.encode(digest::digest(&digest::SHA256, STYLES.as_bytes()));
    let policy = format!(
        "default-src 'none'; style-src 'sha256-{styles}'; img-src 'self' data:; form-action 'self'; base-uri 'none'"
    );
    HeaderMap::from_iter([
        (header::CONTENT_TYPE, HeaderValue::from_static("text/html; charset=utf-8")),
        (header::CONTENT_SECURITY_POLICY, HeaderValue::try_from(policy).expect("the policy is ASCII")),
        (header::CACHE_CONTROL, HeaderValue::from_static("no-cache")),
        (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
        (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
    ])
});

pub fn routes() -> Router<App> {
    account::routes()
        .route("/", get(landing::show))
        .route("/p/{*address}", get(show_page).post(submit_form))
        .route("/s/{action}/{id}/{signature}", get(subscription::offer_link).post(subscription::follow_link))
}

async fn show_page(State(app): State<App>, ip: ClientIp, request: Request) -> Result<Response, ErrorPage> {
    Ok(cache::serve(&app, ip, &request.into_parts().0).await?)
}

async fn submit_form(
    State(app): State<App>,
    ip: ClientIp,
    request: Parts,
    form: Bytes,
) -> Result<Response, ErrorPage> {
    app.limits.public.spend(ip.0)?;
    let address = Address::parse(request.uri.path())?;
    Ok(match address.view {
        View::Subscribe => subscription::subscribe(&app, ip, &address, &request, &form).await?,
        View::Unlock => lock::unlock(&app, ip, &address, &form).await?,
        _ => return Err(Error::not_found("page").into()),
    })
}

pub fn html(page: &impl Template) -> Response {
    match page.render() {
        Ok(html) => (HTML_HEADERS.clone(), html).into_response(),
        Err(error) => Error::from(error).into_response(),
    }
}

fn form_field(body: &[u8], name: &str) -> String {
    url::form_urlencoded::parse(body).find(|(key, _)| key == name).unwrap_or_default().1.into_owned()
}

/// A page with one thing to say, and perhaps one thing to do.
#[derive(Default, Template)]
#[template(path = "pages/notice.html")]
pub struct Notice {
    site: Option<views::Site>,
    heading: String,
    text: String,
    /// The label of a button that posts to the same address.
    button: Option<&'static str>,
    leads_to_console: bool,
}

impl Notice {
    pub fn before_console(heading: &str, text: &str) -> Response {
        html(&Self { heading: heading.into(), text: text.into(), leads_to_console: true, ..Self::default() })
    }
}

/// An error, for a person in a browser.
struct ErrorPage(Error);

impl From<Error> for ErrorPage {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl IntoResponse for ErrorPage {
    fn into_response(self) -> Response {
        error_page(self.0)
    }
}

pub fn error_page(error: Error) -> Response {
    if error.cause.is_some() {
        error.log("a public request");
    }
    let (heading, text) = match error.status.as_u16() {
        404 if error.code == "link_invalid" => ("This link no longer works", error.detail),
        404 => ("Page not found", "Check the address. The page may have moved, or may not be public.".into()),
        429 => ("Please wait a moment", error.detail),
        _ => ("This page is not available right now", error.detail),
    };
    (error.status, html(&Notice { heading: heading.into(), text, ..Notice::default() })).into_response()
}
