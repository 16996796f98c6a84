//! Reads the server's OpenAPI document, and makes valid requests from it.

use reqwest::Method;

use crate::harness::*;

pub struct Operation {
    pub method: Method,
    /// Under `/api/v1`.
    pub path: String,
    pub is_public: bool,
    /// A body with a plausible value for every field that needs one, ids aside.
    pub body: Option<Value>,
    pub id_fields: Vec<IdField>,
    /// Query parameters that hold an id.
    pub id_filters: Vec<String>,
}

pub struct IdField {
    pub name: String,
    pub is_required: bool,
    is_list: bool,
}

impl Operation {
    pub fn name(&self) -> String {
        format!("{} {}", self.method, self.path)
    }

    pub fn path_with(&self, id: &str) -> String {
        self.path.replace("{id}", id)
    }

    pub fn is_stream(&self) -> bool {
        self.path == "/events"
    }
}

impl IdField {
    pub fn set(&self, body: &Value, id: &str) -> Value {
        let mut body = body.clone();
        body[&self.name] = if self.is_list { json!([id]) } else { json!(id) };
        body
    }
}

/// The collection whose ids a field or a filter takes.
pub fn collection_of(field: &str) -> &'static str {
    match field.trim_end_matches('s') {
        "status_page_id" => "/pages",
        "service_id" | "depends_on_id" => "/services",
        "monitor_id" => "/monitors",
        "incident_id" => "/incidents",
        "member_id" => "/members",
        "schedule_id" => "/schedules",
        "escalation_policy_id" => "/escalation-policies",
        _ => panic!("teach this file what {field} names"),
    }
}

/// Text fields get `marker` in their values, and URLs point at `target`.
pub async fn operations(world: &World, marker: &str, target: &Target) -> Vec<Operation> {
    let document = world.visitor().open("/api/openapi.json").await.is(200);
    let mut operations = Vec::new();
    for (path, methods) in document["paths"].as_object().unwrap() {
        assert!(!path.replace("{id}", "").contains('{'), "teach this file the parameters of {path}");
        for (method, entry) in methods.as_object().unwrap() {
            let schema = resolve(&document, &entry["requestBody"]["content"]["application/json"]["schema"]);
            let (mut body, mut id_fields) = (json!({}), Vec::new());
            for (name, field) in schema["properties"].as_object().into_iter().flatten() {
                let (field, is_required) = (
                    resolve(&document, field),
                    schema["required"].as_array().is_some_and(|names| names.contains(&json!(name))),
                );
                let is_list = resolve(&document, &field["items"])["format"] == "uuid";
                if is_list || field["format"] == "uuid" {
                    id_fields.push(IdField { name: name.clone(), is_required, is_list });
                } else if is_required
                    || name == if path.ends_with("/subscribers") { "email" } else { "url" }
                        && !path.contains("/subscribers/")
                {
                    body[name] = sample(name, field, marker, target);
                }
            }
            let parameters = entry["parameters"].as_array().into_iter().flatten();
            let filters = parameters
                .filter(|p| p["in"] == "query" && resolve(&document, &p["schema"])["format"] == "uuid");
            operations.push(Operation {
                method: method.to_uppercase().parse().unwrap(),
                path: path.strip_prefix("/api/v1").unwrap().into(),
                is_public: entry["security"] == json!([{}]),
                body: schema.is_object().then_some(body),
                id_fields,
                id_filters: filters.map(|parameter| parameter.text("name").into()).collect(),
            });
        }
    }
    operations
}

fn resolve<'a>(document: &'a Value, schema: &'a Value) -> &'a Value {
    let schema = schema["oneOf"]
        .as_array()
        .and_then(|choices| choices.iter().find(|choice| choice["type"] != "null"))
        .unwrap_or(schema);
    schema["$ref"].as_str().map_or(schema, |target| document.pointer(&target[1..]).unwrap())
}

fn sample(name: &str, schema: &Value, marker: &str, target: &Target) -> Value {
    match (name, schema["type"].as_str()) {
        _ if schema["enum"].is_array() => schema["enum"][0].clone(),
        ("email", _) => json!(format!("{marker}-guest@example.com")),
        ("url", _) => json!(format!("{}/{marker}", target.url)),

        ("starts_at", _) => json!("2030-01-01T00:00:00Z"),
        ("ends_at", _) => json!("2030-01-01T01:00:00Z"),
        (_, Some("integer")) => json!(1),
        (_, Some("boolean")) => json!(true),
        _ => json!(format!("{marker} {name}")),
    }
}

/// Every UUID in a text.
pub fn ids_in(text: &str) -> impl Iterator<Item = &str> {
    text.split('"').filter(|word| word.len() == 36 && word.parse::<uuid::Uuid>().is_ok())
}
