//! Routes that steer an incident's paging, and the drill.

use super::actions;
use crate::{
    http::handler::*,
    incidents::{IncidentView, Severity},
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(snooze_incident))
        .routes(routes!(escalate_incident))
        .routes(routes!(reassign_incident))
        .routes(routes!(page_me))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Snooze {
    /// 1 to 10,080.
    minutes: i64,
}

/// Acknowledge an incident for a while, after which paging resumes at the step that it was at
#[utoipa::path(post, path = "/incidents/{id}/snooze", tag = "incidents", request_body = Snooze, responses((status = 200, body = IncidentView)))]
async fn snooze_incident(
    access: Access,
    Path(id): Path<IncidentId>,
    Json(snooze): Json<Snooze>,
) -> Result<Json<IncidentView>> {
    access.commit(async |change| actions::snooze(change, id, snooze.minutes).await).await.map(Json)
}

/// Take the next escalation step now, withdrawing any acknowledgement
#[utoipa::path(post, path = "/incidents/{id}/escalate", tag = "incidents", responses((status = 200, body = IncidentView)))]
async fn escalate_incident(access: Access, Path(id): Path<IncidentId>) -> Result<Json<IncidentView>> {
    access.app.limits.on_demand.spend(access.belonging.id)?;
    access.commit(async |change| actions::escalate(change, id).await).await.map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Reassignment {
    member_id: MemberId,
}

/// Page one person instead. If they have not acknowledged in ten minutes, the policy starts again
#[utoipa::path(post, path = "/incidents/{id}/reassign", tag = "incidents", request_body = Reassignment, responses((status = 200, body = IncidentView)))]
async fn reassign_incident(
    access: Access,
    Path(id): Path<IncidentId>,
    Json(to): Json<Reassignment>,
) -> Result<Json<IncidentView>> {
    access.app.limits.on_demand.spend(access.belonging.id)?;
    access.commit(async |change| actions::reassign(change, id, to.member_id).await).await.map(Json)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Drill {
    /// Which of the caller's rules apply. Defaults to `critical`.
    severity: Option<Severity>,
    /// Whether to wait as a real page would. By default every way is tried at once.
    with_delays: Option<bool>,
}

/// Page the caller and nobody else, with a test incident whose timeline shows each result
#[utoipa::path(post, path = "/contact/drill", tag = "on-call", request_body = Drill, responses((status = 201, body = IncidentView)))]
async fn page_me(access: Access, Json(drill): Json<Drill>) -> Result<Created<IncidentView>> {
    let (member, severity) = (access.member()?, drill.severity.unwrap_or(Severity::Critical));
    access.app.limits.on_demand.spend(access.belonging.id)?;
    access
        .commit(async |change| {
            actions::drill(change, member, severity, drill.with_delays.unwrap_or(false)).await
        })
        .await
        .map(Created)
}
