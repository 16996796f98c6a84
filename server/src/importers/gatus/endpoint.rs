//! One Gatus endpoint, as a monitor of the kind that its URL's scheme stands for.

use serde_json::{Value, json};

use super::conditions;
use crate::{
    checks::{MonitorKind, heartbeat::LONGEST_PERIOD},
    clock, egress,
    importers::{Conversion, is_set, written},
    manifest::items,
};

const READ: [&str; 15] = [
    "name",
    "group",
    "enabled",
    "url",
    "method",
    "headers",
    "body",
    "graphql",
    "interval",
    "conditions",
    "dns",
    "client",
    "alerts",
    "maintenance-windows",
    "heartbeat",
];

fn seconds(name: &str, what: &str, value: &Value, usual: i64, conversion: &mut Conversion) -> i64 {
    match clock::read_length(&written(value)) {
        Some(length) => length.as_secs_f64().ceil() as i64,
        None if value.is_null() => usual,
        None => {
            conversion.changed(
                name,
                format!("Its {what} \"{}\" cannot be read, so it is {usual} s.", written(value)),
            );
            usual
        }
    }
}

/// None if it cannot be carried over, and two if it also watches its domain.
pub fn monitors(name: &str, endpoint: &Value, is_external: bool, conversion: &mut Conversion) -> Vec<Value> {
    let is_active = (endpoint["enabled"] == false).then_some(false);
    if is_external {
        let period = seconds(
            name,
            "heartbeat interval",
            &endpoint["heartbeat"]["interval"],
            LONGEST_PERIOD,
            conversion,
        );
        conversion
            .changed(name, "It has a new address: have the job request its ping URL, or that and /fail.");
        return vec![
            json!({ "name": name, "kind": "heartbeat", "interval_seconds": period, "grace_seconds": 0, "is_active": is_active }),
        ];
    }
    let Some((kind, mut monitor)) = target(endpoint) else {
        let scheme = written(&endpoint["url"]).split_once("://").map(|(scheme, _)| scheme.to_owned());
        conversion.left_out(
            name,
            scheme.map_or("Its url has no scheme.".into(), |scheme| format!("Belfry has no {scheme} check.")),
        );
        return Vec::new();
    };
    let interval = seconds(name, "interval", &endpoint["interval"], 60, conversion);
    let interval = conversion.within(name, "interval in seconds", interval, 1..=86_400);
    (monitor["name"], monitor["is_active"]) = (name.into(), is_active.into());
    monitor["kind"] = (kind != MonitorKind::Http).then_some(kind.as_str()).into();
    monitor["interval_seconds"] = (interval != 60).then_some(interval).into();
    let mut lost = request(name, endpoint, kind, &mut monitor, conversion);
    lost.extend(
        endpoint
            .as_object()
            .into_iter()
            .flatten()
            .map(|(key, _)| key.clone())
            .filter(|key| !READ.contains(&key.as_str())),
    );
    if !lost.is_empty() {
        conversion.changed(name, format!("These settings were left out: {}.", lost.join(", ")));
    }
    let written_conditions = Vec::from_iter(items(&endpoint["conditions"]).iter().map(written));
    let Some(domain_validity) = conditions::apply(name, kind, &written_conditions, &mut monitor, conversion)
    else {
        return Vec::new();
    };
    let domain = domain_validity.map(|least| {
        let host = egress::split_host("", &written(monitor.get("host").unwrap_or(&monitor["url"]))).unwrap_or_default().0;
        json!({ "name": conversion.name(&format!("Domain of {name}")), "kind": "domain", "host": host, "min_validity_seconds": least, "is_active": is_active })
    });
    std::iter::once(monitor).chain(domain).collect()
}

fn target(endpoint: &Value) -> Option<(MonitorKind, Value)> {
    let url = written(&endpoint["url"]).trim().to_owned();
    if is_set(&endpoint["dns"]) {
        let (host, kind) =
            (written(&endpoint["dns"]["query-name"]), written(&endpoint["dns"]["query-type"]).to_uppercase());
        return Some((MonitorKind::Dns, json!({ "host": host, "record_type": kind, "resolver": url })));
    }
    let (scheme, host) = url.split_once("://")?;
    Some(match scheme.to_lowercase().as_str() {
        "http" | "https" => (MonitorKind::Http, json!({ "url": url })),
        "ws" | "wss" => (MonitorKind::WebSocket, json!({ "url": url })),
        "tcp" => (MonitorKind::Tcp, json!({ "host": host })),
        "tls" if is_set(&endpoint["body"]) => (MonitorKind::Tcp, json!({ "host": host, "use_tls": true })),
        "tls" => (MonitorKind::Tls, json!({ "host": host })),
        "starttls" => (MonitorKind::Tls, json!({ "host": host, "starttls": "smtp" })),
        "icmp" => (MonitorKind::Ping, json!({ "host": host })),
        "grpc" | "grpcs" => (MonitorKind::Grpc, json!({ "host": host, "use_tls": scheme == "grpcs" })),
        _ => return None,
    })
}

/// Returns the names of the settings that have no counterpart.
fn request(
    name: &str,
    endpoint: &Value,
    kind: MonitorKind,
    monitor: &mut Value,
    conversion: &mut Conversion,
) -> Vec<String> {
    let mut body = written(&endpoint["body"]);
    if endpoint["graphql"] == true {
        body = json!({ "query": body }).to_string();
    }
    if ["[ENDPOINT_", "[LOCAL_ADDRESS]", "[RANDOM_STRING_"].iter().any(|mark| body.contains(mark)) {
        conversion.changed(name, "The placeholders in its body are sent as they are written.");
    }
    let headers = endpoint["headers"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, value)| (name.clone(), written(value).into()));
    let mut wanted = vec![
        ("method".to_owned(), "method", Value::from(written(&endpoint["method"]))),
        ("headers".into(), "headers", Value::Object(headers.collect())),
        match kind {
            MonitorKind::Tcp => ("body".into(), "send", body.replace('\\', "\\\\").into()),
            MonitorKind::WebSocket => ("body".into(), "send", body.into()),
            _ => ("body".into(), "body", body.into()),
        },
    ];
    for (key, value) in
        endpoint["client"].as_object().into_iter().flatten().filter(|(_, value)| is_set(value))
    {
        let (field, value) = match (key.as_str(), value.as_str()) {
            ("timeout", _) => {
                let timeout = seconds(name, "timeout", value, 10, conversion);
                monitor["timeout_seconds"] =
                    conversion.within(name, "timeout in seconds", timeout, 1..=60).into();
                continue;
            }
            ("network", Some("ip")) => continue,
            ("network", Some(network @ ("ip4" | "ip6"))) => {
                ("ip_version", network.replace("ip", "ipv").into())
            }
            ("insecure", _) => ("ignore_tls_errors", true.into()),
            ("ignore-redirect", _) => ("follow_redirects", false.into()),
            _ => ("", true.into()),
        };
        wanted.push((format!("client.{key}"), field, value));
    }
    wanted.retain(|(_, field, value)| *field == "follow_redirects" || is_set(value));
    let (taken, lost): (Vec<_>, Vec<_>) = wanted.into_iter().partition(|(_, field, _)| kind.takes(field));
    taken.into_iter().for_each(|(_, field, value)| monitor[field] = value);
    lost.into_iter().map(|(key, ..)| key).collect()
}
