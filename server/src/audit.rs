//! Who changed what, and when.

use uuid::Uuid;

use crate::{change::Actor, http::handler::*};

record! {
    #[derive(Serialize, ToSchema)]
    struct AuditEntry in "audit_entries" of Tenant {
        id: Uuid,
        /// A person's or an API key's id; all zeros for Stripe.
        actor_id: Uuid,
        actor_name: String,
        /// The kind of object and what was done: `monitor.updated`.
        action: String,
        subject_id: Uuid,
        subject_name: String,
        created_at: Time,
    }
}

pub async fn append(
    db: &mut Tenant,
    actor: &Actor,
    action: String,
    subject: (Uuid, &str),
    now: Time,
) -> Result {
    db.insert(&AuditEntry {
        id: Uuid::now_v7(),
        actor_id: actor.id,
        actor_name: actor.name.clone(),
        action,
        subject_id: subject.0,
        subject_name: subject.1.to_owned(),
        created_at: now,
    })
    .await
}

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_audit_log))
}

/// List the organization's changes, newest first
#[utoipa::path(get, path = "/audit-log", tag = "audit-log", params(Paging), responses((status = 200, body = List<AuditEntry>)))]
async fn list_audit_log(
    access: Access<Configure>,
    Query(paging): Query<Paging>,
) -> Result<Json<List<AuditEntry>>> {
    Ok(Json(paging.newest_first(&mut access.read(), AuditEntry::select()).await?))
}
