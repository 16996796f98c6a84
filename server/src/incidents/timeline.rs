//! The staff's record of an incident: its cause, who was told, and who did what.

use uuid::Uuid;

use crate::prelude::*;

text_enum! {
    pub enum EntryKind {
        Opened = "opened",
        Acknowledged = "acknowledged",
        Updated = "updated",
        Changed = "changed",
        Resolved = "resolved",
        Notified = "notified",
        DeliveryFailed = "delivery_failed",
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    pub struct TimelineEntry in "timeline_entries" of Tenant {
        pub id: Uuid,
        pub incident_id: IncidentId,
        pub kind: EntryKind,
        pub text: String,
        /// Null when Belfry did it.
        pub actor: Option<String>,
        pub created_at: Time,
    }
}

pub async fn note(change: &mut Change, incident_id: IncidentId, kind: EntryKind, text: String) -> Result {
    let entry = TimelineEntry {
        id: Uuid::now_v7(),
        incident_id,
        kind,
        text,
        actor: change.actor_name(),
        created_at: change.now,
    };
    change.insert(&entry).await
}
