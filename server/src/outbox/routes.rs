//! `/deliveries`: messages to staff that have not got through.

use super::{Delivery, Job, store};
use crate::{channels::Channel, http::handler::*, signals::Signal};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_deliveries)).routes(routes!(retry_delivery))
}

#[derive(Serialize, ToSchema)]
struct FailedDelivery {
    id: DeliveryId,
    incident_id: Option<IncidentId>,
    /// Such as `Mail to ana@example.com`.
    name: String,
    attempts: i64,
    last_error: String,
    /// Null once it has been given up.
    next_attempt_at: Option<Time>,
}

impl From<Delivery> for FailedDelivery {
    fn from(Delivery { id, incident_id, job, attempts, last_error, due_at, .. }: Delivery) -> Self {
        let name =
            serde_json::from_str::<Job>(&job).ok().and_then(|job| job.timeline_name()).unwrap_or_default();
        Self {
            id,
            incident_id,
            name,
            attempts,
            last_error: last_error.unwrap_or_default(),
            next_attempt_at: due_at,
        }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    incident_id: Option<IncidentId>,
}

/// List the messages to staff and channels that are being retried or were given up, newest first
#[utoipa::path(get, path = "/deliveries", tag = "incidents", params(Paging, Filter), responses((status = 200, body = List<FailedDelivery>)))]
async fn list_deliveries(
    access: Access,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Json<List<FailedDelivery>>> {
    let failing: List<Delivery> = paging
        .newest_first(&mut access.app.db.read(), store::failing(access.scope(), filter.incident_id))
        .await?;
    Ok(Json(failing.map(FailedDelivery::from)))
}

/// Try a failed delivery again now, under the same id
#[utoipa::path(post, path = "/deliveries/{id}/retry", tag = "incidents", responses((status = 204)))]
async fn retry_delivery(access: Access, Path(id): Path<DeliveryId>) -> Result<StatusCode> {
    access.app.limits.on_demand.spend(access.belonging.id)?;
    let mut change = access.change().await?;
    let delivery = Delivery {
        due_at: Some(change.now),
        created_at: change.now,
        ..store::failing_one(&mut change, id).await?
    };
    if let Job::Channel { channel, .. } = serde_json::from_str(&delivery.job)?
        && change.find::<Channel>(channel).await?.is_none_or(|channel| !channel.is_active)
    {
        return Err(Error::conflict(
            "Its channel is switched off or was deleted. Mend it and switch it on first.",
        ));
    }
    change.shared().save(&delivery).await?;
    change.signal(Signal::Outbox(delivery.lane));
    change.commit().await.map(|()| StatusCode::NO_CONTENT)
}
