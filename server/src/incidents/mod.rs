//! Incidents: the one unit of trouble, whoever or whatever opened them.

mod alerts;
mod automatic;
mod draft;
mod hindsight;
mod manual;
mod past;
mod routes;
mod store;
mod templates;
mod timeline;
mod view;
mod writing_routes;

pub use self::{
    alerts::{Alert, AlertAction, open_drill, receive_alert, resolve_if_open},
    automatic::{Outage, close_for_monitor, note_monitor_paused, open_for_monitor, resolve_for_monitor},
    draft::{follow_service, store_paging},
    manual::{acknowledge, create, post_update},
    past::{PastIncident, record_past},
    routes::routes,
    store::{
        End, monitors_with_open, open, open_for_service, overlapping, recently_resolved, started_within,
    },
    timeline::{EntryKind, note, note_as, note_attempt},
    view::{IncidentView, views},
};
use crate::{
    checks::Evidence,
    paging::{HeldReason, Progress},
    prelude::*,
    services::ServiceStatus,
    words::Words,
};

text_enum! {
    pub enum IncidentStatus {
        Investigating = "investigating",
        Identified = "identified",
        Monitoring = "monitoring",
        Resolved = "resolved",
    }
}

impl IncidentStatus {
    pub fn label(self, words: &'static Words) -> &'static str {
        let phrase = match self {
            Self::Investigating => &words.investigating,
            Self::Identified => &words.identified,
            Self::Monitoring => &words.monitoring,
            Self::Resolved => &words.resolved,
        };
        phrase.as_str()
    }

    /// What customers read when nobody wrote anything.
    fn stock_text(self, words: &Words) -> String {
        let phrase = match self {
            Self::Investigating => &words.stock_investigating,
            Self::Identified => &words.stock_identified,
            Self::Monitoring => &words.stock_monitoring,
            Self::Resolved => &words.stock_resolved,
        };
        phrase.to_string()
    }
}

text_enum! {
    pub enum Severity {
        Minor = "minor",
        Major = "major",
        Critical = "critical",
    }
}

text_enum! {
    pub enum IncidentSource {
        Manual = "manual",
        Monitor = "monitor",
        /// From an integration.
        Alert = "alert",
        /// A test page.
        Drill = "drill",
    }
}

/// What a change to an incident amounts to, for those who are told.
#[derive(Clone, Copy, PartialEq)]
pub enum Milestone {
    Opened,
    Updated,
    Resolved,
}

impl Milestone {
    pub fn verb(self) -> &'static str {
        match self {
            Self::Opened => "opened",
            Self::Updated => "updated",
            Self::Resolved => "resolved",
        }
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = IncidentFields)]
    pub struct Incident in "incidents" of Tenant {
        pub id: IncidentId,
        pub title: String,
        pub status: IncidentStatus,
        pub severity: Severity,
        pub is_public: bool,
        pub source: IncidentSource,
        pub monitor_id: Option<MonitorId>,
        /// What the monitor saw, or what the alert said. Customers never see it.
        pub cause: Option<String>,
        /// The check that confirmed the outage.
        #[schema(value_type = Option<Evidence>)]
        pub evidence: Option<Stored<Evidence>>,
        pub integration_id: Option<IntegrationId>,
        pub dedup_key: Option<String>,
        /// Its monitor or alert keeps failing and recovering. It stays open until that has been quiet for a while.
        pub is_flapping: bool,
        /// The status that its services show while it is open and public, whatever their monitors say.
        pub service_status: Option<ServiceStatus>,
        pub started_at: Time,
        pub resolved_at: Option<Time>,
        pub acknowledged_at: Option<Time>,
        pub acknowledged_by: Option<String>,
        /// Unlike `acknowledged_at`, it stays when a snooze ends or the incident is escalated.
        pub first_acknowledged_at: Option<Time>,
        /// Who has it: by acknowledging, or because it was handed to them.
        pub assignee_id: Option<MemberId>,
        pub snoozed_until: Option<Time>,
        pub held_reason: Option<HeldReason>,
        /// Those for whom it is a personal page, which quiet hours do not hide.
        #[schema(value_type = Vec<MemberId>)]
        pub paged_member_ids: Stored<Vec<MemberId>>,
        /// When the latest step was taken, and when the next will be.
        pub paged_at: Option<Time>,
        pub escalates_at: Option<Time>,
        #[serde(skip)]
        pub paging: Stored<Progress>,
        /// Markdown. Customers see it once it is published.
        pub postmortem: Option<String>,
        pub postmortem_published_at: Option<Time>,
        pub created_at: Time,
        pub updated_at: Time,
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    pub struct IncidentUpdate in "incident_updates" of Tenant {
        pub id: UpdateId,
        pub incident_id: IncidentId,
        pub status: IncidentStatus,
        pub body: String,
        /// What its services showed once it was posted.
        #[serde(skip)]
        #[schema(value_type = Object)]
 pub service_statuses: Stored<Vec<(ServiceId, ServiceStatus)>>,
        /// Shown to staff only. Null when Belfry wrote it.
        pub author: Option<String>,
        #[serde(skip)]
        request_key: Option<String>,
        /// When it was last corrected.
        pub edited_at: Option<Time>,
        pub created_at: Time,
    }
}

/// An incident, unless it was resolved before the history that the plan shows.
pub async fn get(db: &mut Tenant, id: IncidentId, history_start: Time) -> Result<Incident> {
    let incident: Incident = db.get(id).await?;
    if incident.resolved_at.is_some_and(|end| end < history_start) {
        Err(Error::not_found("incident"))
    } else {
        Ok(incident)
    }
}
