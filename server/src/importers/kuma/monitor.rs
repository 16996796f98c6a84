//! One Kuma monitor.

use serde_json::{Value, json};

use super::Row;
use crate::{
    checks::heartbeat::LONGEST_PERIOD,
    importers::{Conversion, status_ranges, written},
    manifest::items,
};

pub fn convert(name: &str, row: &Row, conversion: &mut Conversion) -> Option<Value> {
    let endpoint =
        |kind: &str| json!({ "kind": kind, "host": row.text("hostname"), "port": row.number("port") });
    let kind = if row.has("type") { row.text("type").trim().to_lowercase() } else { "http".into() };
    let converted = match (kind.as_str(), row.text("smtpsecurity").as_str()) {
        _ if row.has("upsidedown") => {
            Err("It is upside down: it expects a failure, which Belfry cannot.".into())
        }
        ("http" | "keyword" | "json-query", _) => http(name, &kind, row, conversion),
        ("port", "" | "nostarttls")
            if !row.has("expectedtlsalert") || row.text("expectedtlsalert") == "none" =>
        {
            Ok(endpoint("tcp"))
        }
        ("port" | "smtp", "secure") => Ok(endpoint("tls")),
        ("port" | "smtp", "starttls") => Ok(with(endpoint("tls"), "starttls", "smtp")),
        ("smtp", _) => Ok(with(endpoint("tcp"), "expect", "220")),
        ("ping", _) => Ok(json!({ "kind": "ping", "host": row.text("hostname") })),
        ("dns", _) => Ok(dns(name, row, conversion)),
        ("websocket-upgrade", _) => {
            let headers = row
                .has("wssubprotocol")
                .then(|| json!({ "Sec-WebSocket-Protocol": row.text("wssubprotocol") }));
            Ok(json!({ "kind": "websocket", "url": row.text("url"), "headers": headers }))
        }
        ("push", _) => Ok(json!({ "kind": "heartbeat" })),
        ("group", _) => {
            conversion
                .changed(name, "It is a group name on its members, and has no status or alerts of its own.");
            return None;
        }
        _ => Err(format!("Belfry has no {kind} check of this sort.")),
    };
    let mut monitor = converted.map_err(|why: String| conversion.left_out(name, why)).ok()?;
    let (interval, retries) = (row.number("interval").unwrap_or(60), row.number("maxretries").unwrap_or(0));
    (monitor["name"], monitor["is_active"]) = (name.into(), row.is_off("active").then_some(false).into());
    if kind == "push" {
        conversion
            .changed(name, "It has a new address: have the job request its ping URL, or that and /fail.");
        let grace = retries.saturating_mul(row.number("retryinterval").unwrap_or(interval));
        monitor["interval_seconds"] =
            conversion.within(name, "period in seconds", interval, 1..=LONGEST_PERIOD).into();
        monitor["grace_seconds"] = conversion.within(name, "grace in seconds", grace, 0..=30 * 86_400).into();
        return Some(monitor);
    }
    let timeout =
        row.number("timeout").filter(|seconds| *seconds > 0).unwrap_or(interval.saturating_mul(4) / 5).max(1);
    monitor["interval_seconds"] = conversion.within(name, "interval in seconds", interval, 1..=86_400).into();
    monitor["timeout_seconds"] = conversion.within(name, "timeout in seconds", timeout, 1..=60).into();
    monitor["failure_threshold"] =
        conversion.within(name, "count of failures in a row", retries.saturating_add(1), 1..=10).into();
    let lost = [
        ("proxyid", "It no longer goes through its proxy. A private probe may serve."),
        ("resendinterval", "Its alerts are not sent again. An escalation policy can repeat them."),
        ("cachebust", "It adds no cache-busting parameter."),
        ("domainexpirynotification", "Its domain's expiry is not watched. Add a domain monitor for that."),
    ];
    lost.iter().filter(|(key, _)| row.has(key)).for_each(|(_, why)| conversion.changed(name, *why));
    Some(monitor)
}

fn with(mut monitor: Value, field: &str, value: &str) -> Value {
    monitor[field] = value.into();
    monitor
}

fn http(name: &str, kind: &str, row: &Row, conversion: &mut Conversion) -> Result<Value, String> {
    let redirects = row.number("maxredirects").unwrap_or(10);
    if ![0, 10].contains(&redirects) {
        conversion.changed(name, format!("It follows up to 10 redirects, not {redirects}."));
    }
    let codes = row.json(if row.has("acceptedstatuscodesjson") {
        "acceptedstatuscodesjson"
    } else {
        "acceptedstatuscodes"
    });
    let bounds = |code: String| {
        let (low, high) = code.split_once('-').unwrap_or((&code, &code));
        Some(low.trim().parse::<i64>().ok()?..=high.trim().parse().ok()?)
    };
    let ranges = items(&codes)
        .iter()
        .map(written)
        .map(bounds)
        .collect::<Option<Vec<_>>>()
        .ok_or("Its accepted statuses cannot be read.")?;
    let accepts = |status| {
        if ranges.is_empty() {
            (200..300).contains(&status)
        } else {
            ranges.iter().any(|range| range.contains(&status))
        }
    };
    let statuses = status_ranges(redirects > 0, accepts);
    if statuses.is_empty() {
        return Err("It accepts only redirects, and also follows them.".into());
    }
    let mut headers = match row.json("headers") {
        Value::Object(headers) => {
            headers.iter().map(|(name, value)| (name.clone(), written(value).into())).collect()
        }
        _ if row.text("headers").trim().is_empty() => serde_json::Map::new(),
        _ => return Err("Its headers are not valid JSON.".into()),
    };
    let content_type = [("xml", "text/xml; charset=utf-8"), ("form", "application/x-www-form-urlencoded")];
    let content_type = content_type
        .iter()
        .find(|(encoding, _)| row.has("body") && row.text("httpbodyencoding") == *encoding);
    if let Some((_, value)) =
        content_type.filter(|_| !headers.keys().any(|name| name.eq_ignore_ascii_case("content-type")))
    {
        headers.insert("Content-Type".into(), (*value).into());
    }
    let mut monitor = json!({
        "url": row.text("url"),
        "method": Some(row.text("method")).filter(|method| method != "GET"),
        "headers": headers,
        "body": row.text("body"),
        "accepted_statuses": (statuses != ["200-299"]).then_some(statuses),
        "follow_redirects": (redirects == 0).then_some(false),
        "ignore_tls_errors": row.has("ignoretls").then_some(true),
        "warn_before_expiry": row.is_off("expirynotification").then_some(false),
        "ip_version": row.text("ipfamily"),
    });
    let credentials: &[_] = match row.text("authmethod").as_str() {
        "" | "null" if row.0.get("authmethod").is_some() => &[],
        "" | "basic" => &[("username", "basicauthuser"), ("password", "basicauthpass")],
        "bearer" => &[("bearer_token", "bearertoken")],
        "mtls" => &[("client_certificate", "tlscert"), ("client_key", "tlskey"), ("ca_certificate", "tlsca")],
        other => return Err(format!("Belfry cannot sign in by {other}.")),
    };
    credentials.iter().for_each(|(field, key)| monitor[field] = row.text(key).into());
    match kind {
        "keyword" if row.has("invertkeyword") => {
            monitor["assertions"] =
                json!([{ "source": "body", "comparison": "not_contains", "value": row.text("keyword") }])
        }
        "keyword" => monitor["keyword"] = row.text("keyword").into(),
        "json-query" => monitor["assertions"] = json!([json_query(row)?]),
        _ => {}
    }
    Ok(monitor)
}

fn json_query(row: &Row) -> Result<Value, String> {
    let path = row.text("jsonpath").trim().to_owned();
    let is_plain =
        path.strip_prefix('$').unwrap_or(&path).chars().all(|c| c.is_alphanumeric() || "_.[]".contains(c))
            && !path.starts_with("$$");
    let comparison = match row.text("jsonpathoperator").as_str() {
        _ if !is_plain || path.starts_with('$') && path[1..].starts_with(char::is_alphabetic) => {
            return Err(format!("Its query `{path}` is more than a path, and Belfry has no JSONata."));
        }
        "" | "==" => "equals",
        "!=" => "not_equals",
        "<" => "less_than",
        "<=" => "at_most",
        ">" => "greater_than",
        ">=" => "at_least",
        "contains" => "contains",
        other => return Err(format!("Belfry has no comparison {other}.")),
    };
    let property = if path.is_empty() { "$" } else { &path };
    Ok(
        json!({ "source": "json", "property": property, "comparison": comparison, "value": row.text("expectedvalue") }),
    )
}

fn dns(name: &str, row: &Row, conversion: &mut Conversion) -> Value {
    let (servers, conditions) = (row.text("dnsresolveserver"), row.json("conditions"));
    let server =
        servers.split(',').next().map(str::trim).filter(|server| !server.is_empty()).unwrap_or("1.1.1.1");
    if servers.contains(',') {
        conversion.changed(name, "It asks only the first of its name servers.");
    }
    let expect = match items(&conditions) {
        [] => None,
        [only] if only["operator"] == "equals" => Some(written(&only["value"])),
        _ => {
            conversion.changed(name, "Its conditions have no counterpart, so any answer passes.");
            None
        }
    };
    let port = row.number("port").and_then(|port| u16::try_from(port).ok()).filter(|port| *port != 53);
    json!({ "kind": "dns", "host": row.text("hostname"), "record_type": row.text("dnsresolvetype"),
        "resolver": crate::egress::display_name(server, port), "expect": expect })
}
