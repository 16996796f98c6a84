//! Statuspage: any replies of its public API, taken together.

use std::collections::{HashMap, HashSet};

use axum::http::StatusCode;
use serde_json::{Value, json};
use url::Url;

use super::{Conversion, is_set};
use crate::{
    manifest::{Kind, items, words},
    prelude::*,
    services::ServiceStatus,
    text, yaml,
};

/// The most incidents, or maintenances, that the API gives.
const API_LIMIT: usize = 50;

/// What to fetch for the page at `url`.
pub fn addresses(url: &Url) -> Vec<Url> {
    let root = crate::checks::statuspage_root(url);
    ["components", "incidents", "scheduled-maintenances"]
        .iter()
        .filter_map(|name| url.join(&format!("{root}/api/v2/{name}.json")).ok())
        .collect()
}

pub fn no_api(status: StatusCode) -> String {
    format!("It answers {status}. Is this a public Statuspage page? For a private one, save its JSON")
}

fn time(value: &Value) -> Option<Time> {
    Time::deserialize(value).ok()
}

fn shown_at(update: &Value) -> Option<Time> {
    time(&update["display_at"]).or(time(&update["created_at"]))
}

/// All that the replies have under one of `keys`, each once.
fn gather<'a>(replies: &'a [Value], keys: [&str; 2]) -> Vec<&'a Value> {
    let mut seen = HashSet::new();
    let all = replies.iter().flat_map(|reply| items(&reply[keys[0]]).iter().chain(reply.get(keys[1])));
    all.filter(|each| seen.insert(words(&each["id"]))).collect()
}

pub fn convert(replies: &[Value], conversion: &mut Conversion) -> Result {
    let page = replies.iter().map(|reply| &reply["page"]).find(|page| page["name"].is_string());
    let page = page.ok_or_else(|| {
        yaml::at_line(
            None,
            "This is no reply of Statuspage's API: it has no page. Save /api/v2/summary.json.",
        )
    })?;
    let title = conversion.name(words(&page["name"]));
    let slug = text::slugs_for(&title, "imported").next().unwrap_or_default();
    let zone = text::time_zone("", words(&page["time_zone"])).ok();
    if zone.is_none() && is_set(&page["time_zone"]) {
        conversion.changed(&title, "Its time zone is not known, so it has the organization's.");
    }
    conversion.add(Kind::Page, json!({ "slug": slug, "title": title, "time_zone": zone }));
    conversion.left_out(
        "Subscribers and branding",
        "The public API has neither. Import the subscribers from Statuspage's CSV.",
    );

    let mut events = gather(replies, ["incidents", "incident"]);
    let incident_count = events.len();
    events.extend(gather(replies, ["scheduled_maintenances", "scheduled_maintenance"]));
    if incident_count == API_LIMIT || events.len() - incident_count == API_LIMIT {
        conversion.left_out(
            "Older history",
            "The public API gives only the newest 50 incidents and 50 maintenances.",
        );
    }
    events.sort_by_key(|event| {
        time(&event["scheduled_for"]).or(time(&event["started_at"])).or(time(&event["created_at"]))
    });
    let slugs = add_services(replies, &events, (&slug, time(&page["updated_at"])), conversion);
    for event in events {
        let name = conversion.name(words(&event["name"]));
        let changed = items(&event["incident_updates"])
            .iter()
            .flat_map(|update| items(&update["affected_components"]))
            .map(|each| &each["code"]);
        let ids = items(&event["components"]).iter().map(|each| &each["id"]).chain(changed);
        let services = std::collections::BTreeSet::from_iter(ids.filter_map(|id| slugs.get(words(id))));
        let mut updates = Vec::from_iter(
            items(&event["incident_updates"]).iter().rev().filter(|update| is_set(&update["body"])),
        );
        updates.sort_by_key(|update| shown_at(update));
        let (kind, mut object) = match time(&event["scheduled_for"]) {
            Some(start) => (Kind::Maintenance, maintenance(&name, event, start, &updates, conversion)),
            None if updates.iter().any(|update| shown_at(update).is_some()) => {
                (Kind::Incident, incident(event, &updates))
            }
            None => {
                conversion.left_out(&name, "The incident has no update with a text and a time.");
                continue;
            }
        };
        if updates.iter().any(|update| words(&update["body"]).contains("</")) {
            conversion.changed(&name, "Its text has HTML, which Belfry shows as it is written.");
        }
        (object["title"], object["page"], object["services"]) =
            (name.into(), slug.as_str().into(), json!(services));
        conversion.add(kind, object);
    }
    Ok(())
}

/// Returns each component's slug by its id. `page` is the page's slug and when it was last changed.
fn add_services(
    replies: &[Value],
    events: &[&Value],
    page: (&str, Option<Time>),
    conversion: &mut Conversion,
) -> HashMap<String, String> {
    let mut seen = HashSet::new();
    let listed = replies.iter().chain(events.iter().copied()).flat_map(|owner| items(&owner["components"]));
    let mut components = Vec::from_iter(listed.filter(|each| seen.insert(words(&each["id"]))));
    let groups: HashMap<_, _> = components
        .iter()
        .filter(|each| each["group"] == true)
        .map(|group| (words(&group["id"]), *group))
        .collect();
    let group_of = |component: &Value| groups.get(words(&component["group_id"])).copied();
    components
        .sort_by_key(|each| (group_of(each).unwrap_or(each)["position"].as_i64(), each["position"].as_i64()));
    let mut changes = HashMap::<&str, Vec<(Time, &str)>>::new();
    for update in events
        .iter()
        .filter(|event| event["scheduled_for"].is_null())
        .flat_map(|event| items(&event["incident_updates"]))
    {
        for change in items(&update["affected_components"])
            .iter()
            .filter(|change| ServiceStatus::deserialize(&change["new_status"]).is_ok())
        {
            changes
                .entry(words(&change["code"]))
                .or_default()
                .extend(shown_at(update).map(|at| (at, words(&change["new_status"]))));
        }
    }
    // Between the first incident that is known and the page's last change, no incident means no trouble.
    let known_from = changes.values().flatten().map(|(at, _)| *at).min();
    let known_until = changes.values().flatten().map(|(at, _)| *at).chain(page.1).max();
    let mut slugs = HashMap::new();
    for component in components {
        let (id, name) = (words(&component["id"]), conversion.name(words(&component["name"])));
        if component["group"] == true {
            if is_set(&component["description"]) || !is_set(&component["components"]) {
                conversion.changed(&name, "A group is only a name on its services, without a description.");
            }
            continue;
        }
        if component["only_show_if_degraded"] == true {
            conversion.changed(&name, "It is always shown, not only when it is degraded.");
        }
        let is_explained = |event: &&Value| {
            event["resolved_at"].is_null() && items(&event["components"]).iter().any(|each| each["id"] == id)
        };
        if !["operational", ""].contains(&words(&component["status"])) && !events.iter().any(is_explained) {
            conversion.changed(
                &name,
                format!(
                    "It was set to {} without an incident, and is operational here.",
                    words(&component["status"])
                ),
            );
        }
        let start = known_from.map(|from| from.max(time(&component["created_at"]).unwrap_or(from)));
        let mut points = Vec::from_iter(start.map(|start| (start, "operational")));
        points.extend(changes.remove(id).into_iter().flatten().rev());
        points.extend(known_until.filter(|end| Some(*end) >= start).map(|end| (end, "no_data")));
        points.sort_by_key(|(at, _)| *at);
        points.dedup_by_key(|(_, status)| *status);
        let slug = conversion.slug(&name);
        let service = json!({
            "slug": slug, "name": name, "page": page.0,
            "description": text::excerpt(words(&component["description"]), 1000),
            "group_name": group_of(component).map(|group| conversion.name(words(&group["name"]))),
            "history": Vec::from_iter(points.iter().filter(|_| known_until >= start).map(|(from, status)| json!({ "from": from, "status": status }))),
        });
        conversion.add(Kind::Service, service);
        slugs.insert(id.to_owned(), slug);
    }
    slugs
}

fn incident(event: &Value, updates: &[&Value]) -> Value {
    let (postmortems, ordinary): (Vec<&Value>, Vec<&Value>) =
        updates.iter().partition(|update| update["status"] == "postmortem");
    let converted = ordinary.iter().filter_map(|update| {
        let status = Some(words(&update["status"])).filter(|status| ["identified", "monitoring", "resolved"].contains(status));
        Some(json!({ "at": shown_at(update)?, "status": status.unwrap_or("investigating"), "body": update["body"] }))
    });
    let mut converted = Vec::from_iter(converted);
    let end = time(&event["resolved_at"]);
    if let Some(end) = end.filter(|_| converted.last().is_none_or(|last| last["status"] != "resolved")) {
        let at = ordinary.iter().filter_map(|update| shown_at(update)).fold(end, Time::max);
        converted.push(json!({ "at": at, "status": "resolved", "body": "Resolved." }));
    }
    // The services' histories have what is over.
    let statuses = items(&event["components"])
        .iter()
        .filter_map(|each| ServiceStatus::deserialize(&each["status"]).ok());
    let service_status = statuses.max().filter(|worst| end.is_none() && *worst >= ServiceStatus::Degraded);
    let severity = Some(words(&event["impact"])).filter(|impact| ["major", "critical"].contains(impact));
    json!({ "severity": severity.unwrap_or("minor"), "started_at": time(&event["started_at"]), "service_status": service_status,
        "updates": converted, "postmortem": postmortems.last().map(|update| &update["body"]) })
}

fn maintenance(
    name: &str,
    event: &Value,
    start: Time,
    updates: &[&Value],
    conversion: &mut Conversion,
) -> Value {
    let end = time(&event["resolved_at"]).filter(|end| *end > start).or(time(&event["scheduled_until"]));
    if event["status"] != "completed" {
        conversion
            .changed(name, "Subscribers will not be told of this maintenance unless you switch that on.");
    }
    let body = Vec::from_iter(updates.iter().map(|update| words(&update["body"]))).join("\n\n");
    json!({ "starts_at": start, "ends_at": end.unwrap_or(start), "body": body, "notify": false })
}
