//! Gatus's YAML: endpoints, external endpoints, alerting and maintenance.

mod conditions;
mod endpoint;

use jiff::civil::{Time as TimeOfDay, date};
use serde_json::{Value, json};

use super::{Conversion, is_set, written};
use crate::{
    clock,
    manifest::{
        Kind, items,
        variables::{self, Variables},
    },
    prelude::*,
    yaml,
};

/// They are about running Gatus itself.
const OWN_AFFAIRS: [&str; 7] = [
    "storage",
    "web",
    "metrics",
    "debug",
    "concurrency",
    "disable-monitoring-lock",
    "skip-invalid-config-update",
];
const READ: [&str; 5] = ["endpoints", "external-endpoints", "alerting", "maintenance", "security"];

/// As Gatus does, this fills variables in before it parses, and takes one that is not set as empty.
pub fn read(text: &str, given: &Variables, conversion: &mut Conversion) -> Result<Value> {
    let (mut filled, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('$') {
        filled.push_str(before);
        let inner = after.strip_prefix('{').unwrap_or(after);
        let name = inner.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default();
        let following = if after.starts_with('{') {
            inner[name.len()..].strip_prefix('}')
        } else {
            Some(&inner[name.len()..])
        };
        match following.filter(|_| variables::is_name(name)) {
            Some(following) => {
                let line =
                    filled.get(filled.len().saturating_sub(500)..).and_then(|end| end.rsplit('\n').next());
                if !given.contains_key(name) && !line.is_some_and(|line| line.trim_start().starts_with('#')) {
                    conversion.missing_variables.push(name.into());
                }
                filled.push_str(given.get(name).map_or("", String::as_str));
                rest = following;
            }
            None => {
                filled.push('$');
                rest = after.strip_prefix('$').unwrap_or(after);
            }
        }
        if filled.len() > variables::GROWTH_LIMIT {
            return Err(variables::too_large());
        }
    }
    yaml::read(&(filled + rest)).map(|(value, _)| value)
}

pub fn convert(config: &Value, conversion: &mut Conversion) -> Result {
    if items(&config["endpoints"]).is_empty() && items(&config["external-endpoints"]).is_empty() {
        return Err(yaml::at_line(None, "This is no Gatus configuration: it has no list of endpoints."));
    }
    conversion.missing_variables.sort();
    conversion.missing_variables.dedup();
    for name in conversion.missing_variables.clone() {
        conversion.changed(&format!("${name}"), "This variable is not set, so it was taken as empty.");
    }
    for key in config.as_object().into_iter().flatten().map(|(key, _)| key) {
        if OWN_AFFAIRS.contains(&key.as_str()) {
            conversion.left_out(key, "It is about running Gatus itself.");
        } else if !READ.contains(&key.as_str()) {
            conversion
                .left_out(key, "Belfry has no counterpart to this section. Anchors in it were followed.");
        }
    }
    let is_private = is_set(&config["security"]);
    if is_private {
        conversion
            .changed("security", "The dashboard was private, so the services are hidden from your page.");
    }
    let channels = Vec::from_iter(
        config["alerting"]
            .as_object()
            .into_iter()
            .flatten()
            .filter_map(|(kind, settings)| channel(kind, settings, conversion)),
    );
    let all = items(&config["endpoints"]).iter().map(|each| (each, false));
    let mut slugs = Vec::new();
    for (each, is_external) in all.chain(items(&config["external-endpoints"]).iter().map(|each| (each, true)))
    {
        let name = conversion.name(&written(&each["name"]));
        if name.is_empty() {
            conversion.left_out(&written(&each["url"]), "It has no name.");
            continue;
        }
        let (told, threshold) = alerts(each, &config["alerting"]);
        let mut monitors = endpoint::monitors(&name, each, is_external, conversion);
        for monitor in monitors.iter_mut().filter(|monitor| monitor["kind"] != "heartbeat") {
            monitor["failure_threshold"] =
                threshold.map(|count| conversion.within(&name, "failure threshold", count, 1..=10)).into();
        }
        let policy = conversion.policy(told.into_iter().filter(|kind| channels.contains(kind)).collect());
        let service = json!({ "name": name, "group_name": conversion.name(&written(&each["group"])), "escalation_policy": policy,
            "is_visible": is_private.then_some(false) });
        let Some(slug) = conversion.add_watched(service, monitors) else { continue };
        for (number, window) in (1..).zip(items(&each["maintenance-windows"])) {
            maintenance(
                &format!("Maintenance {number} of {slug}"),
                window,
                std::slice::from_ref(&slug),
                conversion,
            );
        }
        slugs.push(slug);
    }
    if is_set(&config["maintenance"]) && !slugs.is_empty() {
        maintenance("Regular maintenance", &config["maintenance"], &slugs, conversion);
    }
    conversion.note_alerting();
    Ok(())
}

/// The providers that an endpoint tells, and after how many failures the first of them.
fn alerts(endpoint: &Value, alerting: &Value) -> (Vec<String>, Option<i64>) {
    let setting = |alert: &Value, key| {
        Some(alert[key].clone())
            .filter(|own| !own.is_null())
            .unwrap_or(alerting[written(&alert["type"])]["default-alert"][key].clone())
    };
    let on =
        Vec::from_iter(items(&endpoint["alerts"]).iter().filter(|alert| setting(alert, "enabled") != false));
    let threshold = on.iter().map(|alert| setting(alert, "failure-threshold").as_i64().unwrap_or(3)).min();
    (on.iter().map(|alert| written(&alert["type"])).collect(), threshold)
}

fn channel(provider: &str, settings: &Value, conversion: &mut Conversion) -> Option<String> {
    let (item, of) = (format!("alerting.{provider}"), |key: &str| written(&settings[key]));
    let mut channel = match provider {
        "slack" | "discord" => json!({ "kind": provider, "url": of("webhook-url") }),
        "teams-workflows" => json!({ "kind": "teams", "url": of("webhook-url") }),
        "telegram" => {
            json!({ "kind": "telegram", "token": of("token"), "chat_id": of("id"), "url": of("api-url") })
        }
        "ntfy" => json!({ "kind": "ntfy", "topic": of("topic"), "token": of("token"), "url": of("url") }),
        "pagerduty" => json!({ "kind": "pagerduty", "routing_key": of("integration-key") }),
        "twilio" => json!({ "kind": "sms", "phone": of("to") }),
        "email" => json!({ "kind": "email", "email": of("to").split(',').next() }),
        _ => {
            conversion.left_out(&item, "Belfry has no such channel. A signed webhook may serve.");
            return None;
        }
    };
    if provider == "email" && of("to").contains(',') {
        conversion.changed(
            &item,
            "Only its first recipient was taken. Invite the others, or add a channel for each.",
        );
    }
    if is_set(&settings["overrides"]) {
        conversion
            .changed(&item, "Its overrides for groups were left out, so all groups go to the one place.");
    }
    channel["name"] = provider.into();
    conversion.add(Kind::Channel, channel);
    Some(provider.into())
}

fn maintenance(title: &str, window: &Value, services: &[String], conversion: &mut Conversion) {
    let times = || {
        let start =
            date(2024, 1, 1).to_datetime(TimeOfDay::strptime("%H:%M", written(&window["start"])).ok()?);
        Some((start, start.checked_add(clock::read_length(&written(&window["duration"]))?).ok()?))
    };
    let (start, end) = match times() {
        _ if window["enabled"] == false => return conversion.left_out(title, "It is switched off."),
        None => return conversion.left_out(title, "Its start or duration cannot be read."),
        Some(times) => times,
    };
    let weekdays = Vec::from_iter(
        items(&window["every"])
            .iter()
            .map(|day| written(day).to_lowercase().chars().take(3).collect::<String>()),
    );
    if weekdays.iter().any(|day| clock::Weekday::deserialize(json!(day)).is_err()) {
        return conversion.left_out(title, "Its weekdays cannot be read.");
    }
    let zone = window["timezone"].as_str().unwrap_or("UTC");
    let repeat = if weekdays.is_empty() { "daily" } else { "weekly" };
    conversion.add(
        Kind::Maintenance,
        json!({ "title": title, "services": services, "starts_at": start, "ends_at": end,
        "time_zone": zone, "repeat": repeat, "weekdays": weekdays, "notify": false }),
    );
    conversion.changed(title, "It mutes alerts as before, and is also shown on your page.");
}
