//! Cuts an import into parts, each a short transaction, so that no page waits behind it.

use serde_json::{Value, json};

use super::{Kind, items, words};
use crate::{prelude::*, text, yaml};

const PART_WEIGHT: usize = 400;
/// Of what every part repeats.
const SHARED_LIMIT: usize = 1 << 20;

/// Roughly how many plain writes an object and its monitors cost. Compiling a pattern is worth many.
pub fn weight(object: &Value) -> usize {
    fn entries(value: &Value) -> usize {
        let lists = value
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(field, _)| !["monitors", "history"].contains(&field.as_str()));
        lists.flat_map(|(_, list)| items(list)).map(|item| 1 + entries(item)).sum()
    }
    let patterns =
        items(&object["assertions"]).iter().filter(|each| words(&each["comparison"]).ends_with("matches"));
    let rows = items(&object["history"]).len() / 50 + entries(object) / 10;
    1 + patterns.count() * 25 + rows + items(&object["monitors"]).iter().map(weight).sum::<usize>()
}

/// Each has the pages, channels, schedules and policies, and some of the rest.
pub fn parts(mut shared: Value) -> Result<impl ExactSizeIterator<Item = Value> + Send> {
    // An import never moves the default page, so what is on the file's own must name it.
    let pages = shared
        .get_mut("pages")
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut);
    let default_page = Vec::from_iter(pages.filter_map(|page| {
        (page.remove("is_default")? == true).then(|| Value::from(text::excerpt(words(&page["slug"]), 100)))
    }))
    .pop();
    let (mut parts, mut load) = (vec![json!({})], 0);
    for section in [Kind::Service, Kind::Incident, Kind::Maintenance].map(Kind::section) {
        let Some(Value::Array(list)) = shared.as_object_mut().and_then(|sections| sections.remove(&section))
        else {
            continue;
        };
        for mut object in list {
            if let Some(page) = default_page.as_ref().filter(|_| object["page"].is_null()) {
                object["page"] = page.clone();
            }
            load += weight(&object);
            if load > PART_WEIGHT {
                load = weight(&object);
                parts.push(json!({}));
            }
            match &mut parts.last_mut().expect("there is always one")[&section] {
                Value::Array(list) => list.push(object),
                absent => *absent = vec![object].into(),
            }
        }
    }
    if shared.to_string().len() > SHARED_LIMIT {
        return Err(yaml::at_line(
            None,
            "Its pages, channels, schedules and policies are over 1 MiB together. Split it.",
        ));
    }
    Ok(parts.into_iter().map(move |mut part| {
        shared.as_object().into_iter().flatten().for_each(|(section, list)| part[section] = list.clone());
        part
    }))
}
