//! The one way out to addresses that tenants choose.

mod failure;
mod policy;
mod resolver;

use std::net::IpAddr;

use reqwest::{Client, Request, RequestBuilder, Response, redirect};
use url::{Host, Url};

pub use self::failure::Failure;
use self::{
    policy::{Policy, Refusal},
    resolver::Resolver,
};
use crate::{
    config::{Config, Mode},
    prelude::*,
    text,
};

pub struct Egress {
    client: Client,
    resolver: Resolver,
    policy: Policy,
}

impl Egress {
    pub fn new(config: &Config, mode: Mode) -> anyhow::Result<Self> {
        let policy = Policy { mode, allowed: config.allow_targets.clone() };
        let resolver = Resolver::new(policy.clone(), &config.dns_servers)?;
        let client = Client::builder()
            .dns_resolver(resolver.clone())
            // A proxy would resolve names itself, past the policy.
            .no_proxy()
            .redirect(redirect::Policy::none())
            .retry(reqwest::retry::never())
            // A kept connection would hide a broken listener, name or certificate.
            .pool_max_idle_per_host(0)
            // Some sites turn away clients that do not look and write like a browser.
            .user_agent(concat!("Mozilla/5.0 (compatible; Belfry/", env!("CARGO_PKG_VERSION"), ")"))
            .http1_title_case_headers()
            .http1_ignore_invalid_headers_in_responses(true)
            .http1_allow_obsolete_multiline_headers_in_responses(true)
            .http1_allow_spaces_after_header_name_in_responses(true)
            .build()?;
        Ok(Self { client, resolver, policy })
    }

    /// Starts a request for `send`. A user and password in the URL become basic authentication.
    pub fn post(&self, url: &str) -> RequestBuilder {
        self.client.post(url)
    }

    pub async fn text_records(&self, name: &str) -> Result<Vec<String>, Failure> {
        self.resolver.text_records(name).await
    }

    /// Sends one request. The caller sets the deadline, and follows a redirect by calling again.
    pub async fn send(&self, request: Request) -> Result<Response, Failure> {
        self.admit_literal(request.url()).map_err(Failure::Refused)?;
        Ok(self.client.execute(request).await?)
    }

    /// Reads a URL as people type it, and refuses at once an address that could never be reached.
    pub fn parse_url(&self, field: &str, typed: &str) -> Result<Url> {
        text::at_most(field, typed, 2000)?;
        let url = complete(typed.trim()).ok_or_else(|| {
            Error::invalid(field, "Enter an http or https address, such as https://example.com/health.")
        })?;
        self.admit_literal(&url).map_err(|refusal| Error::invalid(field, format!("{refusal}.")))?;
        Ok(url)
    }

    /// An address written in the URL never reaches the resolver.
    fn admit_literal(&self, url: &Url) -> Result<(), Refusal> {
        match url.host() {
            Some(Host::Ipv4(address)) => self.policy.admit(IpAddr::V4(address)),
            Some(Host::Ipv6(address)) => self.policy.admit(IpAddr::V6(address)),
            _ => Ok(()),
        }
    }
}

/// Supplies a missing scheme: http for bare addresses and one-word hosts, which seldom have certificates.
fn complete(typed: &str) -> Option<Url> {
    let scheme =
        typed.split_once(":/").map(|(scheme, _)| scheme).filter(|scheme| !scheme.contains(['/', '?', '.']));
    let mut url =
        Url::parse(&if scheme.is_some() { typed.to_owned() } else { format!("https://{typed}") }).ok()?;
    let local = url.domain().is_none_or(|name| !name.contains('.')) && !typed.contains(":443");
    if scheme.is_none() && (local || url.port() == Some(80)) {
        url.set_scheme("http").ok()?;
    }
    let host_is_sound = url
        .domain()
        .is_none_or(|name| name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-._".contains(&b)));
    (matches!(url.scheme(), "http" | "https") && host_is_sound).then_some(url)
}

/// Reads up to `limit` bytes of a body, after decompression, and leaves the rest.
pub async fn read_capped(mut response: Response, limit: usize) -> Result<Vec<u8>, Failure> {
    let mut body = Vec::new();
    while body.len() < limit
        && let Some(chunk) = response.chunk().await?
    {
        body.extend_from_slice(&chunk[..chunk.len().min(limit - body.len())]);
    }
    Ok(body)
}

/// A URL's host and port as people write them, with an international name in Unicode.
pub fn display_host(url: &Url) -> String {
    let host = idna::domain_to_unicode(url.host_str().unwrap_or_default()).0;
    url.port().map_or(host.clone(), |port| format!("{host}:{port}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_addresses_are_completed() {
        for (typed, url) in [
            ("example.com", "https://example.com/"),
            ("Example.com:8443/a?next=http://b", "https://example.com:8443/a?next=http://b"),
            ("example.com:80", "http://example.com/"),
            ("localhost:3000/health", "http://localhost:3000/health"),
            ("127.0.0.1:81", "http://127.0.0.1:81/"),
            ("HTTP://example.com", "http://example.com/"),
            ("münchen.test", "https://xn--mnchen-3ya.test/"),
        ] {
            assert_eq!(complete(typed).unwrap().as_str(), url);
        }
        for typed in [
            "",
            "not a url",
            "ftp://example.com",
            "file:///etc/hosts",
            "javascript:alert(1)",
            "http://",
            "a,b.com",
        ] {
            assert_eq!(complete(typed), None, "{typed}");
        }
    }

    #[test]
    fn international_hosts_are_shown_in_unicode() {
        assert_eq!(display_host(&complete("münchen.test:8443").unwrap()), "münchen.test:8443");
    }
}
