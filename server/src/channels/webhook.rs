//! A JSON webhook, signed as the Standard Webhooks specification says.

use std::time::Duration;

use aws_lc_rs::hmac;
use base64::{Engine, engine::general_purpose::STANDARD};
use reqwest::{StatusCode, header};
use url::Url;

use crate::{
    egress,
    outbox::{Retry, SendError},
    prelude::*,
    secrets,
};

const TIMEOUT: Duration = Duration::from_secs(10);
const SECRET_PREFIX: &str = "whsec_";

#[derive(Serialize, Deserialize)]
pub struct Webhook {
    pub url: String,
    pub secret: String,
}

impl Webhook {
    pub fn new(url: Url) -> Self {
        Self {
            url: url.into(),
            secret: format!("{SECRET_PREFIX}{}", STANDARD.encode(secrets::random::<32>())),
        }
    }

    pub fn host(&self) -> String {
        Url::parse(&self.url).map(|url| egress::display_host(&url)).unwrap_or_default()
    }

    fn signature(&self, id: &str, timestamp: i64, body: &str) -> Result<String, SendError> {
        let key =
            STANDARD.decode(self.secret.trim_start_matches(SECRET_PREFIX)).map_err(SendError::permanent)?;
        let tag = hmac::sign(
            &hmac::Key::new(hmac::HMAC_SHA256, &key),
            format!("{id}.{timestamp}.{body}").as_bytes(),
        );
        Ok(format!("v1,{}", STANDARD.encode(tag)))
    }

    pub async fn send(&self, app: &App, id: DeliveryId, body: String) -> Result<(), SendError> {
        let (id, timestamp) = (format!("msg_{}", id.0.simple()), app.now().seconds());
        let signature = self.signature(&id, timestamp, &body)?;
        let headers = [
            ("webhook-id", &*id),
            ("webhook-timestamp", &timestamp.to_string()),
            ("webhook-signature", &signature),
        ];
        let response = tokio::time::timeout(TIMEOUT, app.egress.post_json(&self.url, &headers, body)).await;
        let response =
            response.map_err(|_| SendError::passing("No reply within 10 s"))?.map_err(SendError::passing)?;
        match response.status() {
            status if status.is_success() => Ok(()),
            StatusCode::GONE => Err(SendError::permanent("HTTP 410 Gone, so the channel was switched off")),
            status if status.is_redirection() => Err(SendError::passing(format!(
                "HTTP {status}. Redirects are not followed: use the final URL"
            ))),
            status => {
                let asked = response
                    .headers()
                    .get(header::RETRY_AFTER)
                    .and_then(|value| retry_after(value.to_str().ok()?, app.now()));
                Err(SendError {
                    retry: Retry::After(asked.unwrap_or_default()),
                    ..SendError::passing(format!("HTTP {status}"))
                })
            }
        }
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
