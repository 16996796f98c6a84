//! The paths under `/p`.

use crate::{prelude::*, text};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub organization: String,
    /// None for the default page.
    pub page: Option<String>,
    pub view: View,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View {
    Overview,
    Incident(IncidentId),
    Subscribe,
    /// Takes a POST only.
    Unlock,
}

impl Address {
    pub fn parse(path: &str) -> Result<Self> {
        let missing = || Error::not_found("page");
        let path = path.to_ascii_lowercase();
        let segments: Vec<_> = path.trim_end_matches('/').split('/').skip(2).collect();
        let (site, view) = match segments.as_slice() {
            [site @ .., "subscribe"] if !site.is_empty() => (site, View::Subscribe),
            [site @ .., "unlock"] if !site.is_empty() => (site, View::Unlock),
            [site @ .., "incident", id] if !site.is_empty() => {
                (site, View::Incident(IncidentId(id.parse().map_err(|_| missing())?)))
            }
            site => (site, View::Overview),
        };
        match site {
            [organization, page @ ..] if page.len() <= 1 && site.iter().all(|slug| text::is_slug(slug)) => {
                Ok(Self {
                    organization: (*organization).into(),
                    page: page.first().map(|slug| (*slug).into()),
                    view,
                })
            }
            _ => Err(missing()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_name_an_organization_a_page_and_a_view() {
        let parts = |path| {
            Address::parse(path).ok().map(|address| (address.organization, address.page, address.view))
        };
        assert_eq!(parts("/p/Acme/"), Some(("acme".into(), None, View::Overview)));
        assert_eq!(parts("/p/acme/eu/subscribe"), Some(("acme".into(), Some("eu".into()), View::Subscribe)));
        assert_eq!(parts("/p/subscribe"), Some(("subscribe".into(), None, View::Overview)));
        assert_eq!(parts("/p/incident/eu"), Some(("incident".into(), Some("eu".into()), View::Overview)));
        for path in ["/p/", "/p/a/b/c", "/p/a/incident/7", "/p/a%00", "/p//a"] {
            assert_eq!(parts(path), None, "{path}");
        }
    }
}
