//! Other systems' files, turned into a `belfry.yaml` and a report of what could not be carried over as it was.
//! Each system is a file or a folder here. None needs a database.

#[cfg(test)]
mod fuzz;
mod gatus;
pub mod kuma;
mod routes;
pub mod statuspage;

use std::collections::HashSet;

use serde_json::{Value, json};

pub use self::routes::routes;
use crate::{
    http::from_value,
    manifest::{self, Fate, Kind, Manifest, Note, variables::Variables, words},
    monitors,
    prelude::*,
    text, yaml,
};

text_enum! {
    #[derive(clap::ValueEnum)]
    #[schema(as = ImportSource)]
    pub enum Source {
        Gatus = "gatus",
        Kuma = "kuma",
        Statuspage = "statuspage",
        /// A belfry.yaml, of which only what is missing is added
        Belfry = "belfry",
    }
}

/// The redirects that are followed. The other tools judge only the reply at their end.
const REDIRECTS: [i64; 5] = [301, 302, 303, 307, 308];

pub struct Conversion {
    pub document: Value,
    pub notes: Vec<Note>,
    pub missing_variables: Vec<String>,
    slugs: HashSet<String>,
    policies: HashSet<String>,
}

/// Several `files`, each a name and a text, are taken together.
pub fn convert(source: Source, files: &[(String, String)], variables: &Variables) -> Result<Conversion> {
    let mut conversion = Conversion::new();
    let mut read = Vec::new();
    for (name, text) in files {
        let value = match source {
            Source::Gatus => gatus::read(text, variables, &mut conversion),
            Source::Belfry => Manifest::read(text, variables).map(|manifest| manifest.document),
            Source::Kuma | Source::Statuspage => read_json(text),
        };
        let named = |error: Error| Error { detail: format!("{name}: {}", error.detail), ..error };
        read.push(value.map_err(|error| if name.is_empty() { error } else { named(error) })?);
    }
    let merged = |read: Vec<Value>| read.into_iter().reduce(merge).unwrap_or_default();
    match source {
        Source::Gatus => gatus::convert(&merged(read), &mut conversion)?,
        Source::Kuma => kuma::convert_backup(&merged(read), &mut conversion)?,
        Source::Statuspage => statuspage::convert(&read, &mut conversion)?,
        Source::Belfry => conversion.document = merged(read),
    }
    Ok(conversion)
}

fn read_json(text: &str) -> Result<Value> {
    serde_json::from_str(text).map_err(|error| {
        let words = error.to_string();
        yaml::at_line(
            Some(error.line()),
            &format!("This is not valid JSON: {}.", words.split(" at line").next().unwrap_or_default()),
        )
    })
}

/// Maps merge and lists append.
fn merge(first: Value, second: Value) -> Value {
    match (first, second) {
        (Value::Object(mut first), Value::Object(second)) => {
            for (key, value) in second {
                let earlier = first.remove(&key).unwrap_or_default();
                first.insert(key, merge(earlier, value));
            }
            first.into()
        }
        (Value::Array(first), Value::Array(second)) => [first, second].concat().into(),
        (first, Value::Null) => first,
        (_, second) => second,
    }
}

/// Any scalar as text, since YAML makes a number of `404`.
fn written(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        other => other.as_str().map_or_else(|| other.to_string(), str::to_owned),
    }
}

fn is_set(value: &Value) -> bool {
    !(value.is_null()
        || value == false
        || value == ""
        || value == 0
        || *value == json!([])
        || *value == json!({}))
}

/// The statuses for which `accepts` holds, as ranges.
fn status_ranges(follows_redirects: bool, accepts: impl Fn(i64) -> bool) -> Vec<String> {
    let mut ranges: Vec<(i64, i64)> = Vec::new();
    for status in
        (100..=599).filter(|status| accepts(*status) && !(follows_redirects && REDIRECTS.contains(status)))
    {
        match ranges.last_mut() {
            Some((_, high)) if *high + 1 == status => *high = status,
            _ => ranges.push((status, status)),
        }
    }
    ranges
        .iter()
        .map(|(low, high)| if low == high { low.to_string() } else { format!("{low}-{high}") })
        .collect()
}

impl Conversion {
    pub fn new() -> Self {
        let (notes, missing_variables, slugs, policies) = Default::default();
        Self { document: json!({ "version": 1 }), notes, missing_variables, slugs, policies }
    }

    fn note(&mut self, item: &str, outcome: Fate, reason: String) {
        self.notes.push(Note {
            item: text::excerpt(item, 200),
            outcome,
            reason: text::excerpt(&reason, 500),
        });
    }

    fn left_out(&mut self, item: &str, reason: impl Into<String>) {
        self.note(item, Fate::LeftOut, reason.into());
    }

    fn changed(&mut self, item: &str, reason: impl Into<String>) {
        self.note(item, Fate::Changed, reason.into());
    }

    /// Its empty fields are left out.
    fn add(&mut self, kind: Kind, mut object: Value) {
        tidy(&mut object);
        match &mut self.document[kind.section()] {
            Value::Array(list) => list.push(object),
            absent => *absent = json!([object]),
        }
    }

    /// A name within the limit, and a note if that took cutting.
    fn name(&mut self, typed: &str) -> String {
        let whole = text::one_line(typed);
        let name = text::excerpt(&whole, text::NAME_LIMIT);
        if name != whole {
            self.changed(&name, "Its name was cut to 200 characters.");
        }
        name
    }

    /// The same for the same file each time, so that a second import finds the first one's services.
    fn slug(&mut self, name: &str) -> String {
        let base = text::slugs_for(name, "service").next().unwrap_or_default();
        let candidates = std::iter::once(base.clone())
            .chain((2..10).chain(self.slugs.len()..).map(|number| format!("{base}-{number}")));
        let slug = candidates.into_iter().find(|slug| !self.slugs.contains(slug)).unwrap_or_default();
        self.slugs.insert(slug.clone());
        slug
    }

    /// A number within Belfry's range, and a note if that took a change.
    fn within(&mut self, item: &str, what: &str, number: i64, range: std::ops::RangeInclusive<i64>) -> i64 {
        let held = number.clamp(*range.start(), *range.end());
        if held != number {
            self.changed(
                item,
                format!(
                    "Its {what} is {held}, not {number}: Belfry allows {} to {}.",
                    range.start(),
                    range.end()
                ),
            );
        }
        held
    }

    /// Adds a service with those of `monitors` that Belfry would take, and returns its slug. With none it is left out.
    fn add_watched(&mut self, mut service: Value, mut monitors: Vec<Value>) -> Option<String> {
        let name = words(&service["name"]).to_owned();
        monitors.retain_mut(|monitor| {
            // Neither tool posts incidents by itself.
            monitor["auto_publish"] = false.into();
            tidy(monitor);
            let vetted = from_value(monitor.clone()).and_then(monitors::settings::vet);
            vetted.map_err(|error| self.left_out(words(&monitor["name"]), error.detail)).is_ok()
        });
        (!monitors.is_empty()).then(|| {
            let slug = self.slug(&name);
            (service["slug"], service["monitors"]) = (slug.as_str().into(), monitors.into());
            self.add(Kind::Service, service);
            slug
        })
    }

    /// The name of a policy that pages these channels, or null for none.
    fn policy(&mut self, mut channels: Vec<String>) -> Value {
        channels.sort();
        channels.dedup();
        let name = text::excerpt(&format!("Notify {}", channels.join(", ")), text::NAME_LIMIT);
        if !channels.is_empty() && self.policies.insert(name.clone()) {
            self.add(Kind::Policy, json!({ "name": name, "steps": [{ "channels": channels }] }));
        }
        if channels.is_empty() { Value::Null } else { name.into() }
    }

    /// What holds for all monitors from another checker.
    fn note_alerting(&mut self) {
        if !manifest::items(&self.document["services"]).is_empty() {
            let words = "A monitor without alerts of its own pages every member and channel. With them, the owners are paged too \
                after 10 minutes without an acknowledgement. Failures are re-checked every 5 s, and incidents are staff-only until published.";
            self.changed("Alerting", words);
        }
    }

    /// As it will be applied.
    pub fn paused(mut self) -> Self {
        let services = self.document.get_mut("services").and_then(Value::as_array_mut).into_iter().flatten();
        let monitors = services.filter_map(|service| service.get_mut("monitors")?.as_array_mut()).flatten();
        monitors
            .filter(|monitor| monitor.is_object())
            .for_each(|monitor| monitor["is_active"] = false.into());
        self
    }
}

fn tidy(object: &mut Value) {
    let is_empty =
        |value: &Value| value.is_null() || value == "" || *value == json!([]) || *value == json!({});
    object.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !is_empty(value)));
}
