//! What the server says about itself.

use axum::{Router, routing::get};
use serde_json::{Value, json};

use super::handler::*;
use crate::{accounts, config::Mode};

pub fn routes() -> Router<App> {
    Router::new()
        .route("/health", get(async || Json(json!({ "status": "ok" }))))
        .route("/ready", get(check_readiness))
}

pub fn api_routes() -> Routes {
    Routes::new().routes(routes!(describe_server))
}

async fn check_readiness(State(app): State<App>) -> Result<Json<Value>> {
    if app.stopping.is_cancelled() {
        return Err(Error::unavailable("The server is shutting down."));
    }
    if !app.db.ping().await {
        return Err(Error::unavailable("The database is not answering."));
    }
    Ok(Json(json!({ "status": "ready" })))
}

#[derive(Serialize, ToSchema)]
struct ServerInfo {
    /// Always `belfry`.
    product: &'static str,
    version: &'static str,
    mode: Mode,
    /// Whether someone without an invitation can register now.
    signup_open: bool,
    /// On the highest plan.
    min_interval_seconds: i64,
    sso: Option<SsoInfo>,
}

#[derive(Serialize, ToSchema)]
struct SsoInfo {
    /// The provider's, for a button.
    name: String,
    /// Takes `code_challenge`, `state` and, from a desktop app, its loopback `port`.
    start_url: String,
}

/// Describe this server
#[utoipa::path(get, path = "/server", tag = "server", security(()), responses((status = 200, body = ServerInfo)))]
async fn describe_server(State(app): State<App>) -> Result<Json<ServerInfo>> {
    Ok(Json(ServerInfo {
        sso: app.config.sso.as_ref().map(|provider| SsoInfo {
            name: provider.name.clone(),
            start_url: format!("{}{}", app.config.public_url, accounts::sso::START_PATH),
        }),
        product: "belfry",
        version: env!("CARGO_PKG_VERSION"),
        mode: app.config.mode,
        signup_open: accounts::signup_is_open(&app, &mut app.db.read()).await?,
        min_interval_seconds: app.config.catalogue.min_interval_seconds(),
    }))
}
