//! `/services`.

use jiff::civil::Date;

use super::{NewService, Service, ServicePatch, store};
use crate::{
    clock,
    http::handler::*,
    pages::Page,
    uptime::{self, Uptime},
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_services, create_service))
        .routes(routes!(reorder_services))
        .routes(routes!(get_service, update_service, delete_service))
        .routes(routes!(get_uptime))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    status_page_id: Option<PageId>,
}

/// List services
#[utoipa::path(get, path = "/services", tag = "services", params(Paging, Filter), responses((status = 200, body = List<Service>)))]
async fn list_services(
    access: Access,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Json<List<Service>>> {
    Ok(Json(paging.oldest_first(&mut access.read(), store::filtered(filter.status_page_id)).await?))
}

/// Create a service
#[utoipa::path(post, path = "/services", tag = "services", request_body = NewService, responses((status = 201, body = Service)))]
async fn create_service(access: Access<Configure>, Json(new): Json<NewService>) -> Result<Created<Service>> {
    let mut change = access.change().await?;
    let service = super::create(&mut change, new.into()).await?;
    change.commit().await?;
    Ok(Created(service))
}

/// Get a service
#[utoipa::path(get, path = "/services/{id}", tag = "services", responses((status = 200, body = Service)))]
async fn get_service(access: Access, Path(id): Path<ServiceId>) -> Result<Json<Service>> {
    Ok(Json(access.read().get(id).await?))
}

/// Change a service
#[utoipa::path(patch, path = "/services/{id}", tag = "services", request_body = ServicePatch, responses((status = 200, body = Service)))]
async fn update_service(
    access: Access<Configure>,
    Path(id): Path<ServiceId>,
    Json(patch): Json<ServicePatch>,
) -> Result<Json<Service>> {
    let mut change = access.change().await?;
    let service = super::update(&mut change, id, patch).await?;
    change.commit().await?;
    Ok(Json(service))
}

/// Delete a service with its monitors and uptime history
#[utoipa::path(delete, path = "/services/{id}", tag = "services", responses((status = 204)))]
async fn delete_service(access: Access<Configure>, Path(id): Path<ServiceId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    super::delete(&mut change, id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ServiceOrder {
    /// Up to 1,000. They get the positions 0, 1, 2 and so on.
    service_ids: Vec<ServiceId>,
}

/// Put services in order
#[utoipa::path(post, path = "/services/reorder", tag = "services", request_body = ServiceOrder, responses((status = 204)))]
async fn reorder_services(access: Access<Configure>, Json(order): Json<ServiceOrder>) -> Result<StatusCode> {
    if order.service_ids.len() > 1000 {
        return Err(Error::invalid("service_ids", "Name at most 1,000 services."));
    }
    let mut change = access.change().await?;
    super::reorder(&mut change, &order.service_ids).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Period {
    /// The first day, in the page's zone. Defaults to 89 days before `to`.
    #[param(value_type = Option<String>, format = Date)]
    from: Option<Date>,
    /// The last day, included. Defaults to today.
    #[param(value_type = Option<String>, format = Date)]
    to: Option<Date>,
}

/// Get a service's uptime by day
#[utoipa::path(get, path = "/services/{id}/uptime", tag = "services", params(Period), responses((status = 200, body = Uptime)))]
async fn get_uptime(
    access: Access,
    Path(id): Path<ServiceId>,
    Query(period): Query<Period>,
) -> Result<Json<Uptime>> {
    let (mut db, now) = (access.snapshot().await?, access.app.now());
    let service: Service = db.get(id).await?;
    let zone = clock::zone(&db.get::<Page>(service.status_page_id).await?.time_zone);
    let days = uptime::days_between(period.from, period.to, now.zoned(&zone).date(), 90)?;
    Ok(Json(uptime::report(&mut db, &[service], days, &zone, now).await?.remove(0)))
}
