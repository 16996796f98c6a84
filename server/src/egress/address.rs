//! Addresses as people type them and read them.

use std::net::IpAddr;

use url::{Host, Url};

use super::policy::{Policy, Refusal};
use crate::{prelude::*, text};

impl Policy {
    /// Reads a URL, and refuses at once an address that could never be reached.
    pub fn parse_url(&self, field: &str, typed: &str) -> Result<Url> {
        text::at_most(field, typed, 2000)?;
        let url = complete(typed.trim()).ok_or_else(|| {
            Error::invalid(field, "Enter an http or https address, such as https://example.com/health.")
        })?;
        self.vet_host(field, &bare_host(&url)).map(|()| url)
    }

    /// As `split_host`, for a host that will be connected to.
    pub fn parse_host(&self, field: &str, typed: &str) -> Result<(String, Option<u16>)> {
        let (host, port) = split_host(field, typed)?;
        self.vet_host(field, &host).map(|()| (host, port))
    }

    fn vet_host(&self, field: &str, host: &str) -> Result {
        self.admit_literal(host).map_err(|refusal| Error::invalid(field, format!("{refusal}.")))
    }

    /// A host that is an address never reaches the resolver.
    pub(super) fn admit_literal(&self, host: &str) -> Result<(), Refusal> {
        host.parse().map_or(Ok(()), |address| self.admit(address))
    }
}

/// The name in ASCII or the address, and the port if there is one, from `host`, `host:port` or a pasted URL.
pub fn split_host(field: &str, typed: &str) -> Result<(String, Option<u16>)> {
    let split = || {
        let rest = typed.trim().split_once("://").map_or(typed.trim(), |(_, rest)| rest);
        let authority = rest.split(['/', '?']).next()?;
        if let Ok(address) = authority.parse::<IpAddr>() {
            return Some((address.to_string(), None));
        }
        let (host, port) = match authority.rsplit_once(':').filter(|_| !authority.ends_with(']')) {
            Some((host, port)) => (host, Some(port.parse().ok().filter(|port| *port > 0)?)),
            None => (authority, None),
        };
        match Host::parse(host).ok()? {
            Host::Domain(name) => is_sound(&name).then_some((name, port)),
            Host::Ipv4(address) => Some((address.to_string(), port)),
            Host::Ipv6(address) => Some((address.to_string(), port)),
        }
    };
    split().ok_or_else(|| Error::invalid(field, "Enter a name or an IP address, such as example.com."))
}

fn is_sound(name: &str) -> bool {
    name.len() <= 254 && name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-._".contains(&b))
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
    (matches!(url.scheme(), "http" | "https") && url.domain().is_none_or(is_sound)).then_some(url)
}

/// A URL's host, without the brackets of an IPv6 address.
pub fn bare_host(url: &Url) -> String {
    url.host_str().unwrap_or_default().trim_matches(['[', ']']).into()
}

/// A host and port as people write them, with an international name in Unicode.
pub fn display_name(host: &str, port: Option<u16>) -> String {
    match (port, host.contains(':')) {
        (None, true) => host.into(),
        (Some(port), true) => format!("[{host}]:{port}"),
        (None, false) => idna::domain_to_unicode(host).0,
        (Some(port), false) => format!("{}:{port}", idna::domain_to_unicode(host).0),
    }
}

pub fn display_host(url: &Url) -> String {
    display_name(&bare_host(url), url.port())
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

    #[test]
    fn hosts_are_read_with_or_without_a_port() {
        for (typed, host, port) in [
            (" DB.Example.com:5432 ", "db.example.com", Some(5432)),
            ("https://münchen.test/a?b", "xn--mnchen-3ya.test", None),
            ("_dmarc.example.com", "_dmarc.example.com", None),
            ("::1", "::1", None),
            ("[::1]", "::1", None),
            ("[::1]:80", "::1", Some(80)),
            ("0x7f.1:80", "127.0.0.1", Some(80)),
        ] {
            assert_eq!(split_host("host", typed).unwrap(), (host.into(), port));
        }
        for typed in ["", "a b", "a:0", "a:65536", "a:b", "user@host", "a\0"] {
            assert!(split_host("host", typed).is_err(), "{typed}");
        }
    }
}
