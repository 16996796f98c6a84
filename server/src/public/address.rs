//! The paths under `/p`.

use jiff::civil::Date;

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
    /// The first day of a month, or none for this month.
    History(Option<Date>),
    Atom,
    Rss,
    Badge,
    Subscribe,
    /// Takes a POST only.
    Unlock,
}

impl Address {
    pub fn parse(path: &str) -> Result<Self> {
        let missing = || Error::not_found("page");
        let path = path.to_ascii_lowercase();
        let segments: Vec<_> = path.trim_end_matches('/').split('/').skip(2).collect();
        let (organization, rest) = segments.split_first().ok_or_else(missing)?;
        let (page, view) = match (View::parse(rest), rest) {
            (Some(view), _) => (None, view),
            (None, [page, rest @ ..]) => (Some(*page), View::parse(rest).ok_or_else(missing)?),
            (None, []) => return Err(missing()),
        };
        if !page.into_iter().chain([*organization]).all(text::is_slug) {
            return Err(missing());
        }
        Ok(Self { organization: (*organization).into(), page: page.map(Into::into), view })
    }
}

impl View {
    fn parse(segments: &[&str]) -> Option<Self> {
        Some(match segments {
            [] => Self::Overview,
            ["incident", id] => Self::Incident(IncidentId(id.parse().ok()?)),
            ["history"] => Self::History(None),
            ["history", month] => Self::History(Some(
                format!("{month}-01").parse().ok().filter(|day: &Date| (1970..3000).contains(&day.year()))?,
            )),
            ["history.atom"] => Self::Atom,
            ["history.rss"] => Self::Rss,
            ["badge.svg"] => Self::Badge,
            ["subscribe"] => Self::Subscribe,
            ["unlock"] => Self::Unlock,
            _ => return None,
        })
    }

    pub fn content_type(self) -> &'static str {
        match self {
            Self::Atom => "application/atom+xml; charset=utf-8",
            Self::Rss => "application/rss+xml; charset=utf-8",
            Self::Badge => "image/svg+xml",
            _ => "text/html; charset=utf-8",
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
        for path in [
            "/p/",
            "/p/a/b/c",
            "/p/a/incident/7",
            "/p/a%00",
            "/p//a",
            "/p/a/history/2026-13",
            "/p/a/history/9999-12",
        ] {
            assert_eq!(parts(path), None, "{path}");
        }
    }
}
