//! `/incidents`.

use super::{
    IncidentUpdate, IncidentView,
    manual::{self, IncidentPatch, NewIncident, NewUpdate},
    store,
    timeline::TimelineEntry,
    view,
};
use crate::{http::handler::*, text};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_incidents, create_incident))
        .routes(routes!(get_incident, update_incident, delete_incident))
        .routes(routes!(post_update))
        .routes(routes!(acknowledge_incident))
        .routes(routes!(list_timeline))
        .routes(routes!(add_note))
        .merge(super::writing_routes::routes())
        .merge(super::templates::routes())
}

#[derive(PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum IncidentState {
    Open,
    Resolved,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    #[param(inline)]
    state: Option<IncidentState>,
    service_id: Option<ServiceId>,
    monitor_id: Option<MonitorId>,
    severity: Option<super::Severity>,
    /// Text in the title or the cause.
    search: Option<String>,
}

/// List incidents, newest first
#[utoipa::path(get, path = "/incidents", tag = "incidents", params(Paging, Filter), responses((status = 200, body = List<IncidentView>)))]
async fn list_incidents(
    access: Access,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Json<List<IncidentView>>> {
    let mut db = access.snapshot().await?;
    let mut query = store::filtered(
        filter.state.map(|state| state == IncidentState::Open),
        filter.service_id,
        filter.monitor_id,
        access.history_start(),
    );
    store::narrow(&mut query, filter.search.as_deref(), filter.severity);
    let List { items, next_cursor } = paging.newest_first(&mut db, query).await?;
    Ok(Json(List { items: view::views(&access.app, &mut db, items).await?, next_cursor }))
}

/// Open an incident, or record a past one
#[utoipa::path(post, path = "/incidents", tag = "incidents", request_body = NewIncident, responses((status = 201, body = IncidentView)))]
async fn create_incident(access: Access, Json(new): Json<NewIncident>) -> Result<Created<IncidentView>> {
    let mut change = access.change().await?;
    let incident = manual::create(&mut change, new).await?;
    change.commit().await?;
    Ok(Created(incident))
}

/// Get an incident
#[utoipa::path(get, path = "/incidents/{id}", tag = "incidents", responses((status = 200, body = IncidentView)))]
async fn get_incident(access: Access, Path(id): Path<IncidentId>) -> Result<Json<IncidentView>> {
    let mut db = access.snapshot().await?;
    let incident = super::get(&mut db, id, access.history_start()).await?;
    Ok(Json(view::one(&access.app, &mut db, incident).await?))
}

/// Change or publish an incident
#[utoipa::path(patch, path = "/incidents/{id}", tag = "incidents", request_body = IncidentPatch, responses((status = 200, body = IncidentView)))]
async fn update_incident(
    access: Access,
    Path(id): Path<IncidentId>,
    Json(patch): Json<IncidentPatch>,
) -> Result<Json<IncidentView>> {
    let mut change = access.change().await?;
    let incident = manual::update(&mut change, id, patch).await?;
    change.commit().await?;
    Ok(Json(incident))
}

/// Delete an incident, with the statuses that it set by hand and its unsent messages
#[utoipa::path(delete, path = "/incidents/{id}", tag = "incidents", responses((status = 204)))]
async fn delete_incident(access: Access, Path(id): Path<IncidentId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    manual::delete(&mut change, id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Post an update, which customers see if the incident is public
#[utoipa::path(post, path = "/incidents/{id}/updates", tag = "incidents", request_body = NewUpdate, responses((status = 201, body = IncidentUpdate)))]
async fn post_update(
    access: Access,
    Path(id): Path<IncidentId>,
    Json(new): Json<NewUpdate>,
) -> Result<Created<IncidentUpdate>> {
    let mut change = access.change().await?;
    let update = manual::post_update(&mut change, id, new).await?;
    change.commit().await?;
    Ok(Created(update))
}

/// Acknowledge an incident
///
/// Changes nothing if it is acknowledged or resolved already.
#[utoipa::path(post, path = "/incidents/{id}/acknowledge", tag = "incidents", responses((status = 200, body = IncidentView)))]
async fn acknowledge_incident(access: Access, Path(id): Path<IncidentId>) -> Result<Json<IncidentView>> {
    let mut change = access.change().await?;
    let incident = manual::acknowledge(&mut change, id).await?;
    change.commit().await?;
    Ok(Json(incident))
}

/// List an incident's staff timeline, oldest first
#[utoipa::path(get, path = "/incidents/{id}/timeline", tag = "incidents", params(Paging), responses((status = 200, body = List<TimelineEntry>)))]
async fn list_timeline(
    access: Access,
    Path(id): Path<IncidentId>,
    Query(paging): Query<Paging>,
) -> Result<Json<List<TimelineEntry>>> {
    let mut db = access.read();
    super::get(&mut db, id, access.history_start()).await?;
    Ok(Json(paging.oldest_first(&mut db, store::timeline(id)).await?))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewNote {
    /// Plain text, up to 20,000 characters.
    body: String,
}

/// Add a note to the staff timeline. Customers never see it
#[utoipa::path(post, path = "/incidents/{id}/notes", tag = "incidents", request_body = NewNote, responses((status = 201, body = TimelineEntry)))]
async fn add_note(
    access: Access,
    Path(id): Path<IncidentId>,
    Json(note): Json<NewNote>,
) -> Result<Created<TimelineEntry>> {
    let (mut change, body) =
        (access.change().await?, text::required("body", text::body("body", &note.body)?)?);
    super::get(&mut change, id, access.history_start()).await?;
    let entry =
        super::note_as(&mut change, id, super::EntryKind::Note, body, Some(access.actor().name)).await?;
    change.announce("changed", &entry).await?;
    change.commit().await.map(|()| Created(entry))
}
