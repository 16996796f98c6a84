//! `/schedules` and `/overrides`.

use super::{
    NewSchedule, Roster, Schedule, SchedulePatch,
    overrides::{self, NewOverride, Override, OverridePatch},
    view::{Calendar, REACH, ScheduleView},
};
use crate::{clock::days, http::handler::*};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_schedules, create_schedule))
        .routes(routes!(get_schedule, update_schedule, delete_schedule))
        .routes(routes!(list_shifts))
        .routes(routes!(write_note))
        .routes(routes!(list_overrides, create_override))
        .routes(routes!(get_override, update_override, delete_override))
}

async fn roster(access: &Access, id: ScheduleId, time: Time) -> Result<Roster> {
    let mut db = access.snapshot().await?;
    let schedule = db.get(id).await?;
    Roster::load(&mut db, schedule, time).await
}

/// List schedules, each with who is on call now and next
#[utoipa::path(get, path = "/schedules", tag = "on-call", params(Paging), responses((status = 200, body = List<ScheduleView>)))]
async fn list_schedules(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<ScheduleView>>> {
    let (mut db, now) = (access.snapshot().await?, access.app.now());
    let List { items: schedules, next_cursor } = paging.oldest_first(&mut db, Schedule::select()).await?;
    let mut items = Vec::new();
    for schedule in schedules {
        items.push(Roster::load(&mut db, schedule, now).await?.view(now));
    }
    Ok(Json(List { items, next_cursor }))
}

/// Create a schedule
#[utoipa::path(post, path = "/schedules", tag = "on-call", request_body = NewSchedule, responses((status = 201, body = ScheduleView)))]
async fn create_schedule(
    access: Access<Configure>,
    Json(new): Json<NewSchedule>,
) -> Result<Created<ScheduleView>> {
    access.commit(async |change| super::create(change, new.into()).await).await.map(Created)
}

/// Get a schedule
#[utoipa::path(get, path = "/schedules/{id}", tag = "on-call", responses((status = 200, body = ScheduleView)))]
async fn get_schedule(access: Access, Path(id): Path<ScheduleId>) -> Result<Json<ScheduleView>> {
    let now = access.app.now();
    Ok(Json(roster(&access, id, now).await?.view(now)))
}

/// Change a schedule
#[utoipa::path(patch, path = "/schedules/{id}", tag = "on-call", request_body = SchedulePatch, responses((status = 200, body = ScheduleView)))]
async fn update_schedule(
    access: Access<Configure>,
    Path(id): Path<ScheduleId>,
    Json(patch): Json<SchedulePatch>,
) -> Result<Json<ScheduleView>> {
    access.commit(async |change| super::update(change, id, patch).await).await.map(Json)
}

/// Delete a schedule
#[utoipa::path(delete, path = "/schedules/{id}", tag = "on-call", responses((status = 204)))]
async fn delete_schedule(access: Access<Configure>, Path(id): Path<ScheduleId>) -> Result<StatusCode> {
    access.commit(async |change| super::delete(change, id).await).await.map(|()| StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Period {
    /// Defaults to now.
    from: Option<Time>,
    /// Defaults to 14 days after `from`, and can be at most 92.
    to: Option<Time>,
}

/// Get a schedule's shifts and gaps, as its present layers give them
#[utoipa::path(get, path = "/schedules/{id}/shifts", tag = "on-call", params(Period), responses((status = 200, body = Calendar)))]
async fn list_shifts(
    access: Access,
    Path(id): Path<ScheduleId>,
    Query(period): Query<Period>,
) -> Result<Json<Calendar>> {
    let from = period.from.unwrap_or(access.app.now());
    let to = period.to.unwrap_or(from + days(14));
    if to <= from || to > from + REACH {
        return Err(Error::invalid("to", "Use a time after `from`, and within 92 days of it."));
    }
    Ok(Json(roster(&access, id, from).await?.calendar(from..to)))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewHandOffNote {
    /// Up to 5,000 characters. Empty removes the note.
    body: String,
}

/// Leave a note for whoever comes on call next
#[utoipa::path(post, path = "/schedules/{id}/note", tag = "on-call", request_body = NewHandOffNote, responses((status = 200, body = ScheduleView)))]
async fn write_note(
    access: Access,
    Path(id): Path<ScheduleId>,
    Json(note): Json<NewHandOffNote>,
) -> Result<Json<ScheduleView>> {
    access.commit(async |change| super::write_note(change, id, &note.body).await).await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    schedule_id: Option<ScheduleId>,
}

/// List overrides
#[utoipa::path(get, path = "/overrides", tag = "on-call", params(Paging, Filter), responses((status = 200, body = List<Override>)))]
async fn list_overrides(
    access: Access,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Json<List<Override>>> {
    Ok(Json(paging.oldest_first(&mut access.read(), overrides::filtered(filter.schedule_id)).await?))
}

/// Let one person cover a stretch of a schedule
#[utoipa::path(post, path = "/overrides", tag = "on-call", request_body = NewOverride, responses((status = 201, body = Override)))]
async fn create_override(access: Access, Json(new): Json<NewOverride>) -> Result<Created<Override>> {
    access.commit(async |change| overrides::create(change, new).await).await.map(Created)
}

/// Get an override
#[utoipa::path(get, path = "/overrides/{id}", tag = "on-call", responses((status = 200, body = Override)))]
async fn get_override(access: Access, Path(id): Path<OverrideId>) -> Result<Json<Override>> {
    Ok(Json(access.read().get(id).await?))
}

/// Change an override
#[utoipa::path(patch, path = "/overrides/{id}", tag = "on-call", request_body = OverridePatch, responses((status = 200, body = Override)))]
async fn update_override(
    access: Access,
    Path(id): Path<OverrideId>,
    Json(patch): Json<OverridePatch>,
) -> Result<Json<Override>> {
    access.commit(async |change| overrides::update(change, id, patch).await).await.map(Json)
}

/// Delete an override
#[utoipa::path(delete, path = "/overrides/{id}", tag = "on-call", responses((status = 204)))]
async fn delete_override(access: Access, Path(id): Path<OverrideId>) -> Result<StatusCode> {
    access.commit(async |change| overrides::delete(change, id).await).await.map(|()| StatusCode::NO_CONTENT)
}
