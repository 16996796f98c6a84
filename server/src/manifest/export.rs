//! Writes a file: only what differs from the defaults, and each secret as a variable.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::{
    Kind,
    inventory::{Entry, Inventory, Namesakes},
    variables, words,
};
use crate::{checks::is_harmless, prelude::*, text};

#[derive(Clone, Copy, PartialEq)]
pub enum Secrecy {
    /// All that the API never returns.
    Stored,
    /// For what came from the user's own file: bodies and ordinary headers stay readable.
    Credentials,
}

/// As YAML would have it, secrets being variables.
pub async fn export(app: &App, db: &mut Tenant) -> Result<Value> {
    let inventory = Inventory::load(app, db, None).await?;
    let written = |entry: &Entry| {
        let mut fields = inventory.in_file(entry);
        let defaults = inventory.defaults(entry.kind, &fields);
        fields
            .retain(|field, value| defaults.get(field) != Some(value) || field == "kind" && value != "http");
        fields.retain(|field, value| field != "is_default" || value == true);
        let mut object = Value::Object(fields);
        drop_blanks(&mut object);
        object
    };
    let mut monitors = HashMap::<_, Vec<_>>::new();
    for monitor in inventory.all(Kind::Monitor) {
        monitors.entry(words(&monitor.settings["service_id"])).or_default().push(written(monitor));
    }
    let mut document = json!({ "version": 1 });
    for kind in [Kind::Page, Kind::Channel, Kind::Schedule, Kind::Policy, Kind::Service] {
        let objects = inventory.all(kind).map(|entry| {
            let mut object = written(entry);
            monitors
                .remove(entry.id.to_string().as_str())
                .into_iter()
                .for_each(|own| object["monitors"] = own.into());
            object
        });
        document[kind.section()] = objects.collect();
    }
    conceal(&mut document, Secrecy::Stored);
    Ok(document)
}

/// Inside steps, layers and assertions, where an empty part is the default.
fn drop_blanks(object: &mut Value) {
    let lists = object.as_object_mut().into_iter().flatten().filter_map(|(_, value)| value.as_array_mut());
    for inner in lists.flatten().filter_map(Value::as_object_mut) {
        inner.retain(|field, value| {
            !(value.is_null() || field == "name" && value == "" || field != "members" && *value == json!([]))
        });
    }
}

/// Replaces each secret with a variable named after its place.
pub fn conceal(document: &mut Value, secrecy: Secrecy) {
    variables::escape(document);
    let mut names = Namesakes::default();
    let mut conceal_in = |kind: Kind, prefix: &str, object: &mut Value| {
        let owner = format!("{prefix} {}", words(object.get("slug").unwrap_or(&object["name"])));
        let mut refer = |field: &str, value: &mut Value| {
            let parts = [&owner, field].map(|part| text::slugs_for(part, "x").next().unwrap_or_default());
            *value =
                format!("${{{}}}", names.key(parts.join("_")).replace(['-', '#'], "_").to_uppercase()).into();
        };
        for (field, value) in object.as_object_mut().into_iter().flatten() {
            let has_password =
                field == "url" && url::Url::parse(words(value)).is_ok_and(|url| url.password().is_some());
            if has_password
                || kind.is_secret(field)
                    && (secrecy == Secrecy::Stored || !["body", "send"].contains(&field.as_str()))
            {
                refer(field, value);
            }
            for (name, value) in value.as_object_mut().filter(|_| field == "headers").into_iter().flatten() {
                let is_credential = ["auth", "cookie", "key", "pass", "secret", "sign", "token"]
                    .iter()
                    .any(|part| name.to_lowercase().contains(part));
                if is_credential || secrecy == Secrecy::Stored && !is_harmless(name) {
                    refer(name, value);
                }
            }
        }
    };
    fn each(owner: &mut Value, kind: Kind) -> impl Iterator<Item = &mut Value> {
        owner.get_mut(kind.section()).and_then(Value::as_array_mut).into_iter().flatten()
    }
    for kind in [Kind::Page, Kind::Channel] {
        each(document, kind).for_each(|object| conceal_in(kind, kind.as_str(), object));
    }
    for service in each(document, Kind::Service) {
        let prefix = format!("monitor {}", words(&service["slug"]));
        each(service, Kind::Monitor).for_each(|monitor| conceal_in(Kind::Monitor, &prefix, monitor));
    }
}
