//! Work for whoever makes checks: the server itself, or a probe.

use std::time::Duration;

use super::Check;
use crate::prelude::*;

/// One check to make once.
#[derive(Clone, Serialize, Deserialize)]
pub struct Trial {
    pub tenant: OrganizationId,
    pub check: Check,
    pub timeout: Duration,
}

/// A monitor to check from one place, again and again.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub id: MonitorId,
    pub revision: i64,
    pub trial: Trial,
    pub interval: Duration,
    pub failure_threshold: i64,
    pub consecutive_failures: i64,
    /// None until this place has a result that still counts.
    pub checked_at: Option<Time>,
}

impl AsRef<Job> for Job {
    fn as_ref(&self) -> &Job {
        self
    }
}
