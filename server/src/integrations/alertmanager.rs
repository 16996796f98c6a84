//! Alertmanager's webhook, which Grafana's follows. Each alert counts by itself, since a group that
//! is firing can hold resolved ones.

use serde_json::Value;

use super::format::{self, first};
use crate::{
    incidents::{Alert, AlertAction},
    prelude::*,
};

pub fn read(body: &Value) -> Result<Vec<Alert>> {
    match body["alerts"].as_array() {
        Some(alerts) => Ok(alerts.iter().map(one).collect()),
        None => legacy_grafana(body).ok_or_else(|| Error::invalid("alerts", "This is required.")),
    }
}

fn one(alert: &Value) -> Alert {
    let (labels, annotations) = (&alert["labels"], &alert["annotations"]);
    let name = first(labels, &["alertname"]).unwrap_or("Alert".into());
    let named = first(labels, &["instance"]).map_or(name.clone(), |instance| format!("{name} on {instance}"));
    format::alert(
        if alert["status"] == "resolved" { AlertAction::Resolve } else { AlertAction::Trigger },
        &first(alert, &["fingerprint"]).unwrap_or_else(|| labels.to_string()),
        &first(annotations, &["summary", "title"]).unwrap_or(named),
        &[
            first(annotations, &["description", "message"]),
            first(annotations, &["runbook_url"]),
            format::lines(labels),
            first(alert, &["generatorURL"]),
        ],
        first(labels, &["severity", "priority"]),
    )
}

/// Grafana before version 9 sent one rule at a time.
fn legacy_grafana(body: &Value) -> Option<Vec<Alert>> {
    let (name, state) = (first(body, &["ruleName"])?, body["state"].as_str()?);
    let action = match state {
        "ok" => AlertAction::Resolve,
        "paused" | "pending" => return Some(Vec::new()),
        _ => AlertAction::Trigger,
    };
    let (key, details) = (
        first(body, &["ruleId"]).unwrap_or(name.clone()),
        [first(body, &["message"]), first(body, &["ruleUrl"])],
    );
    Some(vec![format::alert(action, &key, &name, &details, first(&body["tags"], &["severity"]))])
}
