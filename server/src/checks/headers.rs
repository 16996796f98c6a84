//! The headers and credentials of the kinds that speak HTTP.

use std::collections::BTreeMap;

use axum::http::header::{self, HeaderMap, HeaderName, HeaderValue};
use base64::{Engine, engine::general_purpose::STANDARD};
use url::Url;

use super::Check;
use crate::{egress, prelude::*, text};

/// Headers that hold no credential: they are shown again, and follow a redirect to another site.
pub const HARMLESS: [&str; 6] =
    ["accept", "accept-encoding", "accept-language", "cache-control", "content-type", "user-agent"];
/// The client frames the request itself.
const RESERVED: [&str; 4] = ["connection", "content-length", "transfer-encoding", "upgrade"];

pub fn is_harmless(header: &str) -> bool {
    HARMLESS.iter().any(|harmless| harmless.eq_ignore_ascii_case(header))
}

impl Check {
    /// A user and password in the URL become a header, where they are never shown again.
    pub(super) fn set_url(&mut self, mut url: Url) {
        if !url.username().is_empty() || url.password().is_some() {
            let pair = format!("{}:{}", url.username(), url.password().unwrap_or_default());
            let credentials =
                STANDARD.encode(percent_encoding::percent_decode_str(&pair).collect::<Vec<_>>());
            self.headers.retain(|name, _| !name.eq_ignore_ascii_case("authorization"));
            self.headers.insert("Authorization".into(), format!("Basic {credentials}"));
            let _ = (url.set_username(""), url.set_password(None));
        }
        self.open.url = url.into();
    }

    /// Replaces the headers. One without a value keeps the value that it had.
    pub fn set_headers(&mut self, typed: BTreeMap<String, Option<String>>) -> Result {
        let invalid = |message: String| Error::invalid("headers", message);
        if typed.len() > 50 {
            return Err(invalid("Use at most 50 headers.".into()));
        }
        let stored = std::mem::take(&mut self.headers);
        for (name, value) in typed {
            let name = name.trim().to_owned();
            let known = HeaderName::try_from(&name).ok().filter(|_| name.len() <= text::NAME_LIMIT);
            let known = known
                .ok_or_else(|| invalid(format!("\"{}\" is not a header name.", text::excerpt(&name, 50))))?;
            if RESERVED.contains(&known.as_str()) {
                return Err(invalid(format!("Remove {name}: Belfry sets it itself.")));
            }
            let kept = || {
                stored.iter().find(|(old, _)| old.eq_ignore_ascii_case(&name)).map(|(_, value)| value.clone())
            };
            let value = value.or_else(kept).ok_or_else(|| invalid(format!("Give {name} a value.")))?;
            if value.len() > 8192 || HeaderValue::try_from(value.trim()).is_err() {
                return Err(invalid(format!("The value of {name} must be one line of at most 8,192 bytes.")));
            }
            self.headers.insert(name, value.trim().to_owned());
        }
        Ok(())
    }

    pub fn shown_headers(&self) -> BTreeMap<String, Option<String>> {
        self.headers
            .iter()
            .map(|(name, value)| (name.clone(), is_harmless(name).then(|| value.clone())))
            .collect()
    }

    pub(super) fn vet_credentials(&self) -> Result {
        let field = match (&self.username, &self.password, &self.bearer_token) {
            (None, None, None) => return Ok(()),
            (None, None, Some(_)) => "bearer_token",
            (_, _, None) => "username",
            _ => return Err(Error::invalid("bearer_token", "Use a user and password or a token, not both.")),
        };
        if self.headers.keys().any(|name| name.eq_ignore_ascii_case("authorization")) {
            return Err(Error::invalid(field, "Remove the Authorization header to use this."));
        } else if self.username.as_ref().is_some_and(|name| name.contains(':')) {
            return Err(Error::invalid(field, "A user name cannot hold a colon."));
        }
        self.authorization().map(drop).ok_or_else(|| Error::invalid(field, "Use one line of text."))
    }

    fn authorization(&self) -> Option<HeaderValue> {
        let value = match (&self.bearer_token, self.username.as_deref(), self.password.as_deref()) {
            (Some(token), ..) => format!("Bearer {}", token.strip_prefix("Bearer ").unwrap_or(token)),
            (None, None, None) => return None,
            (None, user, password) => {
                let pair = format!("{}:{}", user.unwrap_or_default(), password.unwrap_or_default());
                format!("Basic {}", STANDARD.encode(pair))
            }
        };
        HeaderValue::try_from(value).ok()
    }

    /// The kind's `usual` headers, overruled by the monitor's own.
    pub(super) fn request_headers(&self, usual: &[(HeaderName, &'static str)]) -> HeaderMap {
        let mut headers = HeaderMap::new();
        for (name, value) in [(header::USER_AGENT, egress::USER_AGENT)].iter().chain(usual) {
            headers.insert(name, HeaderValue::from_static(value));
        }
        for (name, value) in &self.headers {
            if let (Ok(name), Ok(value)) = (HeaderName::try_from(name), HeaderValue::try_from(value)) {
                headers.insert(name, value);
            }
        }
        headers.extend(self.authorization().map(|value| (header::AUTHORIZATION, value)));
        headers
    }
}
