//! The OpenAPI document, put together from the routes' own entries, and a page that shows it.

use std::sync::LazyLock;

use askama::Template;
use axum::{Router, http::header, routing::get};
use serde_json::{Value, json};
use utoipa::OpenApi;

use super::problem::Problem;
use crate::{prelude::*, public};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Belfry",
        description = "Send `Authorization: Bearer <access token or API key>`. `X-Organization: <slug or id>` picks the \
                       organization; the default is the caller's first. Errors are RFC 9457 problems."
    ),
    components(schemas(Problem, crate::incidents::PastIncident, crate::uptime::PastStatus))
)]
struct Base;

/// The document as `openapi.json` holds it.
pub fn document() -> &'static str {
    static TEXT: LazyLock<String> = LazyLock::new(|| format!("{:#}\n", build()));
    &TEXT
}

pub fn routes() -> Router<App> {
    Router::new()
        .route("/api/openapi.json", get(async || ([(header::CONTENT_TYPE, "application/json")], document())))
        .route("/api/docs", get(async || public::html(&Reference::of(&build()))))
}

fn build() -> Value {
    let mut document = json!(Base::openapi().merge_from(super::api().into_openapi()));
    document["security"] = json!([{ "bearer": [] }, { "api_key": [] }]);
    document["components"]["securitySchemes"] = json!({
        "bearer": { "type": "http", "scheme": "bearer" },
        "api_key": { "type": "apiKey", "in": "header", "name": "X-API-Key" },
    });
    let problem = json!({
        "description": "A problem",
        "content": { "application/problem+json": { "schema": { "$ref": "#/components/schemas/Problem" } } },
    });
    let id = json!({ "name": "id", "in": "path", "required": true, "schema": { "type": "string", "format": "uuid" } });
    for (path, methods) in document["paths"].as_object_mut().into_iter().flatten() {
        for operation in values(methods) {
            operation["responses"]["default"] = problem.clone();
            if path.contains("{id}") {
                let others =
                    operation["parameters"].as_array().into_iter().flatten().filter(|p| p["name"] != "id");
                operation["parameters"] = [&id].into_iter().chain(others).cloned().collect();
            }
        }
    }
    require_reply_fields(&mut document["components"]["schemas"]);
    document.sort_all_objects();
    document
}

fn values(object: &mut Value) -> impl Iterator<Item = &mut Value> {
    object.as_object_mut().into_iter().flat_map(|map| map.values_mut())
}

/// Replies carry every field, null or not. Request bodies are the schemas that refuse unknown fields.
fn require_reply_fields(schema: &mut Value) {
    match schema {
        Value::Object(map) if map.get("additionalProperties") == Some(&json!(false)) => {}
        Value::Object(map) => {
            if let Some(Value::Object(properties)) = map.get("properties") {
                let mut names: Vec<_> = properties.keys().cloned().collect();
                names.sort();
                map.insert("required".into(), json!(names));
            }
            map.values_mut().for_each(require_reply_fields);
        }
        Value::Array(items) => items.iter_mut().for_each(require_reply_fields),
        _ => {}
    }
}

#[derive(Template)]
#[template(path = "pages/api.html")]
struct Reference {
    introduction: String,
    operations: Vec<Operation>,
}

struct Operation {
    tag: String,
    method: String,
    path: String,
    summary: String,
    description: String,
    inputs: Vec<Field>,
    outputs: Vec<Field>,
}

struct Field {
    name: String,
    kind: String,
    required: bool,
    description: String,
}

impl Reference {
    fn by_tag(&self) -> impl Iterator<Item = &[Operation]> {
        self.operations.chunk_by(|a, b| a.tag == b.tag)
    }

    fn of(document: &Value) -> Self {
        let mut operations = Vec::new();
        for (path, methods) in entries(&document["paths"]) {
            for (method, operation) in entries(methods) {
                let parameters =
                    operation["parameters"].as_array().into_iter().flatten().filter(|p| p["in"] == "query");
                let parameters = parameters.map(|p| Field {
                    name: format!("?{}", words(&p["name"])),
                    description: words(&p["description"]),
                    required: false,
                    kind: kind(document, &p["schema"]),
                });
                let reply = entries(&operation["responses"]).next().map_or(&Value::Null, |(_, reply)| reply);
                operations.push(Operation {
                    tag: words(&operation["tags"][0]),
                    method: method.to_uppercase(),
                    path: path.clone(),
                    summary: words(&operation["summary"]),
                    description: words(&operation["description"]),
                    inputs: parameters
                        .chain(fields(document, json_schema(&operation["requestBody"])))
                        .collect(),
                    outputs: fields(document, json_schema(reply)),
                });
            }
        }
        operations.sort_by(|a, b| a.tag.cmp(&b.tag));
        Self { introduction: words(&document["info"]["description"]), operations }
    }
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn words(value: &Value) -> String {
    value.as_str().unwrap_or_default().replace('`', "")
}

fn json_schema(message: &Value) -> &Value {
    &message["content"]["application/json"]["schema"]
}

/// Follows a reference, and looks through "this or null".
fn resolve<'a>(document: &'a Value, schema: &'a Value) -> &'a Value {
    let choice =
        schema["oneOf"].as_array().and_then(|choices| choices.iter().find(|choice| choice["type"] != "null"));
    let schema = choice.unwrap_or(schema);
    schema["$ref"].as_str().and_then(|target| document.pointer(&target[1..])).unwrap_or(schema)
}

fn fields(document: &Value, schema: &Value) -> Vec<Field> {
    let schema = resolve(document, schema);
    let merged = schema["allOf"].as_array().into_iter().flatten().flat_map(|part| fields(document, part));
    let own = entries(&schema["properties"]).map(|(name, property)| Field {
        name: name.clone(),
        kind: kind(document, property),
        required: schema["required"].as_array().is_some_and(|names| names.contains(&json!(name))),
        description: words(&property["description"]),
    });
    merged.chain(own).collect()
}

fn kind(document: &Value, schema: &Value) -> String {
    let schema = resolve(document, schema);
    match schema["enum"].as_array() {
        Some(choices) => choices.iter().map(words).collect::<Vec<_>>().join(" | "),
        None if schema["type"] == "string" && schema["format"].is_string() => words(&schema["format"]),
        None if schema["type"].is_array() => words(&schema["type"][0]),
        None => schema["type"].as_str().unwrap_or("object").to_owned(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_committed_document_is_current() {
        let committed = include_str!("../../openapi.json");
        assert!(committed == super::document(), "run `cargo run -- openapi > server/openapi.json`");
    }
}
