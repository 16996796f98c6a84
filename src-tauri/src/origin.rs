//! A server's origin, and the only URLs on it that the app may call.

use std::fmt;
use std::str::FromStr;

use url::{Host, Url};

use crate::error::{Error, Result};

pub const API_ROOT: &str = "/api/v1";

/// Scheme, host and port. Tokens are kept per origin and sent nowhere else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin(Url);

impl Origin {
    pub fn is_loopback(&self) -> bool {
        match self.0.host() {
            Some(Host::Domain(name)) => name == "localhost",
            Some(Host::Ipv4(ip)) => ip.is_loopback(),
            Some(Host::Ipv6(ip)) => ip.is_loopback(),
            None => false,
        }
    }

    /// As people know the server.
    pub fn host(&self) -> String {
        self.0.authority().to_owned()
    }

    /// The URL of a route that the app itself names, such as `/auth/refresh`.
    pub fn api(&self, route: &str) -> Url {
        let mut url = self.0.clone();
        url.set_path(&format!("{API_ROOT}{route}"));
        url
    }

    /// The URL for a path and query from the web view, which must lie under the API's root.
    ///
    /// Only plain segments pass: a proxy may decode or merge others into a route other than the one
    /// that the caller's rules were applied to.
    pub fn confine(&self, path_and_query: &str) -> Result<Url> {
        let (path, query) = match path_and_query.split_once('?') {
            Some((path, query)) => (path, Some(query)),
            None => (path_and_query, None),
        };
        let route = path.strip_prefix(API_ROOT).ok_or(Error::ForbiddenRequest)?;
        if !route.strip_prefix('/').is_some_and(|segments| segments.split('/').all(is_plain_segment)) {
            return Err(Error::ForbiddenRequest);
        }
        let mut url = self.api(route);
        url.set_query(query);
        Ok(url)
    }
}

fn is_plain_segment(segment: &str) -> bool {
    segment.starts_with(|first: char| first != '.')
        && segment.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

impl FromStr for Origin {
    type Err = Error;

    /// Accepts a bare host or any pasted link to the server. A bare host means HTTPS, except on loopback.
    fn from_str(typed: &str) -> Result<Self> {
        let typed = typed.trim();
        if typed.contains("://") {
            return origin_of(typed);
        }
        let plain = origin_of(&format!("http://{typed}"))?;
        if plain.is_loopback() { Ok(plain) } else { origin_of(&format!("https://{typed}")) }
    }
}

fn origin_of(link: &str) -> Result<Origin> {
    let url = web_link(link).ok_or(Error::InvalidAddress)?;
    // Most likely an email address in the wrong field.
    if !url.username().is_empty() || url.password().is_some() {
        return Err(Error::InvalidAddress);
    }
    Url::parse(&url.origin().ascii_serialization()).map(Origin).map_err(|_| Error::InvalidAddress)
}

/// The link as a URL, if it is http or https.
pub fn web_link(link: &str) -> Option<Url> {
    Url::parse(link).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.as_str().trim_end_matches('/'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_addresses_become_origins() {
        for (typed, origin) in [
            (" Status.Example.COM ", "https://status.example.com"),
            ("status.example.com:80", "https://status.example.com:80"),
            ("https://status.example.com:443/app/#/incidents", "https://status.example.com"),
            ("http://status.example.com:8765/", "http://status.example.com:8765"),
            ("localhost:8765", "http://localhost:8765"),
            ("127.0.0.1:8765/app", "http://127.0.0.1:8765"),
            ("[::1]:8765", "http://[::1]:8765"),
        ] {
            assert_eq!(typed.parse::<Origin>().unwrap().to_string(), origin);
        }
    }

    #[test]
    fn what_is_not_a_web_address_is_refused() {
        for typed in ["", "two words", "ftp://example.com", "ana@example.com", "example.com:port"] {
            assert!(matches!(typed.parse::<Origin>(), Err(Error::InvalidAddress)), "{typed}");
        }
    }

    #[test]
    fn an_api_path_keeps_its_query() {
        let origin: Origin = "example.com".parse().unwrap();
        let url = origin.confine("/api/v1/incidents?state=open&cursor=a%2Fb").unwrap();
        assert_eq!(url.as_str(), "https://example.com/api/v1/incidents?state=open&cursor=a%2Fb");
    }

    #[test]
    fn paths_cannot_leave_the_api_or_disguise_their_route() {
        let origin: Origin = "example.com".parse().unwrap();
        for path in [
            "/metrics",
            "/api/v1",
            "/api/v10/pages",
            "/api/v1/../../metrics",
            "/api/v1/%2e%2e/openapi.json",
            "/api/v1/..\\openapi.json",
            "/api/v1//auth/refresh",
            "/api/v1/auth/refresh/",
            "/api/v1/auth/%72efresh",
            "//example.org/api/v1/pages",
            "https://example.org/api/v1/pages",
        ] {
            assert!(matches!(origin.confine(path), Err(Error::ForbiddenRequest)), "{path}");
        }
    }

    #[test]
    fn only_http_and_https_links_are_web_links() {
        assert!(web_link("https://example.com/p/acme").is_some());
        for link in ["file:///notes.txt", "javascript:void(0)", "mailto:ana@example.com", "example.com"] {
            assert_eq!(web_link(link), None, "{link}");
        }
    }
}
