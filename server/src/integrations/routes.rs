//! `/integrations`.

use super::{Integration, IntegrationPatch, KeyedIntegration, NewIntegration};
use crate::http::handler::*;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_integrations, create_integration))
        .routes(routes!(get_integration, update_integration, delete_integration))
        .routes(routes!(replace_key))
}

/// List integrations
#[utoipa::path(get, path = "/integrations", tag = "integrations", params(Paging), responses((status = 200, body = List<Integration>)))]
async fn list_integrations(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<Integration>>> {
    Ok(Json(paging.oldest_first(&mut access.read(), Integration::select()).await?))
}

/// Create an integration. Only this reply has its address
#[utoipa::path(post, path = "/integrations", tag = "integrations", request_body = NewIntegration, responses((status = 201, body = KeyedIntegration)))]
async fn create_integration(
    access: Access<Configure>,
    Json(new): Json<NewIntegration>,
) -> Result<Created<KeyedIntegration>> {
    access.commit(async |change| super::create(change, new).await).await.map(Created)
}

/// Get an integration
#[utoipa::path(get, path = "/integrations/{id}", tag = "integrations", responses((status = 200, body = Integration)))]
async fn get_integration(access: Access, Path(id): Path<IntegrationId>) -> Result<Json<Integration>> {
    Ok(Json(access.read().get(id).await?))
}

/// Change an integration
#[utoipa::path(patch, path = "/integrations/{id}", tag = "integrations", request_body = IntegrationPatch, responses((status = 200, body = Integration)))]
async fn update_integration(
    access: Access<Configure>,
    Path(id): Path<IntegrationId>,
    Json(patch): Json<IntegrationPatch>,
) -> Result<Json<Integration>> {
    access.commit(async |change| super::update(change, id, patch).await).await.map(Json)
}

/// Delete an integration
#[utoipa::path(delete, path = "/integrations/{id}", tag = "integrations", responses((status = 204)))]
async fn delete_integration(access: Access<Configure>, Path(id): Path<IntegrationId>) -> Result<StatusCode> {
    access.commit(async |change| super::delete(change, id).await).await.map(|()| StatusCode::NO_CONTENT)
}

/// Give an integration a new address, and end the old one
#[utoipa::path(post, path = "/integrations/{id}/replace-key", tag = "integrations", responses((status = 200, body = KeyedIntegration)))]
async fn replace_key(
    access: Access<Configure>,
    Path(id): Path<IntegrationId>,
) -> Result<Json<KeyedIntegration>> {
    let replace = access.commit(async |change| {
        let integration = change.get(id).await?;
        super::give_key(change, integration, "key_replaced").await
    });
    replace.await.map(Json)
}
