//! A page's banner on other sites: as a frame that is always there, or by a script that speaks up in trouble.

use askama::Template;
use serde_json::{Value, json};

use super::{badge, banner::Banner, site::Site, visit::Present};
use crate::{maintenance::MaintenanceStatus, services::ServiceStatus};

pub const SCRIPT: &str = include_str!("../../templates/scripts/embed.js");

#[derive(Template)]
#[template(path = "pages/embed.html")]
pub struct Frame {
    pub site: Site,
    pub banner: Banner,
}

/// What the script shows. Its `notice` is null while all is well.
pub fn data(site: &Site, present: &Present) -> Value {
    let incident =
        present.open.first().map(|view| (&view.incident.title, format!("/incident/{}", view.incident.id)));
    let maintenance = present.maintenances.iter().find(|each| each.status == MaintenanceStatus::InProgress);
    let cause = incident.or(maintenance.map(|each| (&each.title, format!("/maintenance/{}", each.id))));
    let notice = (present.banner.tone > ServiceStatus::Operational).then(|| {
        let (text, link) = cause.map_or((present.banner.text, String::new()), |(title, link)| (title, link));
        json!({ "text": text, "url": format!("{}{link}", site.url), "color": badge::ink(present.banner.tone) })
    });
    json!({ "notice": notice, "language": site.language, "details": site.words.details.as_str(), "dismiss": site.words.dismiss.as_str() })
}
