//! The two routes that a probe calls, with its token.

use std::convert::Infallible;

use axum::{
    Router,
    extract::State,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Sse, sse},
    routing::{get, post},
};
use sea_query::ExprTrait;

use super::{BEAT, Probe, ProbeStatus, RESULTS_PATH, Upload, WORK_PATH, feed::Feed, trials};
use crate::{
    http::{ClientIp, Json, credential},
    monitors, orgs,
    plans::{Allowance, Feature},
    prelude::*,
    secrets, text,
};

pub fn link_routes() -> Router<App> {
    Router::new().route(WORK_PATH, get(send_work)).route(RESULTS_PATH, post(take_results))
}

/// The probe that has this token now, if its owner's plan lets it work.
pub(super) async fn admit(app: &App, token_hash: &str) -> Result<Probe> {
    let probe: Option<Probe> = app.db.read().first(col("token_hash").eq(token_hash)).await?;
    let probe = probe.ok_or_else(|| {
        Error::unauthorized(
            "unauthorized",
            "No probe has this token. It may have been replaced, or the probe deleted.",
        )
    })?;
    if let Some(owner) = probe.organization_id {
        let organization = orgs::current(&mut app.db.read().scoped(owner)).await?;
        Allowance::new(app, &organization.plan).feature(Feature::PrivateProbes)?;
    }
    Ok(probe)
}

async fn caller(app: &App, ip: ClientIp, headers: &HeaderMap) -> Result<Probe> {
    let admitted = admit(app, &secrets::fingerprint(credential(headers).unwrap_or_default())).await;
    if admitted.as_ref().is_err_and(|error| error.status == StatusCode::UNAUTHORIZED) {
        app.limits.public.spend(ip.0)?;
    }
    admitted
}

async fn send_work(State(app): State<App>, ip: ClientIp, headers: HeaderMap) -> Result<impl IntoResponse> {
    let probe = caller(&app, ip, &headers).await?;
    app.limits.probe_link.spend(probe.id)?;
    let stream = futures_util::stream::unfold(Feed::open(app, probe).await?, async |mut feed| {
        let instruction = feed.next().await.inspect_err(|error| error.log("a probe's stream")).ok()??;
        let event = sse::Event::default().data(serde_json::to_string(&instruction).ok()?);
        Some((Ok::<_, Infallible>(event), feed))
    });
    Ok(([("x-accel-buffering", "no"), ("cache-control", "no-store")], Sse::new(stream)))
}

async fn take_results(
    State(app): State<App>,
    ip: ClientIp,
    headers: HeaderMap,
    upload: Result<Json<Upload>>,
) -> Result<StatusCode> {
    let (probe, Json(mut upload)) = (caller(&app, ip, &headers).await?, upload?);
    if upload.results.len().max(upload.trials.len()) > Upload::MOST {
        return Err(Error::invalid("results", format!("Send at most {} at once.", Upload::MOST)));
    } else if app.config.is_hosted() && !probe.is_region() {
        app.limits.probe_results.spend(probe.id)?;
    }
    note_presence(&app, &probe, &upload.version).await?;
    trials::answer(&app, probe.id, std::mem::take(&mut upload.trials)).await?;
    monitors::record_from(&app, &probe, upload).await.map(|()| StatusCode::NO_CONTENT)
}

async fn note_presence(app: &App, probe: &Probe, version: &str) -> Result {
    let (now, is_back) = (app.now(), probe.status != ProbeStatus::Online);
    if !is_back && probe.last_seen_at.is_some_and(|seen| seen <= now && now < seen + BEAT) {
        return Ok(());
    }
    let values = vec![
        ("status", ProbeStatus::Online.into()),
        ("last_seen_at", now.into()),
        ("version", text::excerpt(version, 40).into()),
    ];
    let Some(owner) = probe.organization_id.filter(|_| is_back) else {
        let mut db = app.db.write().await?;
        db.update::<Probe>(col("id").eq(probe.id), values).await?;
        return db.commit().await;
    };
    let mut change = Change::begin(app, owner, None).await?;
    change.shared().update::<Probe>(col("id").eq(probe.id), values).await?;
    let view = change.shared().get::<Probe>(probe.id).await?.view(None);
    change.announce("changed", &view).await?;
    change.commit().await
}
