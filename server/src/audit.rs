//! Who changed what, and when.

use uuid::Uuid;

use crate::{change::Actor, prelude::*};

record! {
    struct AuditEntry in "audit_entries" of Tenant {
        id: Uuid,
        actor_id: Uuid,
        actor_name: String,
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
