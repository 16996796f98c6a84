//! The HTTP check.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use reqwest::{
    Method, Request, Response, StatusCode,
    header::{self, HeaderMap, HeaderName, HeaderValue},
};
use url::Url;

use super::{Evidence, charset};
use crate::{
    egress::{self, Egress, Failure},
    prelude::*,
    text,
};

const EXCERPT_LIMIT: usize = 1000;
/// A failure is known by its status, so its body is not waited for any longer.
const EXCERPT_PATIENCE: Duration = Duration::from_millis(200);
const BODY_LIMIT: usize = 2 << 20;
const MAX_REDIRECTS: usize = 10;
const METHODS: [&str; 7] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
/// Headers that hold no credential: they are shown again, and follow a redirect to another site.
const HARMLESS: [&str; 6] =
    ["accept", "accept-encoding", "accept-language", "cache-control", "content-type", "user-agent"];
/// The client frames the request itself.
const RESERVED: [&str; 4] = ["connection", "content-length", "transfer-encoding", "upgrade"];

#[derive(Clone, Serialize, Deserialize)]
pub struct HttpCheck {
    pub url: String,
    pub method: String,
    pub headers: BTreeMap<String, String>,
    pub body: Option<String>,
    pub expected_status: Option<i64>,
    pub keyword: Option<String>,
}

impl Default for HttpCheck {
    fn default() -> Self {
        Self {
            url: String::new(),
            method: "GET".into(),
            headers: BTreeMap::new(),
            body: None,
            expected_status: None,
            keyword: None,
        }
    }
}

impl HttpCheck {
    /// A user and password in the URL become a header, where they are never shown again.
    pub fn set_url(&mut self, mut url: Url) {
        if !url.username().is_empty() || url.password().is_some() {
            let pair = format!("{}:{}", url.username(), url.password().unwrap_or_default());
            let credentials =
                STANDARD.encode(percent_encoding::percent_decode_str(&pair).collect::<Vec<_>>());
            self.headers.retain(|name, _| !name.eq_ignore_ascii_case("authorization"));
            self.headers.insert("Authorization".into(), format!("Basic {credentials}"));
            let _ = (url.set_username(""), url.set_password(None));
        }
        self.url = url.into();
    }

    pub fn set_method(&mut self, typed: &str) -> Result {
        self.method = typed.trim().to_uppercase();
        if METHODS.contains(&self.method.as_str()) {
            return Ok(());
        }
        Err(Error::invalid("method", format!("Use one of {}.", METHODS.join(", "))))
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
        let shown = |name: &str| HARMLESS.iter().any(|harmless| harmless.eq_ignore_ascii_case(name));
        self.headers.iter().map(|(name, value)| (name.clone(), shown(name).then(|| value.clone()))).collect()
    }

    pub(super) async fn run(&self, egress: &Egress, evidence: &mut Evidence) -> Result<(), Failure> {
        let started = Instant::now();
        let response = self.follow(egress).await?;
        let status = response.status();
        (evidence.status_code, evidence.first_byte_ms) =
            (Some(status.as_u16().into()), Some(started.elapsed().as_millis() as i64));
        let content_type = response
            .headers()
            .get(header::CONTENT_TYPE)
            .map(|value| value.as_bytes().to_vec())
            .unwrap_or_default();
        if !self.expects(status) {
            let start =
                tokio::time::timeout(EXCERPT_PATIENCE, egress::read_capped(response, EXCERPT_LIMIT * 4))
                    .await;
            evidence.excerpt = start
                .ok()
                .and_then(Result::ok)
                .and_then(|start| excerpt(&charset::decode(&content_type, &start)));
            let expected = self.expected_status.map_or("2xx".into(), |code| code.to_string());
            let reason = status.canonical_reason().map_or(String::new(), |reason| format!(" {reason}"));
            return Err(Failure::Theirs(format!("HTTP {}{reason}, expected {expected}", status.as_u16())));
        }
        // Without a keyword the body is never read, so it cannot be too long or wrongly labelled.
        let Some(keyword) = &self.keyword else { return Ok(()) };
        let body = egress::read_capped(response, BODY_LIMIT).await?;
        let text = charset::decode(&content_type, &body);
        if text.contains(keyword.as_str()) {
            return Ok(());
        }
        evidence.excerpt = excerpt(&text);
        let place = if body.len() == BODY_LIMIT { "the first 2 MiB of the reply" } else { "the reply" };
        Err(Failure::Theirs(format!("\"{}\" is not in {place}", text::excerpt(keyword, 100))))
    }

    fn expects(&self, status: StatusCode) -> bool {
        self.expected_status.map_or(status.is_success(), |code| code == i64::from(status.as_u16()))
    }

    /// The reply at the end of the redirects, or the redirect that the monitor expects.
    async fn follow(&self, egress: &Egress) -> Result<Response, Failure> {
        let unusable = || Failure::Theirs("The monitor's URL or method is not valid".into());
        let mut url = Url::parse(&self.url).map_err(|_| unusable())?;
        let mut method: Method = self.method.parse().map_err(|_| unusable())?;
        let (mut headers, mut body) = (self.request_headers(), self.body.clone());
        for _ in 0..=MAX_REDIRECTS {
            let mut request = Request::new(method.clone(), url.clone());
            *request.headers_mut() = headers.clone();
            *request.body_mut() = body.clone().map(Into::into);
            let response = egress.send(request).await?;
            let status = response.status();
            let location = response
                .headers()
                .get(header::LOCATION)
                .filter(|_| status.is_redirection() && !self.expects(status));
            let Some(location) = location else { return Ok(response) };
            let next = url.join(&String::from_utf8_lossy(location.as_bytes())).ok();
            let next = next.filter(|next| matches!(next.scheme(), "http" | "https"));
            let next = next.ok_or_else(|| {
                Failure::Theirs("The reply redirects to something that is not a web address".into())
            })?;
            if status == 303 && method != Method::HEAD
                || matches!(status.as_u16(), 301 | 302) && method == Method::POST
            {
                (method, body) = (Method::GET, None);
                headers.remove(header::CONTENT_TYPE);
            }
            let upgrade = next.host() == url.host()
                && next.scheme() == "https"
                && next.port().is_none()
                && url.port().is_none();
            if next.origin() != url.origin() && !upgrade {
                if body.is_some() {
                    return Err(Failure::Theirs(
                        "The reply redirects the request's body to another site. Use the final URL".into(),
                    ));
                }
                let harmless = headers.iter().filter(|(name, _)| HARMLESS.contains(&name.as_str()));
                headers = harmless.map(|(name, value)| (name.clone(), value.clone())).collect();
            }
            url = next;
        }
        Err(Failure::Theirs(format!("More than {MAX_REDIRECTS} redirects")))
    }

    fn request_headers(&self) -> HeaderMap {
        let mut headers = HeaderMap::new();
        headers.insert(header::ACCEPT_LANGUAGE, HeaderValue::from_static("en, *;q=0.5"));
        if self.body.as_deref().is_some_and(|body| body.trim_start().starts_with(['{', '['])) {
            headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
        }
        for (name, value) in &self.headers {
            if let (Ok(name), Ok(value)) = (HeaderName::try_from(name), HeaderValue::try_from(value)) {
                headers.insert(name, value);
            }
        }
        headers
    }
}

fn excerpt(reply: &str) -> Option<String> {
    let start = text::cut(reply.trim(), EXCERPT_LIMIT, |_| 1)
        .replace('\r', "")
        .replace(|c: char| c.is_control() && c != '\n', " ");
    Some(start).filter(|start| !start.is_empty())
}
