//! Replies captured from Statuspage, held against ours. `.ci/run` runs this when it has them.

use std::collections::{BTreeMap, BTreeSet};

use super::statuspage::{api, busy_page};
use crate::harness::*;

/// The types found at each path.
type Shape = BTreeMap<String, BTreeSet<&'static str>>;

fn note(shape: &mut Shape, path: String, value: &Value) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            items.iter().for_each(|item| note(shape, format!("{path}[]"), item));
            "array"
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(name, field)| note(shape, format!("{path}.{name}"), field));
            "object"
        }
    };
    shape.entry(path).or_default().insert(kind);
}

#[tokio::test]
#[ignore = "needs replies of Statuspage's API in the folder that STATUSPAGE_SAMPLES names"]
async fn every_field_of_statuspages_replies_is_in_ours_with_the_same_type() {
    let world = World::new().await;
    let past = busy_page(&world).await;
    let files = std::fs::read_dir(std::env::var("STATUSPAGE_SAMPLES").unwrap()).unwrap();
    let files: Vec<_> = files
        .map(|entry| entry.unwrap().path())
        .filter(|file| file.extension() == Some("json".as_ref()))
        .collect();
    assert!(!files.is_empty());
    for file in files {
        let sample: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        let resource = match (sample.get("incident"), sample.get("components")) {
            (Some(_), _) => format!("incidents/{}", past.id()),
            (_, Some(_)) => "summary".into(),
            _ => "status".into(),
        };
        let (mut theirs, mut ours) = (Shape::new(), Shape::new());
        note(&mut theirs, String::new(), &sample);
        note(&mut ours, String::new(), &api(&world, &resource).await);
        for (path, expected) in theirs {
            let found = ours.get(&path).unwrap_or_else(|| panic!("{}: we have no {path}", file.display()));
            // A field that is only ever null in a sample says nothing of its type.
            let fits = expected == ["null"].into() || found.is_subset(&expected);
            assert!(fits, "{}: {path} is {found:?}, not {expected:?}", file.display());
        }
    }
}
