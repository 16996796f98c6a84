//! Block style, with what names a thing first and its long parts last.

use serde_json::Value;

use super::read::plain;

const FIRST: [&str; 14] = [
    "version",
    "slug",
    "name",
    "title",
    "kind",
    "page",
    "url",
    "host",
    "port",
    "pages",
    "channels",
    "schedules",
    "escalation_policies",
    "source",
];
const LAST: [&str; 6] = ["services", "monitors", "history", "updates", "incidents", "maintenances"];

pub fn write(value: &Value) -> String {
    lines(value).join("\n") + "\n"
}

/// None for what needs lines of its own.
fn inline(value: &Value) -> Option<String> {
    match value {
        Value::String(words) if is_safe(words) => Some(words.clone()),
        Value::String(_) => {
            let is_special = |c: char| {
                c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
            };
            let escape = |c: char| if is_special(c) { format!("\\u{:04x}", c as u32) } else { c.into() };
            Some(value.to_string().chars().map(escape).collect())
        }
        Value::Array(items) if !items.is_empty() => None,
        Value::Object(fields) if !fields.is_empty() => None,
        other => Some(other.to_string()),
    }
}

/// Whether every reader, also of YAML 1.1, takes it as this text without quotes.
fn is_safe(words: &str) -> bool {
    (words.starts_with(char::is_alphabetic) || words.starts_with("${"))
        && words.chars().all(|c| c.is_alphanumeric() || " -_./:@()?=&%+${}".contains(c))
        && !words.ends_with([' ', ':'])
        && !words.contains(": ")
        && plain(words).is_string()
        && !["y", "n", "yes", "no", "on", "off"].contains(&&*words.to_lowercase())
}

fn lines(value: &Value) -> Vec<String> {
    let mut written = Vec::new();
    match (inline(value), value) {
        (None, Value::Array(items)) => {
            for item in items {
                let marks = std::iter::once("- ").chain(std::iter::repeat("  "));
                written.extend(marks.zip(lines(item)).map(|(mark, line)| format!("{mark}{line}")));
            }
        }
        (None, Value::Object(fields)) => {
            let mut fields = Vec::from_iter(fields);
            let place = |list: &[&str], key: &str| list.iter().position(|each| *each == key);
            fields.sort_by_key(|(key, _)| (place(&LAST, key), place(&FIRST, key).unwrap_or(usize::MAX)));
            for (key, value) in fields {
                let key = inline(&key.as_str().into()).unwrap_or_default();
                match inline(value) {
                    Some(value) => written.push(format!("{key}: {value}")),
                    None => {
                        written.push(format!("{key}:"));
                        written.extend(lines(value).into_iter().map(|line| format!("  {line}")));
                    }
                }
            }
        }
        (scalar, _) => written.extend(scalar),
    }
    written
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use serde_json::json;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn what_is_written_reads_back_the_same(wild in "(?s).{0,12}", tricky in "(no|true|1|a|[ :#'${}\\-.\\n\\u{85}]){0,4}") {
            let value = json!({ "list": [{ &tricky: wild, "empty": [] }, [tricky, 1.5, null]] });
            prop_assert_eq!(crate::yaml::read(&super::write(&value)).unwrap().0, value);
        }
    }
}
