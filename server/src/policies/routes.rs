//! `/escalation-policies`.

use super::{EscalationPolicyPatch, NewEscalationPolicy, Policy};
use crate::http::handler::*;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_policies, create_policy)).routes(routes!(
        get_policy,
        update_policy,
        delete_policy
    ))
}

/// List escalation policies
#[utoipa::path(get, path = "/escalation-policies", tag = "on-call", params(Paging), responses((status = 200, body = List<Policy>)))]
async fn list_policies(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<Policy>>> {
    Ok(Json(paging.oldest_first(&mut access.read(), Policy::select()).await?))
}

/// Create a policy
#[utoipa::path(post, path = "/escalation-policies", tag = "on-call", request_body = NewEscalationPolicy, responses((status = 201, body = Policy)))]
async fn create_policy(
    access: Access<Configure>,
    Json(new): Json<NewEscalationPolicy>,
) -> Result<Created<Policy>> {
    access.commit(async |change| super::create(change, new.into()).await).await.map(Created)
}

/// Get a policy
#[utoipa::path(get, path = "/escalation-policies/{id}", tag = "on-call", responses((status = 200, body = Policy)))]
async fn get_policy(access: Access, Path(id): Path<PolicyId>) -> Result<Json<Policy>> {
    Ok(Json(access.read().get(id).await?))
}

/// Change a policy
#[utoipa::path(patch, path = "/escalation-policies/{id}", tag = "on-call", request_body = EscalationPolicyPatch, responses((status = 200, body = Policy)))]
async fn update_policy(
    access: Access<Configure>,
    Path(id): Path<PolicyId>,
    Json(patch): Json<EscalationPolicyPatch>,
) -> Result<Json<Policy>> {
    access.commit(async |change| super::update(change, id, patch).await).await.map(Json)
}

/// Delete a policy
#[utoipa::path(delete, path = "/escalation-policies/{id}", tag = "on-call", responses((status = 204)))]
async fn delete_policy(access: Access<Configure>, Path(id): Path<PolicyId>) -> Result<StatusCode> {
    access.commit(async |change| super::delete(change, id).await).await.map(|()| StatusCode::NO_CONTENT)
}
