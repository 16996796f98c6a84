//! `/subscribers`.

use super::{NewSubscriber, Subscriber, SubscriberPatch, SubscriberView, store};
use crate::http::handler::*;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_subscribers, create_subscriber))
        .routes(routes!(get_subscriber, update_subscriber, delete_subscriber))
        .routes(routes!(confirm_subscriber))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    status_page_id: Option<PageId>,
}

/// List subscribers
#[utoipa::path(get, path = "/subscribers", tag = "subscribers", params(Paging, Filter), responses((status = 200, body = List<SubscriberView>)))]
async fn list_subscribers(
    access: Access,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Json<List<SubscriberView>>> {
    let subscribers: List<Subscriber> =
        paging.oldest_first(&mut access.read(), store::filtered(filter.status_page_id)).await?;
    Ok(Json(subscribers.map(SubscriberView::from)))
}

/// Add a subscriber, who is asked by mail to confirm
#[utoipa::path(post, path = "/subscribers", tag = "subscribers", request_body = NewSubscriber, responses((status = 201, body = SubscriberView)))]
async fn create_subscriber(
    access: Access<Configure>,
    Json(new): Json<NewSubscriber>,
) -> Result<Created<SubscriberView>> {
    access.app.limits.add_subscriber.spend(access.belonging.id)?;
    let mut change = access.change().await?;
    let subscriber = super::create(&mut change, new).await?;
    change.commit().await?;
    Ok(Created(subscriber))
}

/// Get a subscriber
#[utoipa::path(get, path = "/subscribers/{id}", tag = "subscribers", responses((status = 200, body = SubscriberView)))]
async fn get_subscriber(access: Access, Path(id): Path<SubscriberId>) -> Result<Json<SubscriberView>> {
    Ok(Json(access.read().get::<Subscriber>(id).await?.into()))
}

/// Change a subscriber's address or page, which they must then confirm again
#[utoipa::path(patch, path = "/subscribers/{id}", tag = "subscribers", request_body = SubscriberPatch, responses((status = 200, body = SubscriberView)))]
async fn update_subscriber(
    access: Access<Configure>,
    Path(id): Path<SubscriberId>,
    Json(patch): Json<SubscriberPatch>,
) -> Result<Json<SubscriberView>> {
    access.app.limits.add_subscriber.spend(access.belonging.id)?;
    let mut change = access.change().await?;
    let subscriber = super::update(&mut change, id, patch).await?;
    change.commit().await?;
    Ok(Json(subscriber))
}

/// Remove a subscriber
#[utoipa::path(delete, path = "/subscribers/{id}", tag = "subscribers", responses((status = 204)))]
async fn delete_subscriber(access: Access<Configure>, Path(id): Path<SubscriberId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    super::delete(&mut change, id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Confirm a subscriber whose consent you have by other means
#[utoipa::path(post, path = "/subscribers/{id}/confirm", tag = "subscribers", responses((status = 200, body = SubscriberView)))]
async fn confirm_subscriber(
    access: Access<Configure>,
    Path(id): Path<SubscriberId>,
) -> Result<Json<SubscriberView>> {
    let mut change = access.change().await?;
    let subscriber = super::confirm(&mut change, id).await?;
    change.commit().await?;
    Ok(Json(subscriber))
}
