//! Holds a file to the schema, reads values as people write them, and names the likely fix for the rest.

use serde_json::Value;

use super::{Kind, SCHEMA, items, variables, words};
use crate::{
    clock,
    prelude::*,
    text,
    yaml::{self, Lines},
};

/// " Did you mean `x`?", or nothing.
pub fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed = text::excerpt(typed, 100).to_lowercase();
    let rated = known.into_iter().map(|each| (strsim::jaro_winkler(&typed, &each.to_lowercase()), each));
    let best = rated.filter(|(likeness, _)| *likeness > 0.8).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(String::new(), |(_, name)| format!(" Did you mean `{name}`?"))
}

pub fn conform(document: &mut Value, lines: &Lines) -> Result {
    document
        .as_object_mut()
        .into_iter()
        .for_each(|sections| sections.retain(|name, _| !name.starts_with("x-")));
    let mut path = Vec::new();
    fit(document, &SCHEMA, &mut path).map_err(|fault| {
        let field = path.iter().rfind(|step| step.parse::<usize>().is_err());
        let field = field.map_or(String::new(), |field| format!("{}: ", text::excerpt(field, 50)));
        yaml::at_line(lines.of(path.iter().map(String::as_str)), &format!("{field}{fault}"))
    })
}

/// Only there can a stored value stand in for a variable that is not set.
fn is_secret(path: &[String]) -> bool {
    match Vec::from_iter(path.iter().map(String::as_str))[..] {
        ["pages", _, field] => Kind::Page.is_secret(field),
        ["channels", _, field] => Kind::Channel.is_secret(field),
        ["services", _, "monitors", _, field] => Kind::Monitor.is_secret(field),
        ["services", _, "monitors", _, "headers", _] => true,
        _ => false,
    }
}

/// On a fault, `path` is left at its place.
fn fit(value: &mut Value, schema: &Value, path: &mut Vec<String>) -> Result<(), String> {
    if let Some(name) = variables::unset(value) {
        return if is_secret(path) {
            Ok(())
        } else {
            Err(format!("Set the variable {}.", text::excerpt(name, 100)))
        };
    }
    let is_length = schema["type"].is_array();
    match (if is_length { "integer" } else { words(&schema["type"]) }, &mut *value) {
        ("object", Value::Object(fields)) => {
            // An empty field is one that was left out.
            fields.retain(|_, value| !value.is_null());
            for (field, value) in fields.iter_mut() {
                path.push(field.clone());
                let inner = schema["properties"]
                    .get(field)
                    .or(Some(&schema["additionalProperties"]).filter(|any| any.is_object()));
                let known =
                    schema["properties"].as_object().into_iter().flatten().map(|(known, _)| known.as_str());
                fit(
                    value,
                    inner
                        .ok_or_else(|| format!("There is no such field here.{}", suggestion(field, known)))?,
                    path,
                )?;
                path.pop();
            }
            if let Some(missing) =
                items(&schema["required"]).iter().map(words).find(|field| !fields.contains_key(*field))
            {
                return Err(format!("This one needs `{missing}`."));
            }
        }
        ("object", _) => return Err("Write `field: value` lines here.".into()),
        ("array", Value::Array(list)) => {
            for (index, item) in list.iter_mut().enumerate() {
                path.push(index.to_string());
                fit(item, &schema["items"], path)?;
                path.pop();
            }
        }
        ("array", Value::Object(_)) => return Err("This is a list. Start each of its items with a -.".into()),
        ("array", single) => {
            *value = vec![single.take()].into();
            return fit(value, schema, path);
        }
        (_, Value::Array(_) | Value::Object(_) | Value::Null) => {
            return Err("Write one value here, in quotes if it has [ or {.".into());
        }
        (wanted, scalar) => *value = read_scalar(wanted, scalar, schema, is_length)?,
    }
    Ok(())
}

fn read_scalar(wanted: &str, scalar: &Value, schema: &Value, is_length: bool) -> Result<Value, String> {
    let typed = scalar.as_str().map_or_else(|| scalar.to_string(), str::to_owned);
    let value: Value = match (wanted, typed.trim().to_lowercase().as_str()) {
        ("boolean", "true" | "yes" | "on") => true.into(),
        ("boolean", "false" | "no" | "off") => false.into(),
        ("boolean", _) => return Err("Write true or false.".into()),
        ("integer", typed) if is_length => {
            let length = || {
                clock::read_length(typed)
                    .filter(|length| length.subsec_nanos() == 0)
                    .map(|length| length.as_secs())
            };
            typed
                .parse()
                .ok()
                .or_else(length)
                .ok_or("Write a number of seconds, or a length such as 90s, 5m or 30h.")?
                .into()
        }
        ("integer", typed) => typed.parse::<i64>().map_err(|_| "Write a whole number.")?.into(),
        ("number", typed) => typed
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
            .ok_or("Write a number, such as 99.9.")?
            .into(),
        _ => typed.as_str().into(),
    };
    let choices = items(&schema["enum"]);
    let is_meant = |choice: &&Value| {
        **choice == value || choice.as_str().is_some_and(|choice| choice.eq_ignore_ascii_case(typed.trim()))
    };
    match choices.iter().find(is_meant) {
        None if !choices.is_empty() => {
            let all =
                Vec::from_iter(choices.iter().map(|choice| choice.to_string().replace('"', ""))).join(", ");
            Err(format!("Use one of {all}.{}", suggestion(&typed, choices.iter().map(words))))
        }
        choice => Ok(choice.cloned().unwrap_or(value)),
    }
}
