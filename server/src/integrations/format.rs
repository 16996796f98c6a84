//! What the senders' formats share. An alert is taken as far as it can be understood: refusing it wakes nobody.

use serde_json::Value;

use crate::{
    incidents::{Alert, AlertAction, Severity},
    secrets, text,
};

/// Text or a number that is not blank.
pub fn text_of(value: &Value) -> Option<String> {
    let text = match value {
        Value::Null => return None,
        Value::String(text) => text.trim().to_owned(),
        other => other.to_string(),
    };
    Some(text).filter(|text| !text.is_empty())
}

/// The first of these fields that has something.
pub fn first(object: &Value, fields: &[&str]) -> Option<String> {
    fields.iter().find_map(|field| text_of(&object[field]))
}

/// An object's fields as lines of `name: value`.
pub fn lines(object: &Value) -> Option<String> {
    let Some(fields) = object.as_object() else { return text_of(object) };
    let lines: Vec<_> =
        fields.iter().filter_map(|(name, value)| Some(format!("{name}: {}", text_of(value)?))).collect();
    Some(lines.join("\n")).filter(|lines| !lines.is_empty())
}

pub fn alert(
    action: AlertAction,
    key: &str,
    title: &str,
    details: &[Option<String>],
    severity: Option<String>,
) -> Alert {
    let details = details.iter().flatten().cloned().collect::<Vec<_>>().join("\n").replace('\r', "");
    let is_plain = key.len() <= 255 && !key.contains(char::is_control);
    Alert {
        action,
        key: if is_plain { key.into() } else { secrets::fingerprint(key) },
        title: text::excerpt(title, text::NAME_LIMIT),
        details: text::cut(&details, text::BODY_LIMIT, |_| 1)
            .replace(|c: char| c.is_control() && c != '\n', " "),
        severity: match severity.unwrap_or_default().to_lowercase().as_str() {
            "critical" | "crit" | "page" | "fatal" | "emergency" | "disaster" | "p1" | "sev1" => {
                Severity::Critical
            }
            "minor" | "warning" | "warn" | "info" | "low" | "none" | "ticket" | "p4" | "p5" => {
                Severity::Minor
            }
            _ => Severity::Major,
        },
    }
}
