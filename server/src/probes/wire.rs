//! What the server and a probe say to each other. A later server must still understand every earlier probe.

use std::time::Duration;

use uuid::Uuid;

use crate::{
    checks::{Finding, Job, Trial},
    config::Mode,
    prelude::*,
};

/// Server-sent events, each an `Instruction`.
pub const WORK_PATH: &str = "/probe/v1/work";
/// Takes an `Upload`.
pub const RESULTS_PATH: &str = "/probe/v1/results";
/// Each side says something at least this often.
pub const BEAT: Duration = Duration::from_secs(5);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Instruction {
    /// Opens every stream. Each of `monitors` follows as a job, and any other is no longer the probe's.
    Hello {
        probe: ProbeId,
        name: String,
        mode: Mode,
        now: Time,
        monitors: Vec<MonitorId>,
    },
    Job(Box<Job>),
    Drop(MonitorId),
    Recheck(MonitorId),
    Trial(Uuid, Box<Trial>),
    /// The server's time, by which the probe dates its results.
    Beat(Time),
}

#[derive(Serialize, Deserialize)]
pub struct Sent {
    pub monitor: MonitorId,
    pub revision: i64,
    pub finding: Finding,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Upload {
    pub version: String,
    /// Oldest first.
    pub results: Vec<Sent>,
    pub trials: Vec<(Uuid, Finding)>,
    /// Results from before this are no votes: a probe that cannot reach us may not reach anything.
    pub cut_off_until: Option<Time>,
}

impl Upload {
    /// Results, or trials, in one request.
    pub const MOST: usize = 1000;
}
