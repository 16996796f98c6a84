//! `/monitors`.

use super::{
    Monitor, MonitorPatch, MonitorView, NewMonitor, heartbeat,
    latency::{self, Latency},
    locations::{self, MonitorLocation},
    on_demand, store, view,
};
use crate::{
    checks::{CheckResult, Outcome},
    clock::{MINUTE, days},
    http::handler::*,
    plans::Quota,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_monitors, create_monitor))
        .routes(routes!(get_monitor, update_monitor, delete_monitor))
        .routes(routes!(check_monitor))
        .routes(routes!(try_monitor))
        .routes(routes!(replace_ping_url))
        .routes(routes!(list_locations))
        .routes(routes!(change_many))
        .routes(routes!(list_results))
        .routes(routes!(get_latency))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    service_id: Option<ServiceId>,
    status: Option<super::MonitorStatus>,
    /// Text in its name or its service's.
    search: Option<String>,
}

/// List monitors
#[utoipa::path(get, path = "/monitors", tag = "monitors", params(Paging, Filter), responses((status = 200, body = List<MonitorView>)))]
async fn list_monitors(
    access: Access,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Json<List<MonitorView>>> {
    let mut db = access.read();
    let mut query = store::filtered(filter.service_id);
    store::narrow(&mut query, access.scope(), filter.search.as_deref(), filter.status);
    let List { items, next_cursor } = paging.oldest_first(&mut db, query).await?;
    Ok(Json(List { items: view::many(&access.app, &mut db, items).await?, next_cursor }))
}

/// Create a monitor, which is checked at once
#[utoipa::path(post, path = "/monitors", tag = "monitors", request_body = NewMonitor, responses((status = 201, body = MonitorView)))]
async fn create_monitor(
    access: Access<Configure>,
    Json(new): Json<NewMonitor>,
) -> Result<Created<MonitorView>> {
    let mut change = access.change().await?;
    let monitor = super::create(&mut change, new).await?;
    change.commit().await?;
    Ok(Created(monitor))
}

/// Get a monitor
#[utoipa::path(get, path = "/monitors/{id}", tag = "monitors", responses((status = 200, body = MonitorView)))]
async fn get_monitor(access: Access, Path(id): Path<MonitorId>) -> Result<Json<MonitorView>> {
    let mut db = access.read();
    let monitor = db.get(id).await?;
    Ok(Json(view::one(&access.app, &mut db, monitor).await?))
}

/// Change, pause or resume a monitor
#[utoipa::path(patch, path = "/monitors/{id}", tag = "monitors", request_body = MonitorPatch, responses((status = 200, body = MonitorView)))]
async fn update_monitor(
    access: Access<Configure>,
    Path(id): Path<MonitorId>,
    Json(patch): Json<MonitorPatch>,
) -> Result<Json<MonitorView>> {
    let mut change = access.change().await?;
    let monitor = super::update(&mut change, id, patch).await?;
    change.commit().await?;
    Ok(Json(monitor))
}

/// Delete a monitor, and close its open incident
#[utoipa::path(delete, path = "/monitors/{id}", tag = "monitors", responses((status = 204)))]
async fn delete_monitor(access: Access<Configure>, Path(id): Path<MonitorId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    super::delete(&mut change, id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Check a monitor now
///
/// The result counts like a scheduled one, unless the monitor is paused.
#[utoipa::path(post, path = "/monitors/{id}/check", tag = "monitors", responses((status = 200, body = CheckResult)))]
async fn check_monitor(access: Access, Path(id): Path<MonitorId>) -> Result<Json<CheckResult>> {
    let monitor: Monitor = access.read().get(id).await?;
    access.plan().refuse_paused(Quota::MonitorsPerService, monitor.paused_reason.as_ref())?;
    on_demand::check_now(&access.app, access.scope(), &monitor).await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Basis {
    /// The monitor whose settings and secrets fill in what the body leaves out.
    monitor_id: Option<MonitorId>,
}

/// Try a monitor's settings once, and save nothing
#[utoipa::path(post, path = "/monitors/try", tag = "monitors", params(Basis), request_body = MonitorPatch, responses((status = 200, body = Outcome)))]
async fn try_monitor(
    access: Access<Configure>,
    Query(basis): Query<Basis>,
    Json(patch): Json<MonitorPatch>,
) -> Result<Json<Outcome>> {
    on_demand::try_out(&access.app, access.read(), basis.monitor_id, patch).await.map(Json)
}

/// Give a heartbeat a new ping URL, and end the old one
#[utoipa::path(post, path = "/monitors/{id}/replace-ping-url", tag = "monitors", responses((status = 200, body = MonitorView)))]
async fn replace_ping_url(access: Access<Configure>, Path(id): Path<MonitorId>) -> Result<Json<MonitorView>> {
    access.commit(async |change| heartbeat::replace_url(change, id).await).await.map(Json)
}

/// List what each place says about a monitor
#[utoipa::path(get, path = "/monitors/{id}/locations", tag = "monitors", responses((status = 200, body = List<MonitorLocation>)))]
async fn list_locations(access: Access, Path(id): Path<MonitorId>) -> Result<Json<List<MonitorLocation>>> {
    Ok(Json(List::whole(locations::list(&mut access.read(), id, access.app.now()).await?)))
}

/// List a monitor's last 60 passes and last 40 failures, newest first
#[utoipa::path(get, path = "/monitors/{id}/results", tag = "monitors", responses((status = 200, body = List<CheckResult>)))]
async fn list_results(access: Access, Path(id): Path<MonitorId>) -> Result<Json<List<CheckResult>>> {
    let mut db = access.read();
    db.get::<Monitor>(id).await?;
    Ok(Json(List::whole(store::results(&mut db, id).await?).map(CheckResult::from)))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Period {
    /// Defaults to 24 hours ago. Response times are kept for 32 days.
    from: Option<Time>,
    /// Defaults to now.
    to: Option<Time>,
}

/// Get a monitor's response times, with percentiles
#[utoipa::path(get, path = "/monitors/{id}/latency", tag = "monitors", params(Period), responses((status = 200, body = Latency)))]
async fn get_latency(
    access: Access,
    Path(id): Path<MonitorId>,
    Query(period): Query<Period>,
) -> Result<Json<Latency>> {
    let (mut db, now) = (access.snapshot().await?, access.app.now());
    db.get::<Monitor>(id).await?;
    let within = period.from.unwrap_or(now - days(1))..period.to.unwrap_or(now + MINUTE);
    if within.is_empty() {
        return Err(Error::invalid("from", "Use a time before `to`."));
    }
    Ok(Json(latency::read(&mut db, &[id], within, MINUTE, now).await?))
}

#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum BulkAction {
    Pause,
    Resume,
    Delete,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct BulkChange {
    action: BulkAction,
    /// Up to 100.
    monitor_ids: Vec<MonitorId>,
}

/// Pause, resume or delete several monitors: all of them, or on an error none
#[utoipa::path(post, path = "/monitors/bulk", tag = "monitors", request_body = BulkChange, responses((status = 204)))]
async fn change_many(access: Access<Configure>, Json(bulk): Json<BulkChange>) -> Result<StatusCode> {
    if bulk.monitor_ids.len() > 100 {
        return Err(Error::invalid("monitor_ids", "Name at most 100 monitors."));
    }
    let mut change = access.change().await?;
    for id in change.existing::<Monitor, _>("monitor_ids", bulk.monitor_ids, &[]).await? {
        match bulk.action {
            BulkAction::Delete => super::delete(&mut change, id).await?,
            action => drop(
                super::update(
                    &mut change,
                    id,
                    MonitorPatch { is_active: Some(action == BulkAction::Resume), ..Default::default() },
                )
                .await?,
            ),
        }
    }
    change.commit().await.map(|()| StatusCode::NO_CONTENT)
}
