//! `/subscribers`.

use axum::response::Response;

use super::{
    NewSubscriber, Subscriber, SubscriberPatch, SubscriberView,
    import::{self, ImportReport},
    store,
};
use crate::{
    http::{Upload, handler::*},
    pages, services,
    spreadsheet::{self, optional},
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_subscribers, create_subscriber))
        .routes(routes!(get_subscriber, update_subscriber, delete_subscriber))
        .routes(routes!(confirm_subscriber))
        .routes(routes!(import_subscribers))
        .routes(routes!(export_subscribers))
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

/// Add a subscriber, who is asked to confirm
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

/// Change a subscriber. A new address or page must be confirmed again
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

/// Import email subscribers from a CSV file or a bare list, into the default page unless another is named
///
/// They arrive confirmed and are sent nothing, so import only people who have agreed.
#[utoipa::path(post, path = "/subscribers/import", tag = "subscribers", params(Filter),
    request_body(content = String, content_type = "text/csv"), responses((status = 200, body = ImportReport)))]
async fn import_subscribers(
    access: Access<Configure>,
    Query(filter): Query<Filter>,
    Upload(file): Upload,
) -> Result<Json<ImportReport>> {
    let page = pages::chosen(&mut access.read(), filter.status_page_id).await?;
    access.app.limits.on_demand.spend(access.belonging.id)?;
    import::import(&access, &page, file).await.map(Json)
}

/// Export a page's subscribers as CSV, the default page's unless another is named
#[utoipa::path(get, path = "/subscribers/export", tag = "subscribers", params(Filter), responses((status = 200, body = String, content_type = "text/csv")))]
async fn export_subscribers(access: Access<Configure>, Query(filter): Query<Filter>) -> Result<Response> {
    let mut db = access.snapshot().await?;
    let page = pages::chosen(&mut db, filter.status_page_id).await?;
    let (services, subscribers) =
        (services::on_page(&mut db, page.id).await?, store::in_order(&mut db, page.id).await?);
    let rows = subscribers.into_iter().map(SubscriberView::from).map(
        |SubscriberView { subscriber, email, .. }| {
            let chosen = services.iter().filter(|service| subscriber.service_ids.contains(&service.id));
            vec![
                optional(email),
                subscriber.kind.as_str().into(),
                optional(subscriber.url_host.as_ref()),
                chosen.map(|service| service.slug.as_str()).collect::<Vec<_>>().join(", "),
                optional(subscriber.confirmed_at.map(Time::timestamp)),
                subscriber.created_at.timestamp().to_string(),
            ]
        },
    );
    spreadsheet::download(
        &format!("subscribers-{}.csv", page.slug),
        "email kind url_host services confirmed_at created_at",
        rows,
    )
}
