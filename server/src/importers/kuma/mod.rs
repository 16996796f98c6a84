//! Uptime Kuma: a 1.x backup, or the rows of `kuma.db`.

mod channels;
mod monitor;
mod pages;

use std::collections::HashMap;

use serde_json::{Value, json};

use super::{Conversion, is_set, written};
use crate::{manifest::items, prelude::*, text, yaml};

/// What to read of `kuma.db`, by the name under which `convert` expects it. Changes of status are few, where
/// heartbeats are millions.
pub const QUERIES: [(&str, &str); 14] = [
    ("monitor", "SELECT * FROM monitor ORDER BY id"),
    ("notification", "SELECT * FROM notification ORDER BY id"),
    ("monitor_notification", "SELECT * FROM monitor_notification"),
    ("status_page", "SELECT * FROM status_page ORDER BY id"),
    ("status_page_cname", "SELECT * FROM status_page_cname"),
    ("group", "SELECT * FROM `group` ORDER BY weight, id"),
    ("monitor_group", "SELECT * FROM monitor_group ORDER BY weight, id"),
    ("monitor_tag", "SELECT monitor_id FROM monitor_tag LIMIT 1"),
    ("incident", "SELECT * FROM incident ORDER BY id"),
    ("maintenance", "SELECT * FROM maintenance ORDER BY id"),
    ("monitor_maintenance", "SELECT * FROM monitor_maintenance"),
    ("server_zone", "SELECT value FROM setting WHERE key = 'serverTimezone'"),
    ("change", "SELECT monitor_id, status, time FROM heartbeat WHERE important = 1 ORDER BY time"),
    (
        "last_beat",
        "SELECT id AS monitor_id, (SELECT max(time) FROM heartbeat WHERE monitor_id = monitor.id) AS time FROM monitor",
    ),
];

/// A backup's object or a table's row. `ignoreTls` and `ignore_tls` are both found as `ignoretls`.
struct Row(Value);

impl Row {
    fn all(list: &Value) -> Vec<Self> {
        let row = |object: &Value| {
            let fields = object.as_object().into_iter().flatten();
            Self(fields.map(|(key, value)| (key.replace('_', "").to_lowercase(), value.clone())).collect())
        };
        items(list).iter().map(row).collect()
    }

    fn text(&self, key: &str) -> String {
        written(&self.0[key])
    }

    fn has(&self, key: &str) -> bool {
        is_set(&self.0[key])
    }

    /// Absent is on.
    fn is_off(&self, key: &str) -> bool {
        self.0[key] == false || self.0[key] == 0
    }

    fn number(&self, key: &str) -> Option<i64> {
        self.text(key).trim().parse::<f64>().ok().map(|number| number.ceil() as i64)
    }

    /// JSON, whether or not it is inside a string.
    fn json(&self, key: &str) -> Value {
        self.0[key]
            .as_str()
            .map_or(self.0[key].clone(), |text| serde_json::from_str(text).unwrap_or_default())
    }

    fn time(&self, key: &str) -> Option<Time> {
        format!("{}Z", self.text(key)).parse::<jiff::Timestamp>().ok().map(Time::from)
    }
}

fn by(rows: Vec<Row>, key: &str) -> HashMap<String, Vec<Row>> {
    let mut grouped = HashMap::<_, Vec<_>>::new();
    rows.into_iter().for_each(|row| grouped.entry(row.text(key)).or_default().push(row));
    grouped
}

pub fn convert_backup(backup: &Value, conversion: &mut Conversion) -> Result {
    if !backup["monitorList"].is_array() {
        return Err(yaml::at_line(
            None,
            "This is no Uptime Kuma backup: it has no monitorList. For Kuma 2, import kuma.db.",
        ));
    }
    conversion.left_out(
        "Pages and history",
        "A backup has none, so the services are hidden. Import kuma.db to bring them.",
    );
    convert(
        &json!({ "monitor": backup["monitorList"], "notification": backup["notificationList"] }),
        conversion,
    );
    Ok(())
}

pub fn convert(tables: &Value, conversion: &mut Conversion) {
    let rows = |table: &str| Row::all(&tables[table]);
    let channels = channels::add(&rows("notification"), conversion);
    let (places, pages) = pages::add_pages(tables, conversion);
    let (links, changes, last_beats) = (
        by(rows("monitor_notification"), "monitorid"),
        by(rows("change"), "monitorid"),
        by(rows("last_beat"), "monitorid"),
    );
    let mut monitors = rows("monitor");
    let groups: HashMap<_, _> = monitors
        .iter()
        .filter(|row| row.text("type") == "group")
        .map(|row| (row.text("id"), row.text("name")))
        .collect();
    monitors.sort_by_key(|row| places.get(&row.text("id")).map_or(usize::MAX, |place| place.rank));
    let mut services = HashMap::new();
    for row in &monitors {
        let (id, name) = (row.text("id"), conversion.name(&row.text("name")));
        if name.is_empty() {
            conversion.left_out(&format!("Monitor {id}"), "It has no name.");
            continue;
        }
        let Some(monitor) = monitor::convert(&name, row, conversion) else { continue };
        let listed = row.0["notificationidlist"]
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(_, is_on)| is_set(is_on))
            .map(|(id, _)| id.clone());
        let told = listed.chain(links.get(&id).into_iter().flatten().map(|link| link.text("notificationid")));
        let (place, policy) =
            (places.get(&id), conversion.policy(told.filter_map(|id| channels.get(&id).cloned()).collect()));
        let group = place.map(|place| &place.group).or(groups.get(&row.text("parent")));
        let service = json!({
            "name": name,
            "page": place.map(|place| &place.page),
            "group_name": group.map(|group| conversion.name(group)),
            "is_visible": place.is_none().then_some(false),
            "escalation_policy": policy,
            // Kuma shows a description to staff only, and here customers would see it.
            "description": place.is_none().then(|| text::excerpt(&row.text("description"), 1000)),
            "history": history(changes.get(&id), last_beats.get(&id)),
        });
        if place.is_some() && row.has("description") {
            conversion.changed(&name, "Its description was left out, since customers would see it.");
        }
        if let Some(slug) = conversion.add_watched(service, vec![monitor]) {
            services.insert(id, (slug, row.text("parent")));
        }
    }
    if !rows("monitor_tag").is_empty() || monitors.iter().any(|row| row.has("tags")) {
        conversion.left_out("Tags", "Belfry has no tags.");
    }
    pages::add_incidents(&rows("incident"), &pages, conversion);
    pages::add_maintenances(tables, &services, conversion);
    conversion.note_alerting();
}

fn history(changes: Option<&Vec<Row>>, last_beat: Option<&Vec<Row>>) -> Vec<Value> {
    let point = |row: &Row| {
        // 2 is a failure that is being retried, which Kuma has not yet called an outage.
        let status = ["major_outage", "operational", "operational", "under_maintenance"]
            .get(usize::try_from(row.number("status")?).ok()?)?;
        Some(json!({ "from": row.time("time")?, "status": status }))
    };
    let mut points = Vec::from_iter(changes.into_iter().flatten().filter_map(point));
    let end = last_beat.and_then(|rows| rows.first()?.time("time")).filter(|_| !points.is_empty());
    points.extend(end.map(|end| json!({ "from": end, "status": "no_data" })));
    points
}
