//! Plain JSON, for scripts: `{"title", "key", "status", "severity", "body"}`.

use serde_json::Value;

use super::format::{self, first};
use crate::{
    incidents::{Alert, AlertAction},
    prelude::*,
};

pub fn read(body: &Value) -> Result<Vec<Alert>> {
    let action = match first(body, &["status", "action"]).unwrap_or_default().to_lowercase().as_str() {
        "" | "firing" | "trigger" | "triggered" | "open" | "down" | "alerting" => AlertAction::Trigger,
        "acknowledge" | "acknowledged" => AlertAction::Acknowledge,
        "resolved" | "resolve" | "ok" | "up" | "closed" => AlertAction::Resolve,
        _ => return Err(Error::invalid("status", "Use firing, acknowledged or resolved.")),
    };
    let (title, key) = (first(body, &["title", "summary"]), first(body, &["key", "dedup_key"]));
    let (Some(key), Some(title)) = (key.clone().or(title.clone()), title.or(key)) else {
        return Err(Error::invalid("title", "This is required."));
    };
    let details = ["body", "description", "message", "details"].map(|field| format::lines(&body[field]));
    Ok(vec![format::alert(action, &key, &title, &details, first(body, &["severity"]))])
}
