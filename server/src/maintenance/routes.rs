//! `/maintenances`.

use super::{Maintenance, MaintenancePatch, NewMaintenance, progress};
use crate::http::handler::*;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_maintenances, create_maintenance))
        .routes(routes!(get_maintenance, update_maintenance, delete_maintenance))
        .routes(routes!(end_window))
}

/// List maintenances, newest first
#[utoipa::path(get, path = "/maintenances", tag = "maintenance", params(Paging), responses((status = 200, body = List<Maintenance>)))]
async fn list_maintenances(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<Maintenance>>> {
    Ok(Json(paging.newest_first(&mut access.read(), Maintenance::select()).await?))
}

/// Plan a maintenance
#[utoipa::path(post, path = "/maintenances", tag = "maintenance", request_body = NewMaintenance, responses((status = 201, body = Maintenance)))]
async fn create_maintenance(access: Access, Json(new): Json<NewMaintenance>) -> Result<Created<Maintenance>> {
    access.commit(async |change| super::create(change, new.into()).await).await.map(Created)
}

/// Get a maintenance
#[utoipa::path(get, path = "/maintenances/{id}", tag = "maintenance", responses((status = 200, body = Maintenance)))]
async fn get_maintenance(access: Access, Path(id): Path<MaintenanceId>) -> Result<Json<Maintenance>> {
    Ok(Json(access.read().get(id).await?))
}

/// Change a maintenance
#[utoipa::path(patch, path = "/maintenances/{id}", tag = "maintenance", request_body = MaintenancePatch, responses((status = 200, body = Maintenance)))]
async fn update_maintenance(
    access: Access,
    Path(id): Path<MaintenanceId>,
    Json(patch): Json<MaintenancePatch>,
) -> Result<Json<Maintenance>> {
    access.commit(async |change| super::update(change, id, patch).await).await.map(Json)
}

/// Cancel a maintenance. Its past windows stay in uptime
#[utoipa::path(delete, path = "/maintenances/{id}", tag = "maintenance", responses((status = 204)))]
async fn delete_maintenance(access: Access, Path(id): Path<MaintenanceId>) -> Result<StatusCode> {
    access.commit(async |change| progress::delete(change, id).await).await.map(|()| StatusCode::NO_CONTENT)
}

/// End the window under way now, or skip the next one
#[utoipa::path(post, path = "/maintenances/{id}/end", tag = "maintenance", responses((status = 200, body = Maintenance)))]
async fn end_window(access: Access, Path(id): Path<MaintenanceId>) -> Result<Json<Maintenance>> {
    access.commit(async |change| progress::cut_short(change, id).await).await.map(Json)
}
