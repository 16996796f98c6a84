//! `/metrics`, for the operator's Prometheus.

use axum::{
    extract::{FromRequestParts, State},
    http::{header, request::Parts},
    response::IntoResponse,
};

use super::{Operator, credential};
use crate::{
    metrics::of_lane,
    outbox::{self, Lane},
    prelude::*,
    secrets,
};

const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// Whoever has `BELFRY_METRICS_TOKEN`, which needs no database to check, or else the operator.
pub struct Scraper;

impl FromRequestParts<App> for Scraper {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        // Hashes are compared, so that the time it takes says nothing about the token.
        match (credential(&parts.headers), &app.config.metrics_token) {
            (Some(given), Some(token)) if secrets::fingerprint(given) == secrets::fingerprint(token) => {
                Ok(Self)
            }
            _ => Operator::from_request_parts(parts, app).await.map(|_| Self),
        }
    }
}

pub async fn show(_: Scraper, State(app): State<App>) -> impl IntoResponse {
    let metrics = &app.metrics;
    let queues = if app.db.ping().await { outbox::queues(&mut app.db.read()).await.ok() } else { None };
    metrics.database_up.set(queues.is_some().into());
    metrics.shards_held.set(app.tenure.live().map_or(0, |held| held.shards.count() as i64));
    if let Some(queues) = queues {
        for lane in Lane::ALL {
            let queue = queues.iter().find(|queue| queue.0 == lane);
            let (waiting, age) = queue.map_or((0, 0), |queue| (queue.1, app.now().since(queue.2).as_secs()));
            metrics.outbox_waiting.get_or_create(&of_lane(lane)).set(waiting);
            metrics.outbox_oldest_age_seconds.get_or_create(&of_lane(lane)).set(age as i64);
        }
    } else {
        metrics.outbox_waiting.clear();
        metrics.outbox_oldest_age_seconds.clear();
    }
    ([(header::CONTENT_TYPE, CONTENT_TYPE), (header::CACHE_CONTROL, "no-store")], metrics.encode())
}
