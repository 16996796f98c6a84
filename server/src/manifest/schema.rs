//! The file's JSON Schema, made from the API's, so that the two cannot drift apart.

use std::sync::LazyLock;

use serde_json::{Value, json};

use super::{Fields, Kind, inventory::REFERENCES};
use crate::http;

/// Each object has its fields written out in place, with no `$ref`.
pub static SCHEMA: LazyLock<Value> = LazyLock::new(build);

fn build() -> Value {
    let api: Value = serde_json::from_str(http::document()).expect("it was written as JSON");
    let object = |name: &str, required: &[&str], without: &[&str]| {
        let mut schema = adapt(&api, &api["components"]["schemas"][name]);
        schema["required"] = json!(required);
        schema["properties"]
            .as_object_mut()
            .into_iter()
            .for_each(|all| all.retain(|field, _| !without.contains(&field.as_str())));
        json!({ "type": "array", "items": schema })
    };
    let mut services = object("NewService", &["name"], &["position"]);
    services["items"]["properties"]["monitors"] = object("NewMonitor", &["name"], &["service_id"]);
    services["items"]["properties"]["history"] = object("PastStatus", &["from", "status"], &[]);
    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "belfry.yaml",
        "type": "object",
        "additionalProperties": false,
        "properties": {
            "version": { "type": "integer", "enum": [1] },
            Kind::Page.section(): object("NewPage", &["slug", "title"], &[]),
            Kind::Channel.section(): object("NewChannel", &["kind", "name"], &[]),
            Kind::Schedule.section(): object("NewSchedule", &["name"], &[]),
            Kind::Policy.section(): object("NewEscalationPolicy", &["name"], &[]),
            Kind::Service.section(): services,
            Kind::Incident.section(): object("PastIncident", &["title", "updates"], &[]),
            Kind::Maintenance.section(): object("NewMaintenance", &["title", "starts_at", "ends_at"], &[]),
        },
        "patternProperties": { "^x-": { "description": "Ignored: a place for anchors." } },
    })
}

/// Follows references, drops "or null", and puts names in place of ids.
fn adapt(api: &Value, schema: &Value) -> Value {
    let choice =
        schema["oneOf"].as_array().and_then(|choices| choices.iter().find(|choice| choice["type"] != "null"));
    let chosen = choice.unwrap_or(schema);
    let mut adapted =
        chosen["$ref"].as_str().and_then(|target| api.pointer(&target[1..])).unwrap_or(chosen).clone();
    if let Some(description) = schema.get("description").or(chosen.get("description")) {
        adapted["description"] = description.clone();
    }
    if adapted["type"].is_array() {
        adapted["type"] = adapted["type"][0].take();
    }
    let Value::Object(parts) = &mut adapted else { return adapted };
    parts.retain(|part, _| !["format", "propertyNames", "example"].contains(&part.as_str()));
    for part in ["items", "additionalProperties"] {
        if let Some(inner) = parts.get_mut(part).filter(|inner| inner.is_object()) {
            *inner = adapt(api, inner);
        }
    }
    let rename = |field: &str| {
        REFERENCES.iter().find(|each| each.api == field).map_or(field, |each| each.file).to_owned()
    };
    if let Some(Value::Object(properties)) = parts.get_mut("properties") {
        let adapt_field = |(field, inner): (&String, &Value)| {
            let mut inner = adapt(api, inner);
            if field.ends_with("_seconds") {
                inner["type"] = json!(["integer", "string"]);
            }
            (rename(field), inner)
        };
        *properties = properties.iter().map(adapt_field).collect::<Fields>();
    }
    if let Some(Value::Array(required)) = parts.get_mut("required") {
        required.iter_mut().for_each(|field| *field = rename(super::words(field)).into());
    }
    adapted
}

pub fn properties(kind: Kind) -> &'static Value {
    match kind {
        Kind::Monitor => &properties(Kind::Service)["monitors"]["items"]["properties"],
        _ => &SCHEMA["properties"][kind.section()]["items"]["properties"],
    }
}
