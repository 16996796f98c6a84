//! Cuts an import into parts, each a short transaction, so that no page waits behind it.

use serde_json::Value;

use super::{Kind, items};

const PART_WEIGHT: usize = 400;

/// Roughly how many plain writes an object and its monitors cost. Compiling a pattern is worth many.
pub fn weight(object: &Value) -> usize {
    let patterns = items(&object["assertions"])
        .iter()
        .filter(|each| super::words(&each["comparison"]).ends_with("matches"));
    let rows = items(&object["history"]).len() / 50
        + items(&object["updates"]).len() / 10
        + items(&object["services"]).len();
    1 + patterns.count() * 25 + rows + items(&object["monitors"]).iter().map(weight).sum::<usize>()
}

/// Each has the pages, channels, schedules and policies, and some of the rest.
pub fn parts(mut document: Value) -> Vec<Value> {
    let mut lists = Vec::new();
    for section in [Kind::Service, Kind::Incident, Kind::Maintenance].map(Kind::section) {
        if let Some(Value::Array(list)) =
            document.as_object_mut().and_then(|sections| sections.remove(&section))
        {
            lists.extend(list.into_iter().map(|object| (section.clone(), object)));
        }
    }
    let (mut parts, mut load) = (vec![document.clone()], 0);
    for (section, object) in lists {
        load += weight(&object);
        if load > PART_WEIGHT {
            load = weight(&object);
            parts.push(document.clone());
        }
        match &mut parts.last_mut().expect("there is always one")[section] {
            Value::Array(list) => list.push(object),
            absent => *absent = vec![object].into(),
        }
    }
    parts
}
