//! Requests made for PagerDuty's Events API, version 2.

use serde_json::Value;

use super::format::{self, first};
use crate::{
    incidents::{Alert, AlertAction},
    prelude::*,
};

pub fn read(body: &Value) -> Result<Vec<Alert>> {
    let (payload, key) = (&body["payload"], first(body, &["dedup_key"]));
    let required =
        |field, value: Option<String>| value.ok_or_else(|| Error::invalid(field, "This is required."));
    let (action, key, title) = match body["event_action"].as_str() {
        Some("trigger") => {
            let key = key.unwrap_or_else(|| uuid::Uuid::now_v7().simple().to_string());
            (AlertAction::Trigger, key, required("payload.summary", first(payload, &["summary"]))?)
        }
        Some("acknowledge") => (AlertAction::Acknowledge, required("dedup_key", key)?, String::new()),
        Some("resolve") => (AlertAction::Resolve, required("dedup_key", key)?, String::new()),
        _ => return Err(Error::invalid("event_action", "Use trigger, acknowledge or resolve.")),
    };
    let source = first(payload, &["source"]).map(|source| format!("source: {source}"));
    let details = [format::lines(&payload["custom_details"]), source, first(body, &["client_url"])];
    Ok(vec![format::alert(action, &key, &title, &details, first(payload, &["severity"]))])
}
