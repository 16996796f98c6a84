//! `/incident-templates`.

use super::{IncidentTemplate, IncidentTemplatePatch, NewIncidentTemplate};
use crate::http::handler::*;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_templates, create_template)).routes(routes!(
        get_template,
        update_template,
        delete_template
    ))
}

/// List templates
#[utoipa::path(get, path = "/incident-templates", tag = "incidents", params(Paging), responses((status = 200, body = List<IncidentTemplate>)))]
async fn list_templates(
    access: Access,
    Query(paging): Query<Paging>,
) -> Result<Json<List<IncidentTemplate>>> {
    Ok(Json(paging.oldest_first(&mut access.read(), IncidentTemplate::select()).await?))
}

/// Create a template
#[utoipa::path(post, path = "/incident-templates", tag = "incidents", request_body = NewIncidentTemplate, responses((status = 201, body = IncidentTemplate)))]
async fn create_template(
    access: Access,
    Json(new): Json<NewIncidentTemplate>,
) -> Result<Created<IncidentTemplate>> {
    access.commit(async |change| super::create(change, new.into()).await).await.map(Created)
}

/// Get a template
#[utoipa::path(get, path = "/incident-templates/{id}", tag = "incidents", responses((status = 200, body = IncidentTemplate)))]
async fn get_template(access: Access, Path(id): Path<TemplateId>) -> Result<Json<IncidentTemplate>> {
    Ok(Json(access.read().get(id).await?))
}

/// Change a template
#[utoipa::path(patch, path = "/incident-templates/{id}", tag = "incidents", request_body = IncidentTemplatePatch, responses((status = 200, body = IncidentTemplate)))]
async fn update_template(
    access: Access,
    Path(id): Path<TemplateId>,
    Json(patch): Json<IncidentTemplatePatch>,
) -> Result<Json<IncidentTemplate>> {
    access.commit(async |change| super::update(change, id, patch).await).await.map(Json)
}

/// Delete a template
#[utoipa::path(delete, path = "/incident-templates/{id}", tag = "incidents", responses((status = 204)))]
async fn delete_template(access: Access, Path(id): Path<TemplateId>) -> Result<StatusCode> {
    access.commit(async |change| super::delete(change, id).await).await.map(|()| StatusCode::NO_CONTENT)
}
