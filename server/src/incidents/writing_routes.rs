//! Routes for what customers read: previews, corrections and post-mortems.

use super::{
    IncidentUpdate, IncidentView,
    hindsight::{self, Correction, PostmortemPatch},
    store,
};
use crate::{
    http::handler::*,
    markdown,
    pages::{self, Page},
    services::Service,
    subscribers, text,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(preview_update))
        .routes(routes!(list_updates))
        .routes(routes!(correct_update))
        .routes(routes!(write_postmortem))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct UpdateDraft {
    body: Option<String>,
    /// The incident that it is for. For a new one, give its services or its page instead.
    incident_id: Option<IncidentId>,
    service_ids: Option<Vec<ServiceId>>,
    status_page_id: Option<PageId>,
}

#[derive(Serialize, ToSchema)]
struct UpdatePreview {
    /// The Markdown as pages show it. Safe to insert.
    html: String,
    /// How many would be told, if the incident is public.
    subscriber_count: i64,
    /// The titles of the pages that would show it.
    pages: Vec<String>,
}

/// Preview an update and count who would be told. Nothing is stored
#[utoipa::path(post, path = "/incidents/preview", tag = "incidents", request_body = UpdateDraft, responses((status = 200, body = UpdatePreview)))]
async fn preview_update(access: Access, Json(draft): Json<UpdateDraft>) -> Result<Json<UpdatePreview>> {
    let (mut db, body) = (access.snapshot().await?, draft.body.unwrap_or_default());
    text::at_most("body", &body, hindsight::POSTMORTEM_LIMIT)?;
    let mut ids =
        db.existing::<Service, _>("service_ids", draft.service_ids.unwrap_or_default(), &[]).await?;
    let mut page_ids = vec![pages::chosen(&mut db, draft.status_page_id).await?.id];
    if let Some(id) = draft.incident_id {
        super::get(&mut db, id, access.history_start()).await.map_err(|error| error.about("incident_id"))?;
        ids = store::service_links(&mut db, &[id]).await?.iter().map(|link| link.service_id).collect();
        page_ids = store::page_ids(&mut db, id).await?;
    }
    let services: Vec<Service> = db.all_in("id", &ids).await?;
    if !services.is_empty() {
        page_ids = services
            .iter()
            .filter(|service| service.is_visible)
            .map(|service| service.status_page_id)
            .collect();
    }
    let mut preview =
        UpdatePreview { html: markdown::to_html(&body), subscriber_count: 0, pages: Vec::new() };
    for page in pages::all(&mut db)
        .await?
        .into_iter()
        .filter(Page::is_served)
        .filter(|page| page_ids.contains(&page.id))
    {
        preview.subscriber_count += subscribers::count_audience(&mut db, page.id, &ids).await?;
        preview.pages.push(page.title);
    }
    Ok(Json(preview))
}

/// List the updates of all incidents, newest first
#[utoipa::path(get, path = "/incident-updates", tag = "incidents", params(Paging), responses((status = 200, body = List<IncidentUpdate>)))]
async fn list_updates(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<IncidentUpdate>>> {
    Ok(Json(paging.newest_first(&mut access.read(), store::updates_within(access.history_start())).await?))
}

/// Correct an update's text or time, without telling subscribers again
#[utoipa::path(patch, path = "/incident-updates/{id}", tag = "incidents", request_body = Correction, responses((status = 200, body = IncidentUpdate)))]
async fn correct_update(
    access: Access,
    Path(id): Path<UpdateId>,
    Json(correction): Json<Correction>,
) -> Result<Json<IncidentUpdate>> {
    access.commit(async |change| hindsight::correct(change, id, correction).await).await.map(Json)
}

/// Write, publish or withdraw an incident's post-mortem
#[utoipa::path(patch, path = "/incidents/{id}/postmortem", tag = "incidents", request_body = PostmortemPatch, responses((status = 200, body = IncidentView)))]
async fn write_postmortem(
    access: Access,
    Path(id): Path<IncidentId>,
    Json(patch): Json<PostmortemPatch>,
) -> Result<Json<IncidentView>> {
    access.commit(async |change| hindsight::write_postmortem(change, id, patch).await).await.map(Json)
}
