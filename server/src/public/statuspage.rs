//! Statuspage's public API, version 2, so that tools written for it work against a page.

use serde_json::{Value, json};

use super::{
    banner,
    site::Site,
    visit::{EVER, Visit},
};
use crate::{
    incidents::{IncidentStatus, IncidentView},
    maintenance::{Maintenance, MaintenanceStatus},
    prelude::*,
    secrets,
    services::{Service, ServiceStatus},
    words::Language,
};

const LIMIT: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Resource {
    Summary,
    Status,
    Components,
    Incidents,
    Unresolved,
    Incident(IncidentId),
    Maintenances(Option<MaintenanceStatus>),
}

impl Resource {
    pub fn parse(segments: &[&str]) -> Option<Self> {
        Some(match segments {
            ["summary.json"] => Self::Summary,
            ["status.json"] => Self::Status,
            ["components.json"] => Self::Components,
            ["incidents.json"] => Self::Incidents,
            ["incidents", "unresolved.json"] => Self::Unresolved,
            ["incidents", file] => Self::Incident(IncidentId(file.strip_suffix(".json")?.parse().ok()?)),
            ["scheduled-maintenances.json"] => Self::Maintenances(None),
            ["scheduled-maintenances", "upcoming.json"] => {
                Self::Maintenances(Some(MaintenanceStatus::Scheduled))
            }
            ["scheduled-maintenances", "active.json"] => {
                Self::Maintenances(Some(MaintenanceStatus::InProgress))
            }
            _ => return None,
        })
    }
}

/// Always with milliseconds, which some clients' parsers insist on.
fn stamp(time: Time) -> String {
    format!("{:.3}", time.timestamp())
}

/// Statuspage has no word for a service without data.
fn status_name(status: ServiceStatus) -> &'static str {
    status.max(ServiceStatus::Operational).as_str()
}

pub async fn answer(visit: &mut Visit, site: &Site, resource: Resource) -> Result<Value> {
    let (present, page) = (visit.present().await?, visit.page.id);
    let shown = Shown { page, site, services: &present.services };
    let changes = present.services.iter().map(|service| service.updated_at);
    let changes = changes.chain(present.open.iter().map(IncidentView::publicly_updated_at));
    let updated_at = changes
        .chain(present.maintenances.iter().map(|each| each.updated_at))
        .fold(visit.page.created_at, Time::max);
    let time_zone = if visit.page.time_zone == "UTC" { "Etc/UTC" } else { &visit.page.time_zone };
    let mut reply = json!({ "page": { "id": page, "name": site.title, "url": site.url, "time_zone": time_zone, "updated_at": stamp(updated_at) } });
    let incidents = |views: &[IncidentView]| views.iter().map(|view| shown.incident(view)).collect::<Value>();
    match resource {
        Resource::Summary => {
            (reply["status"], reply["components"], reply["incidents"]) =
                (shown.status(), shown.components(), incidents(&present.open));
            reply["scheduled_maintenances"] =
                present.maintenances.iter().map(|each| shown.maintenance(each)).collect();
        }
        Resource::Status => reply["status"] = shown.status(),
        Resource::Components => reply["components"] = shown.components(),
        Resource::Incidents => reply["incidents"] = incidents(&visit.newest(LIMIT as u64).await?),
        Resource::Unresolved => reply["incidents"] = incidents(&present.open),
        Resource::Incident(id) => {
            reply["incident"] = shown.incident(&visit.incident(id).await?);
            if visit.page.id != page {
                return Err(Error::not_found("incident"));
            }
        }
        Resource::Maintenances(status) => {
            let all = visit.maintenances(&present.services, EVER).await?;
            let wanted = all.iter().rev().filter(|each| status.is_none_or(|status| each.status == status));
            reply["scheduled_maintenances"] =
                wanted.take(LIMIT).map(|each| shown.maintenance(each)).collect();
        }
    }
    Ok(reply)
}

struct Shown<'a> {
    page: PageId,
    site: &'a Site,
    services: &'a [Service],
}

/// One entry of `incident_updates`.
struct Update<'a> {
    id: String,
    status: &'a str,
    body: &'a str,
    at: Time,
    edited_at: Option<Time>,
    /// Each service with its status before and after.
    affected: Vec<(&'a Service, ServiceStatus, ServiceStatus)>,
}

impl Shown<'_> {
    /// By the components alone and in English, since clients match on it.
    fn status(&self) -> Value {
        let statuses = self
            .services
            .iter()
            .map(|service| service.status)
            .filter(|status| *status != ServiceStatus::NoData);
        let banner = banner::of(statuses, None, Language::English.words());
        let indicator = match banner.tone {
            ServiceStatus::NoData | ServiceStatus::Operational => "none",
            ServiceStatus::UnderMaintenance => "maintenance",
            ServiceStatus::Degraded => "minor",
            ServiceStatus::PartialOutage => "major",
            ServiceStatus::MajorOutage => "critical",
        };
        json!({ "indicator": indicator, "description": banner.text })
    }

    fn group_id(&self, name: &str) -> String {
        secrets::fingerprint(format!("{} {name}", self.page))
            .replace(['-', '_'], "")
            .to_lowercase()
            .chars()
            .take(12)
            .collect()
    }

    fn component(&self, service: &Service) -> Value {
        json!({
            "id": service.id,
            "name": service.name,
            "status": status_name(service.status),
            "created_at": stamp(service.created_at),
            "updated_at": stamp(service.updated_at),
            "position": self.services.iter().take_while(|other| other.id != service.id).count() + 1,
            "description": Some(&service.description).filter(|text| !text.is_empty()),
            "showcase": true,
            "start_date": service.created_at.zoned(&self.site.zone).date(),
            "group_id": service.group_name.as_deref().map(|name| self.group_id(name)),
            "page_id": self.page,
            "group": false,
            "only_show_if_degraded": false,
        })
    }

    fn components(&self) -> Value {
        let mut components = Vec::new();
        for service in self.services {
            let peers: Vec<_> = self
                .services
                .iter()
                .filter(|other| other.group_name.is_some() && other.group_name == service.group_name)
                .collect();
            if let Some(name) = service.group_name.as_deref().filter(|_| peers[0].id == service.id) {
                let mut group = self.component(service);
                (group["id"], group["name"], group["group"], group["showcase"]) =
                    (json!(self.group_id(name)), json!(name), json!(true), json!(false));
                (group["description"], group["start_date"], group["group_id"]) =
                    (Value::Null, Value::Null, Value::Null);
                group["status"] = json!(peers.iter().map(|peer| peer.status).max().map(status_name));
                group["components"] = peers.iter().map(|peer| json!(peer.id)).collect();
                components.push(group);
            }
            components.push(self.component(service));
        }
        components.into()
    }

    /// The fields that incidents and maintenance share. `updates` come oldest first.
    fn event(&self, id: &str, link: String, services: &[&Service], updates: Vec<Update>) -> Value {
        let update = |update: &Update| {
            let affected = update.affected.iter().map(|(service, old, new)| {
                json!({ "code": service.id, "name": service.name, "old_status": status_name(*old), "new_status": status_name(*new) })
            });
            json!({
                "id": update.id,
                "status": update.status,
                "body": update.body,
                "incident_id": id,
                "created_at": stamp(update.at),
                "updated_at": stamp(update.edited_at.unwrap_or(update.at)),
                "display_at": stamp(update.at),
                "affected_components": (!update.affected.is_empty()).then(|| affected.collect::<Value>()),
                "deliver_notifications": true,
                "custom_tweet": null,
                "tweet_id": null,
            })
        };
        json!({
            "id": id,
            "status": updates.last().map(|update| update.status),
            "monitoring_at": updates.iter().rfind(|update| update.status == IncidentStatus::Monitoring.as_str()).map(|update| stamp(update.at)),
            "shortlink": format!("{}/{link}", self.site.url),
            "page_id": self.page,
            "incident_updates": updates.iter().rev().map(update).collect::<Value>(),
            "components": services.iter().map(|service| self.component(service)).collect::<Value>(),
            "reminder_intervals": null,
        })
    }

    fn incident(&self, view: &IncidentView) -> Value {
        let incident = &view.incident;
        let services: Vec<_> =
            self.services.iter().filter(|service| view.service_ids.contains(&service.id)).collect();
        let mut updates: Vec<Update> = Vec::new();
        for update in view.updates.iter().rev() {
            let before = |id| {
                updates
                    .last()
                    .and_then(|last| last.affected.iter().find(|each| each.0.id == id))
                    .map_or(ServiceStatus::Operational, |each| each.2)
            };
            let affected = update.service_statuses.iter().filter_map(|(id, status)| {
                Some((*services.iter().find(|service| service.id == *id)?, before(*id), *status))
            });
            let affected = affected.collect();
            updates.push(Update {
                id: update.id.to_string(),
                status: update.status.as_str(),
                body: &update.body,
                at: update.created_at,
                edited_at: update.edited_at,
                affected,
            });
        }
        if let Some((at, body)) = incident
            .postmortem_published_at
            .zip(incident.postmortem.as_deref())
            .filter(|_| incident.resolved_at.is_some())
        {
            updates.push(Update {
                id: format!("{}-postmortem", incident.id),
                status: "postmortem",
                body,
                at,
                edited_at: None,
                affected: Vec::new(),
            });
        }
        let mut event =
            self.event(&incident.id.to_string(), format!("incident/{}", incident.id), &services, updates);
        (event["name"], event["impact"]) = (json!(incident.title), json!(incident.severity));
        (event["created_at"], event["started_at"]) =
            (json!(stamp(incident.started_at)), json!(stamp(incident.started_at)));
        (event["updated_at"], event["resolved_at"]) =
            (json!(stamp(view.publicly_updated_at())), json!(incident.resolved_at.map(stamp)));
        event
    }

    fn maintenance(&self, maintenance: &Maintenance) -> Value {
        use ServiceStatus::{Operational, UnderMaintenance};
        let (window, words) = (maintenance.window(), self.site.words);
        let (id, created_at) =
            (maintenance.window_id(window.start), maintenance.created_at.min(window.start));
        let services: Vec<_> = self.services.iter().filter(|service| maintenance.covers(service)).collect();
        let stages = [
            (MaintenanceStatus::Scheduled, maintenance.body.as_str(), created_at, Operational, Operational),
            (
                MaintenanceStatus::InProgress,
                words.maintenance_in_progress.as_str(),
                window.start,
                Operational,
                UnderMaintenance,
            ),
            (
                MaintenanceStatus::Completed,
                words.maintenance_completed.as_str(),
                window.end,
                UnderMaintenance,
                Operational,
            ),
        ];
        let updates = stages.into_iter().filter(|stage| stage.0 <= maintenance.status).map(
            |(stage, body, at, old, new)| Update {
                id: format!("{id}-{}", stage.as_str()),
                status: stage.as_str(),
                body,
                at,
                edited_at: None,
                affected: services.iter().map(|service| (*service, old, new)).collect(),
            },
        );
        let mut event =
            self.event(&id, format!("maintenance/{}", maintenance.id), &services, updates.collect());
        (event["name"], event["impact"]) = (json!(maintenance.title), json!("maintenance"));
        (event["created_at"], event["started_at"], event["updated_at"]) =
            (json!(stamp(created_at)), json!(stamp(created_at)), json!(stamp(maintenance.updated_at)));
        (event["scheduled_for"], event["scheduled_until"]) =
            (json!(stamp(window.start)), json!(stamp(window.end)));
        event["resolved_at"] =
            json!((maintenance.status == MaintenanceStatus::Completed).then(|| stamp(window.end)));
        event
    }
}
