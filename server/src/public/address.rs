//! Public addresses: the page, named by a path under `/p` or by a host of its own, and the view of it.

use jiff::civil::Date;

use super::statuspage::Resource;
use crate::{prelude::*, subscribers::SubscriberKind, text};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Address {
    pub place: Place,
    pub view: View,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Place {
    /// Without a page, it is the default one.
    Path {
        organization: String,
        page: Option<String>,
    },
    Host(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum View {
    Overview,
    Incident(IncidentId),
    Maintenance(MaintenanceId),
    /// The first day of a month, or none for this month.
    History(Option<Date>),
    Atom,
    Rss,
    Calendar,
    Badge,
    SlaBadge,
    Embed,
    EmbedScript,
    EmbedData,
    Logo,
    Favicon,
    Api(Resource),
    Subscribe(SubscriberKind),
    Unlock,
}

impl Address {
    /// `host` is given when it is a page's own.
    pub fn parse(host: Option<&str>, path: &str) -> Result<Self> {
        let path = path.to_ascii_lowercase();
        let segments: Vec<_> = path.trim_end_matches('/').split('/').collect();
        let address = match (host, &segments[..]) {
            (Some(host), ["", rest @ ..]) => {
                View::parse(rest).map(|view| Self { place: Place::Host(host.into()), view })
            }
            (None, ["", "p", organization, rest @ ..]) => Self::under(organization, rest),
            _ => None,
        };
        address.ok_or_else(|| Error::not_found("page"))
    }

    fn under(organization: &str, rest: &[&str]) -> Option<Self> {
        let (page, view) = match View::parse(rest) {
            Some(view) => (None, view),
            None => (Some(*rest.first()?), View::parse(&rest[1..])?),
        };
        let place = Place::Path { organization: organization.into(), page: page.map(Into::into) };
        page.into_iter().chain([organization]).all(text::is_slug).then_some(Self { place, view })
    }
}

impl Place {
    pub fn host(&self) -> Option<&str> {
        if let Self::Host(host) = self { Some(host) } else { None }
    }
}

impl View {
    fn parse(segments: &[&str]) -> Option<Self> {
        Some(match segments {
            [] => Self::Overview,
            // The plural is Statuspage's, and clients of its API make such links.
            ["incident" | "incidents", id] => Self::Incident(IncidentId(id.parse().ok()?)),
            ["maintenance", id] => Self::Maintenance(MaintenanceId(id.parse().ok()?)),
            ["history"] => Self::History(None),
            ["history", month] => Self::History(Some(
                format!("{month}-01").parse().ok().filter(|day: &Date| (1970..3000).contains(&day.year()))?,
            )),
            ["history.atom"] => Self::Atom,
            ["history.rss"] => Self::Rss,
            ["maintenance.ics"] => Self::Calendar,
            ["badge.svg"] => Self::Badge,
            ["sla.svg"] => Self::SlaBadge,
            ["embed"] => Self::Embed,
            ["embed.js"] => Self::EmbedScript,
            ["embed.json"] => Self::EmbedData,
            ["assets", "logo"] => Self::Logo,
            ["assets", "favicon"] => Self::Favicon,
            ["api", "v2", rest @ ..] => Self::Api(Resource::parse(rest)?),
            ["subscribe"] => Self::Subscribe(SubscriberKind::Email),
            ["subscribe", "webhook"] => Self::Subscribe(SubscriberKind::Webhook),
            ["subscribe", "slack"] => Self::Subscribe(SubscriberKind::Slack),
            ["unlock"] => Self::Unlock,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_name_an_organization_a_page_and_a_view() {
        let at = |organization: &str, page: Option<&str>, view| {
            Some(Address {
                place: Place::Path { organization: organization.into(), page: page.map(Into::into) },
                view,
            })
        };
        let parts = |path| Address::parse(None, path).ok();
        assert_eq!(parts("/p/Acme/"), at("acme", None, View::Overview));
        assert_eq!(parts("/p/acme/eu/history"), at("acme", Some("eu"), View::History(None)));
        assert_eq!(parts("/p/subscribe"), at("subscribe", None, View::Overview));
        assert_eq!(parts("/p/incident/eu"), at("incident", Some("eu"), View::Overview));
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

    #[test]
    fn a_pages_own_host_has_its_views_and_no_other_path() {
        let view = |path| Address::parse(Some("status.example.com"), path).ok().map(|address| address.view);
        assert_eq!((view("/"), view("/badge.svg")), (Some(View::Overview), Some(View::Badge)));
        for path in ["/p/acme", "/app", "/api/v1/server", "//history", "history"] {
            assert_eq!(view(path), None, "{path}");
        }
    }

    #[test]
    fn fuzz_paths() {
        let examples = [
            "/p/acme/eu/history/2026-03",
            "/p/acme/api/v2/incidents/0195a0c0-0000-7000-8000-000000000000.json",
        ];
        crate::fuzz::text(&examples, |path| {
            drop((Address::parse(None, path), Address::parse(Some("a.test"), path)))
        });
    }
}
