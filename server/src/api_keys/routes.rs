//! `/api-keys`.

use super::{ApiKey, ApiKeyPatch, ApiKeyView, NewApiKey};
use crate::{http::handler::*, signals::Signal, text};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_api_keys, create_api_key)).routes(routes!(
        get_api_key,
        update_api_key,
        delete_api_key
    ))
}

/// List API keys
#[utoipa::path(get, path = "/api-keys", tag = "api-keys", params(Paging), responses((status = 200, body = List<ApiKeyView>)))]
async fn list_api_keys(
    access: Access<Manage>,
    Query(paging): Query<Paging>,
) -> Result<Json<List<ApiKeyView>>> {
    let keys: List<ApiKey> = paging.oldest_first(&mut access.read(), ApiKey::select()).await?;
    Ok(Json(keys.map(ApiKeyView::from)))
}

/// Create an API key, which is shown this once
#[utoipa::path(post, path = "/api-keys", tag = "api-keys", request_body = NewApiKey, responses((status = 201, body = ApiKeyView)))]
async fn create_api_key(access: Access<Manage>, Json(new): Json<NewApiKey>) -> Result<Created<ApiKeyView>> {
    let mut change = access.change().await?;
    let key = super::create(&mut change, access.belonging.member_id, new).await?;
    change.commit().await?;
    Ok(Created(key))
}

/// Get an API key, without its secret
#[utoipa::path(get, path = "/api-keys/{id}", tag = "api-keys", responses((status = 200, body = ApiKeyView)))]
async fn get_api_key(access: Access<Manage>, Path(id): Path<ApiKeyId>) -> Result<Json<ApiKeyView>> {
    Ok(Json(access.read().get::<ApiKey>(id).await?.into()))
}

/// Rename an API key or change its access
#[utoipa::path(patch, path = "/api-keys/{id}", tag = "api-keys", request_body = ApiKeyPatch, responses((status = 200, body = ApiKeyView)))]
async fn update_api_key(
    access: Access<Manage>,
    Path(id): Path<ApiKeyId>,
    Json(patch): Json<ApiKeyPatch>,
) -> Result<Json<ApiKeyView>> {
    let mut change = access.change().await?;
    let mut key: ApiKey = change.get(id).await?;
    text::set_checked(&mut key.name, "name", patch.name, text::name)?;
    text::set(&mut key.access, patch.access);
    change.save(&key).await?;
    change.audit("updated", &key).await?;
    change.commit().await?;
    Ok(Json(key.into()))
}

/// Delete an API key, and end its streams
#[utoipa::path(delete, path = "/api-keys/{id}", tag = "api-keys", responses((status = 204)))]
async fn delete_api_key(access: Access<Manage>, Path(id): Path<ApiKeyId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    let key: ApiKey = change.get(id).await?;
    change.delete::<ApiKey>(id).await?;
    change.audit("deleted", &key).await?;
    change.signal(Signal::Stream(access.belonging.id));
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
