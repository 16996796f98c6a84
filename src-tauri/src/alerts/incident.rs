//! The fields of the server's incident that alerts need. Those that an older server lacks are optional.

use serde::Deserialize;

use crate::overview::Look;

#[derive(Debug, Deserialize)]
pub struct Incident {
    pub id: String,
    pub title: String,
    status: String,
    pub severity: Severity,
    source: Option<String>,
    pub cause: Option<String>,
    pub acknowledged_at: Option<String>,
    pub acknowledged_by: Option<String>,
    pub snoozed_until: Option<String>,
    /// While there is one, the server pages nobody.
    pub held_reason: Option<String>,
    #[serde(default)]
    pub paged_member_ids: Vec<String>,
    /// Moves with each new page or step of escalation.
    pub paged_at: Option<String>,
    #[serde(default)]
    pub is_flapping: bool,
    services: Vec<Service>,
}

#[derive(Debug, Deserialize)]
struct Service {
    name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(from = "String")]
pub enum Severity {
    Minor,
    Major,
    Critical,
}

impl From<String> for Severity {
    /// One that a newer server adds must still raise an alert.
    fn from(name: String) -> Self {
        match name.as_str() {
            "minor" => Self::Minor,
            "critical" => Self::Critical,
            _ => Self::Major,
        }
    }
}

impl Incident {
    pub fn is_open(&self) -> bool {
        self.status != "resolved"
    }

    /// A test page.
    pub fn is_drill(&self) -> bool {
        self.source.as_deref() == Some("drill")
    }

    pub fn look(&self) -> Look {
        match self.severity {
            Severity::Minor => Look::Degraded,
            Severity::Major => Look::Partial,
            Severity::Critical => Look::Major,
        }
    }

    pub fn service_names(&self) -> Option<String> {
        let names: Vec<_> = self.services.iter().map(|service| service.name.as_str()).collect();
        (!names.is_empty()).then(|| names.join(", "))
    }
}
