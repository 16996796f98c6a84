//! Running one check. Each kind of check is a file here.

mod charset;
pub mod http;

use std::time::{Duration, Instant};

use crate::{clock, egress::Failure, prelude::*, text};

/// A check that overran its deadline by this much was frozen along with the process.
const FROZEN_AFTER: Duration = Duration::from_secs(2);

text_enum! {
    pub enum MonitorKind {
        Http = "http",
    }
}

text_enum! {
    pub enum CheckStatus {
        Up = "up",
        Degraded = "degraded",
        Down = "down",
    }
}

/// What to check and what to expect. It is stored encrypted, since any part may hold a credential.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Check {
    Http(http::HttpCheck),
}

#[derive(Clone, Serialize, ToSchema)]
pub struct CheckResult {
    pub status: CheckStatus,
    pub status_code: Option<i64>,
    pub response_time_ms: i64,
    pub error_message: Option<String>,
    pub checked_at: Time,
    /// Of a failure. Only the incident that it opens keeps it.
    #[serde(skip)]
    pub evidence: Option<Box<Evidence>>,
}

/// The check could not be made, through no fault of its target.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NoData(String);

/// What a check saw on its way, whether or not it then failed.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Evidence {
    status_code: Option<i64>,
    /// Until the reply's headers had arrived, redirects included.
    first_byte_ms: Option<i64>,
    response_time_ms: i64,
    /// The start of the reply, as text.
    excerpt: Option<String>,
}

pub async fn run(app: &App, check: &Check, timeout: Duration) -> Result<CheckResult, NoData> {
    let (checked_at, started) = (app.now(), Instant::now());
    let mut evidence = Evidence::default();
    let attempt = match check {
        Check::Http(check) => check.run(&app.egress, &mut evidence),
    };
    let outcome = tokio::time::timeout(timeout, attempt).await;
    let elapsed = started.elapsed();
    if elapsed > timeout + FROZEN_AFTER {
        return Err(NoData("This server was suspended during the check".into()));
    }
    let error_message = match outcome {
        Ok(Ok(())) => None,
        Ok(Err(Failure::Ours(why))) => return Err(NoData(why)),
        Ok(Err(failure)) => Some(text::excerpt(&failure.to_string(), 500)),
        Err(_) if evidence.status_code.is_some() => {
            Some(format!("The reply did not finish within {}", clock::spell(timeout)))
        }
        Err(_) => Some(format!("No reply within {}", clock::spell(timeout))),
    };
    Ok(CheckResult {
        status: if error_message.is_some() { CheckStatus::Down } else { CheckStatus::Up },
        status_code: evidence.status_code,
        response_time_ms: elapsed.as_millis() as i64,
        evidence: error_message
            .is_some()
            .then(|| Evidence { response_time_ms: elapsed.as_millis() as i64, ..evidence }.into()),
        error_message,
        checked_at,
    })
}
