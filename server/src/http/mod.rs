//! The HTTP server: the router and what every route shares.

mod access;
mod connections;
mod console;
mod cookies;
mod cors;
mod extract;
mod health;
mod hosts;
mod limits;
mod metrics;
mod openapi;
mod paging;
mod problem;
mod routes;
mod tls;

use std::time::Instant;

use axum::{
    Router,
    extract::{DefaultBodyLimit, MatchedPath, Request},
    http::{HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    serve::ListenerExt,
};
use tokio::net::TcpListener;
use tower_http::catch_panic::CatchPanicLayer;
use tracing::Instrument;

pub use self::{
    access::{Access, Belong, Caller, Configure, Manage, Needs, Operator, Own, Pass, credential, pick},
    cookies::{cookie, set_cookie},
    extract::{Created, Json, LargeJson, Path, Query, Upload, from_value, in_turn, present},
    limits::{ClientIp, RateLimits},
    openapi::document,
    paging::{List, Paging},
    routes::{Route, Routes},
};
use crate::{
    accounts, api_keys, audit, billing, channels, contacts, dashboard, domains, events, incidents,
    integrations, invitations, maintenance, members, monitors, orgs, outbox, pages, policies, prelude::*,
    probes, public, reports, schedules, services, subscribers,
};

/// What a file of API handlers imports.
pub mod handler {
    pub use axum::{extract::State, http::StatusCode};
    pub use utoipa::IntoParams;

    pub(crate) use super::routes::routes;
    pub use super::{
        Access, Belong, Configure, Created, Json, List, Manage, Own, Paging, Path, Query, Routes,
    };
    pub use crate::prelude::*;
}

const JSON_LIMIT: usize = 1 << 20;

/// A route gets in only together with its OpenAPI entry, which is how the isolation test finds it.
fn api() -> Routes {
    let areas = [
        health::api_routes(),
        accounts::routes(),
        orgs::routes(),
        members::routes(),
        invitations::routes(),
        api_keys::routes(),
        audit::routes(),
        billing::routes(),
        pages::routes(),
        domains::routes(),
        maintenance::routes(),
        reports::routes(),
        services::routes(),
        monitors::routes(),
        probes::routes(),
        incidents::routes(),
        subscribers::routes(),
        channels::routes(),
        schedules::routes(),
        policies::routes(),
        contacts::routes(),
        crate::paging::routes(),
        integrations::routes(),
        outbox::routes(),
        crate::manifest::routes(),
        crate::importers::routes(),
        crate::takeout::routes(),
        dashboard::routes(),
        events::routes(),
    ];
    areas.into_iter().fold(Routes::new(), Routes::merge)
}

fn router(app: App) -> Router {
    let api = api()
        .into_router()
        .method_not_allowed_fallback(async || {
            Error::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "method_not_allowed",
                "This route does not take that method.",
            )
        })
        .layer(middleware::from_fn(observe))
        .layer(middleware::from_fn(cors::apply))
        .layer(CatchPanicLayer::custom(|_| {
            Error::internal(anyhow::anyhow!("a handler panicked")).into_response()
        }));
    api.merge(health::routes())
        .merge(openapi::routes())
        .merge(console::routes())
        .merge(accounts::sso::browser_routes())
        .merge(crate::manifest::schema_routes())
        .merge(public::routes())
        .merge(crate::paging::link_routes())
        .merge(contacts::feed_routes())
        .merge(channels::consent_routes())
        .merge(integrations::inbound_routes())
        .merge(monitors::heartbeat::ping_routes())
        .merge(probes::link_routes())
        .route("/.well-known/belfry/domain", axum::routing::get(hosts::vouch))
        .route("/metrics", axum::routing::get(metrics::show))
        .fallback(not_found)
        .layer(middleware::from_fn_with_state(app.clone(), hosts::divert))
        .layer(DefaultBodyLimit::max(JSON_LIMIT))
        .with_state(app)
}

/// Answers requests until the app is stopped and those under way have finished.
pub async fn serve(app: App, listener: TcpListener) -> std::io::Result<()> {
    // Without this, an event can sit in the kernel for as long as the peer delays its ack.
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    let router = router(app.clone());
    if app.config.https.is_some() {
        let router = router.layer(middleware::from_fn_with_state(app.clone(), hosts::upgrade));
        connections::serve(app, listener, router, |_, _| None).await;
    } else {
        connections::serve(app, listener, router, hosts::cached_page).await;
    }
    Ok(())
}

/// As `serve`, over TLS with the certificates that the engine keeps.
pub async fn serve_https(app: App, listener: TcpListener) -> std::io::Result<()> {
    let listener = tls::TlsListener::new(app.clone(), listener)?
        .tap_io(|stream| drop(stream.get_ref().0.set_nodelay(true)));
    connections::serve(app.clone(), listener, router(app), hosts::cached_page).await;
    Ok(())
}

async fn not_found(request: Request) -> Response {
    let error = Error::not_found("page");
    if request.uri().path().starts_with("/api/") {
        Error::not_found("route").into_response()
    } else {
        public::error_page(error)
    }
}

/// Logs an API call under its route's pattern, since real paths can hold tokens.
async fn observe(route: MatchedPath, request: Request, next: Next) -> Response {
    let span = tracing::info_span!("request", method = %request.method(), route = route.as_str());
    let started = Instant::now();
    let mut response = next.run(request).instrument(span.clone()).await;
    span.in_scope(|| {
        tracing::debug!(
            status = response.status().as_u16(),
            ms = started.elapsed().as_millis() as u64,
            "answered"
        )
    });
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}
