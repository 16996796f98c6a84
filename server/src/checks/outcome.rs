//! What a check finds. Probes send these, so a later server must still read every earlier shape.

use std::time::Duration;

use crate::{prelude::*, text};

const EXCERPT_LIMIT: usize = 1000;
/// No check takes longer, whatever a probe claims.
const LONGEST_MS: i64 = 120_000;

text_enum! {
    pub enum CheckStatus {
        Up = "up",
        Degraded = "degraded",
        Down = "down",
    }
}

/// Where a check is made: `server`, or the id of a probe.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema,
)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String)]
pub struct Location(pub Option<ProbeId>);

impl Location {
    pub const SERVER: Self = Self(None);
}

impl From<Location> for String {
    fn from(location: Location) -> Self {
        location.0.map_or("server".into(), |probe| probe.to_string())
    }
}

impl TryFrom<String> for Location {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match text.trim() {
            "server" => Ok(Self::SERVER),
            id => id.parse().map(|id| Self(Some(ProbeId(id)))).map_err(|_| "expected server or a probe's id"),
        }
    }
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct CheckResult {
    pub status: CheckStatus,
    pub status_code: Option<i64>,
    pub response_time_ms: i64,
    /// Why it is down or degraded.
    pub error_message: Option<String>,
    pub checked_at: Time,
    pub location: Location,
    pub timings: Timings,
}

impl CheckResult {
    /// One made by the server, with nothing more known.
    pub fn new(status: CheckStatus, error_message: Option<String>, took: Duration, checked_at: Time) -> Self {
        Self {
            status,
            status_code: None,
            response_time_ms: took.as_millis() as i64,
            error_message,
            checked_at,
            location: Location::SERVER,
            timings: Timings::default(),
        }
    }
}

/// The length of each phase that was completed, summed over redirects.
#[derive(Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
pub struct Timings {
    pub dns_ms: Option<i64>,
    pub connect_ms: Option<i64>,
    pub tls_ms: Option<i64>,
    /// From sending the request to the start of the reply.
    pub first_byte_ms: Option<i64>,
}

/// What a check saw on its way, whether or not it then failed.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Evidence {
    pub status_code: Option<i64>,
    #[serde(flatten)]
    pub timings: Timings,
    pub response_time_ms: i64,
    /// The IP address that it last talked to.
    pub address: Option<String>,
    /// The start of the reply, as text.
    pub excerpt: Option<String>,
}

impl Evidence {
    pub fn quote(&mut self, reply: &str) {
        let start: String = reply.trim().chars().take(EXCERPT_LIMIT + 1).collect();
        let start = text::cut(&start, EXCERPT_LIMIT, |_| 1)
            .replace('\r', "")
            .replace(|c: char| c.is_control() && c != '\n', " ");
        self.excerpt = Some(start).filter(|start| !start.is_empty());
    }
}

text_enum! {
    pub enum ExpiryKind {
        Certificate = "certificate",
        Domain = "domain",
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Expiry {
    pub kind: ExpiryKind,
    /// The host that showed the certificate, or the domain.
    pub name: String,
    pub expires_at: Time,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Outcome {
    pub result: CheckResult,
    pub evidence: Option<Evidence>,
    /// Of several certificates along redirects, the one that ends first.
    pub expiry: Option<Expiry>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Finding {
    Made(Box<Outcome>),
    /// The check could not be made, through no fault of its target.
    NoData {
        why: String,
        at: Time,
    },
}

impl From<CheckResult> for Finding {
    fn from(result: CheckResult) -> Self {
        Self::Made(Outcome { result, evidence: None, expiry: None }.into())
    }
}

impl Finding {
    pub fn no_data(why: &str, at: Time) -> Self {
        Self::NoData { why: text::excerpt(why, 500), at }
    }

    pub fn result(&self) -> Option<&CheckResult> {
        if let Self::Made(outcome) = self { Some(&outcome.result) } else { None }
    }

    pub fn at(&self) -> Time {
        match self {
            Self::Made(outcome) => outcome.result.checked_at,
            Self::NoData { at, .. } => *at,
        }
    }

    /// For someone who is waiting for it.
    pub fn into_outcome(self) -> Result<Outcome> {
        match self {
            Self::Made(outcome) => Ok(*outcome),
            Self::NoData { why, .. } => Err(Error::no_data(format!("{why}."))),
        }
    }

    /// Holds what a probe sent to the bounds that our own checks keep.
    pub fn tamed(self, location: Location) -> Self {
        let mut outcome = match self {
            Self::Made(outcome) => outcome,
            Self::NoData { why, at } => return Self::no_data(&why, at),
        };
        let result = &mut outcome.result;
        (result.location, result.response_time_ms) = (location, result.response_time_ms.clamp(0, LONGEST_MS));
        result.error_message = result.error_message.as_deref().map(|words| text::excerpt(words, 500));
        if let Some(evidence) = &mut outcome.evidence {
            let excerpt = evidence.excerpt.take();
            evidence.quote(&excerpt.unwrap_or_default());
            evidence.address = evidence.address.as_deref().map(|address| text::excerpt(address, 64));
        }
        if let Some(expiry) = &mut outcome.expiry {
            expiry.name = text::excerpt(&expiry.name, 260);
        }
        Self::Made(outcome)
    }
}
