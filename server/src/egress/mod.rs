//! The one way out to addresses that tenants choose.

mod address;
mod connect;
mod failure;
mod policy;
mod resolver;
mod tls;

use std::net::SocketAddr;

use reqwest::{Client, Request, RequestBuilder, Response, redirect};
use url::Url;

use self::resolver::Resolver;
pub use self::{
    address::{bare_host, display_host, display_name, split_host},
    connect::{IpVersion, Stream, connect},
    failure::Failure,
    policy::Policy,
    resolver::Addresses,
    tls::{Handshake, Trust},
};
use crate::prelude::*;

/// Some sites turn away clients that do not look and write like a browser.
pub const USER_AGENT: &str = concat!("Mozilla/5.0 (compatible; Belfry/", env!("CARGO_PKG_VERSION"), ")");

#[derive(Clone)]
pub struct Egress {
    client: Client,
    pub resolver: Resolver,
    pub policy: Policy,
}

impl Egress {
    pub fn new(policy: Policy, dns_servers: &[SocketAddr]) -> anyhow::Result<Self> {
        let resolver = Resolver::new(policy.clone(), dns_servers)?;
        let client = Client::builder()
            .dns_resolver(resolver.clone())
            // A proxy would resolve names itself, past the policy.
            .no_proxy()
            .redirect(redirect::Policy::none())
            .retry(reqwest::retry::never())
            // A kept connection may have died unnoticed, and would cost a page its first attempt.
            .pool_max_idle_per_host(0)
            .user_agent(USER_AGENT)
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

    /// Sends one request, and follows no redirect. The caller sets the deadline.
    pub async fn send(&self, request: Request) -> Result<Response, Failure> {
        self.policy.admit_literal(&bare_host(request.url())).map_err(Failure::Refused)?;
        Ok(self.client.execute(request).await?)
    }

    pub fn parse_url(&self, field: &str, typed: &str) -> Result<Url> {
        self.policy.parse_url(field, typed)
    }
}

/// Reads up to `limit` bytes of a body and leaves the rest.
pub async fn read_capped(mut response: Response, limit: usize) -> Result<Vec<u8>, Failure> {
    let mut body = Vec::new();
    while body.len() < limit
        && let Some(chunk) = response.chunk().await?
    {
        body.extend_from_slice(&chunk[..chunk.len().min(limit - body.len())]);
    }
    Ok(body)
}

/// Makes every library use the same cryptography. A second call changes nothing.
pub fn install_tls_provider() {
    let _ = rustls::crypto::aws_lc_rs::default_provider().install_default();
}
