//! The addresses that senders post to. The key in the address is all that they need.

use axum::{Router, extract::State, http::StatusCode, routing::post};
use sea_query::ExprTrait;
use serde_json::{Value, json};

use super::{Integration, IntegrationKind, alertmanager, format, json, pagerduty};
use crate::{
    clock::MINUTE,
    http::{ClientIp, Json, Path},
    incidents::{self, Alert},
    prelude::*,
    secrets,
};

/// Alerts to a transaction, so that a large group keeps no other page waiting.
const BATCH: usize = 25;

type Accepted = Result<(StatusCode, Json<Value>)>;

pub fn inbound_routes() -> Router<App> {
    let by_address =
        async |State(app): State<App>, ip: ClientIp, Path(key): Path<String>, body: Result<Json<Value>>| {
            receive(&app, ip, &key, None, body.map(|body| body.0)).await
        };
    let by_routing_key = async |State(app): State<App>, ip: ClientIp, Json(body): Json<Value>| {
        let key = format::first(&body, &["routing_key"]).unwrap_or_default();
        receive(&app, ip, &key, Some(IntegrationKind::PagerDuty), Ok(body)).await
    };
    // Some senders take a host and add PagerDuty's path themselves.
    Router::new()
        .route("/in/{key}", post(by_address))
        .route("/in/{key}/v2/enqueue", post(by_address))
        .route("/v2/enqueue", post(by_routing_key))
}

async fn receive(
    app: &App,
    ip: ClientIp,
    key: &str,
    kind: Option<IntegrationKind>,
    body: Result<Value>,
) -> Accepted {
    let found =
        app.db.read().first::<Across<Integration>>(col("key_hash").eq(secrets::fingerprint(key))).await?;
    let Some(Across { row: integration, scope }) = found else {
        app.limits.public.spend(ip.0)?;
        return Err(Error::not_found("integration"));
    };
    app.limits.inbound.spend(integration.id)?;
    let alerts = body.and_then(|body| match kind.unwrap_or(integration.kind) {
        IntegrationKind::Alertmanager | IntegrationKind::Grafana => alertmanager::read(&body),
        IntegrationKind::Json => json::read(&body),
        IntegrationKind::PagerDuty => pagerduty::read(&body),
    });
    note_receipt(app, scope, &integration, alerts.as_ref().err()).await?;
    let alerts = match alerts {
        Err(error) if error.status == StatusCode::PAYLOAD_TOO_LARGE => {
            Ok(vec![Alert::overflow(&integration, "It sent over 1 MiB at once.")])
        }
        alerts => alerts,
    };
    // Senders made for PagerDuty know a 400 as the answer that is not worth repeating.
    let mut alerts: Vec<Alert> =
        alerts.map_err(|error| Error { status: StatusCode::BAD_REQUEST, ..error })?;
    let (dedup_key, mut ids) = (alerts.first().map(|alert| alert.key.clone()), Vec::new());
    while !alerts.is_empty() {
        let mut change = Change::begin(app, scope, None).await?;
        let integration = change.get(integration.id).await?;
        for alert in alerts.drain(..Ord::min(BATCH, alerts.len())) {
            ids.extend(incidents::receive_alert(&mut change, &integration, alert).await?);
        }
        change.commit().await?;
    }
    Ok((
        StatusCode::ACCEPTED,
        Json(
            json!({ "status": "success", "message": "Event processed", "dedup_key": dedup_key, "incident_ids": ids }),
        ),
    ))
}

/// Lets the console show that a sender gets through, or why it does not.
async fn note_receipt(app: &App, scope: Scope, seen: &Integration, refusal: Option<&Error>) -> Result {
    let last_error = refusal.map(|refusal| refusal.detail.clone());
    if seen.last_error == last_error
        && seen.last_received_at.is_some_and(|time| app.now().since(time) < MINUTE)
    {
        return Ok(());
    }
    let mut change = Change::begin(app, scope, None).await?;
    let integration =
        Integration { last_error, last_received_at: Some(app.now()), ..change.get(seen.id).await? };
    change.save(&integration).await?;
    change.announce("changed", &integration).await?;
    change.commit().await
}
