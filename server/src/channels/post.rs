//! One request to a receiver outside, and what its answer means for the message.

use std::time::Duration;

use reqwest::{RequestBuilder, StatusCode, header};

use crate::{
    egress::{self, Egress},
    outbox::{Retry, SendError},
    prelude::*,
    text,
};

const TIMEOUT: Duration = Duration::from_secs(10);
pub const NO_REPLY: &str = "No reply within 10 s";

/// What a service means by the statuses that no retry can mend. All others are retried.
pub struct Verdicts {
    /// The receiver is no more, or no longer lets us in.
    pub gone: &'static [u16],
    /// It will not take this message.
    pub refused: &'static [u16],
}

pub async fn send(
    egress: &Egress,
    request: RequestBuilder,
    verdicts: &Verdicts,
    now: Time,
) -> Result<(), SendError> {
    let exchange = async {
        let response = egress.send(request.build()?).await?;
        let (status, wait) = (response.status(), response.headers().get(header::RETRY_AFTER).cloned());
        let body = if status.is_success() { Vec::new() } else { egress::read_capped(response, 4096).await? };
        Ok::<_, egress::Failure>((status, wait, String::from_utf8_lossy(&body).into_owned()))
    };
    let outcome = tokio::time::timeout(TIMEOUT, exchange).await.map_err(|_| SendError::passing(NO_REPLY))?;
    let (status, wait, body) = outcome.map_err(SendError::passing)?;
    if status.is_success() {
        return Ok(());
    }
    let json = serde_json::from_str::<serde_json::Value>(&body).unwrap_or_default();
    let retry = match status.as_u16() {
        code if verdicts.gone.contains(&code) => Retry::Gone,
        code if verdicts.refused.contains(&code) => Retry::Never,
        _ => {
            let in_header = wait.and_then(|value| retry_after(value.to_str().ok()?, now));
            // Where Discord and Telegram put it.
            let in_body = json["retry_after"].as_f64().or(json["parameters"]["retry_after"].as_f64());
            Retry::After(
                in_header
                    .max(in_body.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
                    .unwrap_or_default(),
            )
        }
    };
    let said = ["message", "description", "error"].iter().find_map(|field| json[field].as_str());
    Err(SendError { retry, ..SendError::passing(describe(status, said.unwrap_or(&body))) })
}

fn describe(status: StatusCode, said: &str) -> String {
    match said.trim() {
        _ if status.is_redirection() => {
            format!("HTTP {status}. Redirects are not followed: use the final URL")
        }
        said if said.is_empty() || said.starts_with(['<', '{']) => format!("HTTP {status}"),
        said => format!("HTTP {status}: {}", text::excerpt(said, 200)),
    }
}

/// Reads a `Retry-After` of seconds or of a date.
fn retry_after(value: &str, now: Time) -> Option<Duration> {
    match value.trim().parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => Some(Time::from(jiff::fmt::rfc2822::parse(value).ok()?.timestamp()).since(now)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_takes_seconds_or_a_date() {
        assert_eq!(retry_after(" 1.5", Time(0)), Some(Duration::from_millis(1500)));
        assert_eq!(retry_after("Thu, 01 Jan 1970 00:02:00 GMT", Time(60_000)), Some(Duration::from_secs(60)));
        assert_eq!(retry_after("-1", Time(0)), None);
    }
}
