//! `/probes` for tenants, and `/admin/probes` for the operator's regions.

use super::{KeyedProbe, NewProbe, Probe, ProbePatch, ProbeView};
use crate::{
    http::{Operator, handler::*},
    plans::Feature,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_probes, create_probe))
        .routes(routes!(get_probe, update_probe, delete_probe))
        .routes(routes!(replace_probe_token))
        .routes(routes!(list_regions, create_region))
        .routes(routes!(update_region, delete_region))
        .routes(routes!(replace_region_token))
}

async fn publish(mut change: Change, verb: &str, probe: Probe) -> Result<ProbeView> {
    let view = probe.view(Some(change.plan()));
    change.changed(verb, &view).await?;
    change.commit().await.map(|()| view)
}

/// List the regions and this organization's private probes
#[utoipa::path(get, path = "/probes", tag = "probes", params(Paging), responses((status = 200, body = List<ProbeView>)))]
async fn list_probes(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<ProbeView>>> {
    let probes: List<Probe> =
        paging.oldest_first(&mut access.app.db.read(), super::selection(Some(access.scope()))).await?;
    Ok(Json(probes.map(|probe| probe.view(Some(access.plan())))))
}

/// Get a region or a private probe
#[utoipa::path(get, path = "/probes/{id}", tag = "probes", responses((status = 200, body = ProbeView)))]
async fn get_probe(access: Access, Path(id): Path<ProbeId>) -> Result<Json<ProbeView>> {
    let probe = super::visible(&mut access.read()).await?.into_iter().find(|probe| probe.id == id);
    Ok(Json(probe.ok_or_else(|| Error::not_found("probe"))?.view(Some(access.plan()))))
}

/// Add a private probe. Only this reply has its token
#[utoipa::path(post, path = "/probes", tag = "probes", request_body = NewProbe, responses((status = 201, body = KeyedProbe)))]
async fn create_probe(access: Access<Configure>, Json(new): Json<NewProbe>) -> Result<Created<KeyedProbe>> {
    let mut change = access.change().await?;
    change.plan().feature(Feature::PrivateProbes)?;
    let (probe, token) = super::create(change.shared(), Some(access.scope()), new, access.app.now()).await?;
    Ok(Created(KeyedProbe { probe: publish(change, "created", probe).await?, token }))
}

/// Rename a private probe
#[utoipa::path(patch, path = "/probes/{id}", tag = "probes", request_body = ProbePatch, responses((status = 200, body = ProbeView)))]
async fn update_probe(
    access: Access<Configure>,
    Path(id): Path<ProbeId>,
    Json(patch): Json<ProbePatch>,
) -> Result<Json<ProbeView>> {
    let mut change = access.change().await?;
    let probe = super::rename(change.shared(), Some(access.scope()), id, patch).await?;
    publish(change, "updated", probe).await.map(Json)
}

/// Give a private probe a new token, and end the old one
#[utoipa::path(post, path = "/probes/{id}/replace-token", tag = "probes", responses((status = 200, body = KeyedProbe)))]
async fn replace_probe_token(access: Access<Configure>, Path(id): Path<ProbeId>) -> Result<Json<KeyedProbe>> {
    let mut change = access.change().await?;
    let (probe, token) = super::replace_token(change.shared(), Some(access.scope()), id).await?;
    Ok(Json(KeyedProbe { probe: publish(change, "token_replaced", probe).await?, token }))
}

/// Delete a private probe. A monitor that has no other place is left without data
#[utoipa::path(delete, path = "/probes/{id}", tag = "probes", responses((status = 204)))]
async fn delete_probe(access: Access<Configure>, Path(id): Path<ProbeId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    let probe = super::delete(change.shared(), Some(access.scope()), id).await?;
    change.deleted(&probe.view(None)).await?;
    change.commit().await.map(|()| StatusCode::NO_CONTENT)
}

/// List the regions
#[utoipa::path(get, path = "/admin/probes", tag = "admin", params(Paging), responses((status = 200, body = List<ProbeView>)))]
async fn list_regions(
    State(app): State<App>,
    _: Operator,
    Query(paging): Query<Paging>,
) -> Result<Json<List<ProbeView>>> {
    let regions: List<Probe> = paging.oldest_first(&mut app.db.read(), super::selection(None)).await?;
    Ok(Json(regions.map(|region| region.view(None))))
}

/// Add a region. Only this reply has its token
#[utoipa::path(post, path = "/admin/probes", tag = "admin", request_body = NewProbe, responses((status = 201, body = KeyedProbe)))]
async fn create_region(
    State(app): State<App>,
    _: Operator,
    Json(new): Json<NewProbe>,
) -> Result<Created<KeyedProbe>> {
    let mut db = app.db.write().await?;
    let (probe, token) = super::create(&mut db, None, new, app.now()).await?;
    db.commit().await?;
    Ok(Created(KeyedProbe { probe: probe.view(None), token }))
}

/// Rename a region
#[utoipa::path(patch, path = "/admin/probes/{id}", tag = "admin", request_body = ProbePatch, responses((status = 200, body = ProbeView)))]
async fn update_region(
    State(app): State<App>,
    _: Operator,
    Path(id): Path<ProbeId>,
    Json(patch): Json<ProbePatch>,
) -> Result<Json<ProbeView>> {
    let mut db = app.db.write().await?;
    let probe = super::rename(&mut db, None, id, patch).await?;
    db.commit().await?;
    Ok(Json(probe.view(None)))
}

/// Give a region a new token, and end the old one
#[utoipa::path(post, path = "/admin/probes/{id}/replace-token", tag = "admin", responses((status = 200, body = KeyedProbe)))]
async fn replace_region_token(
    State(app): State<App>,
    _: Operator,
    Path(id): Path<ProbeId>,
) -> Result<Json<KeyedProbe>> {
    let mut db = app.db.write().await?;
    let (probe, token) = super::replace_token(&mut db, None, id).await?;
    db.commit().await?;
    Ok(Json(KeyedProbe { probe: probe.view(None), token }))
}

/// Delete a region. A monitor that has no other place is left without data
#[utoipa::path(delete, path = "/admin/probes/{id}", tag = "admin", responses((status = 204)))]
async fn delete_region(State(app): State<App>, _: Operator, Path(id): Path<ProbeId>) -> Result<StatusCode> {
    let mut db = app.db.write().await?;
    super::delete(&mut db, None, id).await?;
    db.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
