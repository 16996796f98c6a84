//! What depends on the name that a request asks for, before any route sees it.

use axum::{
    extract::{Request, State},
    http::{Method, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Redirect, Response},
};

use super::{ClientIp, Query};
use crate::{domains, prelude::*, public};

fn host<B>(request: &Request<B>) -> String {
    let in_header = request.headers().get(header::HOST).and_then(|value| value.to_str().ok());
    let authority = request.uri().host().or(in_header).unwrap_or_default();
    authority.split(':').next().unwrap_or_default().trim_end_matches('.').to_ascii_lowercase()
}

/// A public page that is ready in memory. A crowd asks for little else, so these skip the router.
pub fn cached_page<B>(app: &App, request: &Request<B>) -> Option<Response> {
    let host = (request.method() == Method::GET).then(|| host(request))?;
    let (own_host, path) = (domains::is_a_pages(app, &host).then_some(&*host), request.uri().path());
    (own_host.is_some() || path.starts_with("/p/"))
        .then(|| public::cached(app, own_host, path, request.headers()))?
}

/// A page's own host serves that page and nothing else.
pub async fn divert(State(app): State<App>, ip: ClientIp, request: Request, next: Next) -> Response {
    let host = host(&request);
    if domains::is_a_pages(&app, &host) {
        public::serve_host(app, ip, host, request).await
    } else {
        next.run(request).await
    }
}

/// On the plain listener beside built-in HTTPS: answers the authority, and sends everybody else on.
pub async fn upgrade(State(app): State<App>, ip: ClientIp, request: Request, next: Next) -> Result<Response> {
    let host = host(&request);
    if let Some(token) = request.uri().path().strip_prefix("/.well-known/acme-challenge/") {
        app.limits.public.spend(ip.0)?;
        return Ok(domains::challenge_answer(&app, &host, token).await?.into_response());
    }
    if app.config.public_url.starts_with("https:") && app.hosts.keyring.get(&host).is_some() {
        let rest = request.uri().path_and_query().map_or("/", |rest| rest.as_str());
        return Ok(Redirect::permanent(&format!("{}{rest}", domains::origin(&app, &host))).into_response());
    }
    Ok(next.run(request).await)
}

#[derive(Deserialize)]
pub struct Asked {
    domain: String,
}

/// Tells a proxy whether to get a certificate for a name.
pub async fn vouch(State(app): State<App>, Query(asked): Query<Asked>) -> Result<StatusCode> {
    let host = crate::text::domain("domain", &asked.domain)?;
    if !domains::is_a_pages(&app, &host) {
        return Err(Error::not_found("domain"));
    }
    public::ensure_served(&app, host).await.map(|()| StatusCode::OK)
}
