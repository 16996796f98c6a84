//! The staff's record of an incident: its cause, who was told and who was not, and who did what.

use uuid::Uuid;

use super::{Incident, store};
use crate::prelude::*;

text_enum! {
    pub enum EntryKind {
        Opened = "opened",
        Acknowledged = "acknowledged",
        Updated = "updated",
        Changed = "changed",
        Resolved = "resolved",
        Paged = "paged",
        Skipped = "skipped",
        Held = "held",
        Notified = "notified",
        DeliveryFailed = "delivery_failed",
        /// Written by staff for staff.
        Note = "note",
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
        /// The message whose sending it records.
        pub delivery_id: Option<DeliveryId>,
        /// How many attempts in a row had this same result.
        pub times: i64,
        pub created_at: Time,
    }
}

impl Subject for TimelineEntry {
    const KIND: &str = "timeline";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (Uuid, &str) {
        (self.id, &self.text)
    }
}

fn entry(incident_id: IncidentId, kind: EntryKind, text: String, created_at: Time) -> TimelineEntry {
    TimelineEntry {
        id: Uuid::now_v7(),
        incident_id,
        kind,
        text,
        actor: None,
        delivery_id: None,
        times: 1,
        created_at,
    }
}

pub async fn note(change: &mut Change, incident: IncidentId, kind: EntryKind, text: String) -> Result {
    note_as(change, incident, kind, text, change.actor_name()).await.map(drop)
}

pub async fn note_as(
    change: &mut Change,
    incident: IncidentId,
    kind: EntryKind,
    text: String,
    actor: Option<String>,
) -> Result<TimelineEntry> {
    let entry = TimelineEntry { actor, ..entry(incident, kind, text, change.now) };
    change.insert(&entry).await.map(|()| entry)
}

/// Records one attempt to send. Days of the same failure make one entry, with their count.
pub async fn note_attempt(
    change: &mut Change,
    about: &[IncidentId],
    delivery: DeliveryId,
    kind: EntryKind,
    text: String,
) -> Result {
    let mut latest = None;
    for Incident { id, .. } in change.all_in("id", about).await? {
        let entry = match store::last_attempt(change, id, delivery).await?.filter(|last| last.text == text) {
            Some(last) => TimelineEntry { times: last.times + 1, ..last },
            None => {
                TimelineEntry { delivery_id: Some(delivery), ..entry(id, kind, text.clone(), change.now) }
            }
        };
        change.put(latest.insert(entry)).await?;
    }
    let Some(entry) = latest else { return Ok(()) };
    change.announce("changed", &entry).await
}
