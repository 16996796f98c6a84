//! What customers see: status pages, served from memory, and the forms around them.

mod account;
mod address;
mod badge;
mod banner;
mod body;
mod cache;
mod cards;
mod chart;
mod embed;
mod feeds;
mod headers;
mod history;
mod landing;
mod lock;
mod overview;
mod render;
mod saved;
mod site;
mod statuspage;
mod subscriber_links;
mod subscription;
mod visit;

use askama::Template;
use axum::{
    Router,
    extract::{Request, State},
    http::{Method, StatusCode, request::Parts},
    response::{IntoResponse, Response},
    routing::{any, get},
};

use self::{
    address::{Address, Place, View},
    site::Site,
};
pub use self::{
    cache::{PageCache, cached, load_saved, outdate, prepare},
    lock::pass_url,
    render::preview,
    saved::organizations as saved_organizations,
};
use crate::{http::ClientIp, prelude::*, words::Phrase};

/// Every page carries its styles and its script, so that it arrives in one request.
pub const STYLES: &str = concat!(
    include_str!("../../../ui/src/styles/tokens.css"),
    include_str!("../../templates/pages/style.css")
);
pub const SCRIPT: &str = include_str!("../../templates/scripts/live.js");

const FORM_LIMIT: usize = 256 << 10;

pub fn routes() -> Router<App> {
    let under_path = async |State(app): State<App>, ip: ClientIp, request: Request| {
        answer(&app, ip, None, request).await.unwrap_or_else(error_page)
    };
    account::routes()
        .route("/", get(landing::show))
        .route("/p/{*address}", any(under_path))
        .route("/s/{action}/{id}/{signature}", get(subscriber_links::offer).post(subscriber_links::follow))
}

/// Answers every request to a page's own host.
pub async fn serve_host(app: App, ip: ClientIp, host: String, request: Request) -> Response {
    answer(&app, ip, Some(&host), request).await.unwrap_or_else(error_page)
}

pub async fn ensure_served(app: &App, host: String) -> Result {
    visit::Visit::begin(app, &Place::Host(host)).await?.served().map(drop)
}

async fn answer(app: &App, ip: ClientIp, host: Option<&str>, request: Request) -> Result<Response> {
    let (request, body) = request.into_parts();
    let address = match (Address::parse(host, request.uri.path()), host) {
        (Err(_), Some(host)) => {
            app.limits.public.spend(ip.0)?;
            return missing(app, &Place::Host(host.into()), &request).await;
        }
        (address, _) => address?,
    };
    if matches!(request.method, Method::GET | Method::HEAD) && address.view != View::Unlock {
        return match cache::serve(app, ip, &address, &request).await {
            Err(error) if error.is_not_found() => missing(app, &address.place, &request).await,
            served => served,
        };
    }
    app.limits.public.spend(ip.0)?;
    let form = axum::body::to_bytes(body, FORM_LIMIT)
        .await
        .map_err(|_| Error::invalid("form", "Send at most 256 KiB."))?;
    match (&request.method, address.view) {
        (&Method::POST, View::Subscribe(kind)) => {
            subscription::subscribe(app, ip, &address.place, kind, &request, &form).await
        }
        (_, View::Unlock) => lock::unlock(app, ip, &address.place, &request, &form).await,
        _ => Err(Error::not_found("page")),
    }
}

/// Says in a page's own words that it has no such view. The lock comes first, or a stranger could
/// tell the months that had incidents from those that had none.
async fn missing(app: &App, place: &Place, request: &Parts) -> Result<Response> {
    if app.db.is_away() {
        return Err(Error::not_found("page"));
    }
    let mut visit = visit::Visit::begin(app, place).await?.served()?;
    if let Some(Err(challenge)) = lock::Lock::of(&mut visit).await?.map(|lock| lock.admit(app, request)) {
        return Ok(lock::privately(*challenge));
    }
    let site = visit.site().await?;
    let notice = SiteNotice::new(&site, &site.words.not_found, site.words.not_found_text.to_string());
    Ok(lock::privately((StatusCode::NOT_FOUND, notice.respond()?).into_response()))
}

pub fn html(page: &impl Template) -> Response {
    match page.render() {
        Ok(html) => (headers::html(""), html).into_response(),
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
    heading: String,
    text: String,
    /// The label of a button that posts to the same address.
    button: Option<&'static str>,
    leads_to_console: bool,
}

impl Notice {
    /// `button` posts to the same address.
    pub fn asking(heading: String, text: String, button: &'static str) -> Response {
        html(&Self { heading, text, button: Some(button), leads_to_console: false })
    }

    pub fn before_console(heading: &str, text: &str) -> Response {
        html(&Self { heading: heading.into(), text: text.into(), leads_to_console: true, ..Self::default() })
    }
}

/// As `Notice`, in a status page's name and language.
#[derive(Template)]
#[template(path = "pages/site_notice.html")]
struct SiteNotice<'a> {
    site: &'a Site,
    heading: &'a Phrase,
    text: String,
    button: Option<&'a Phrase>,
}

impl<'a> SiteNotice<'a> {
    fn new(site: &'a Site, heading: &'a Phrase, text: String) -> Self {
        Self { site, heading, text, button: None }
    }

    fn respond(&self) -> Result<Response> {
        self.site.respond(self)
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
