//! `${NAME}` in a file. Values come with the request: the server's own environment is never read.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{prelude::*, yaml};

pub type Variables = BTreeMap<String, String>;

/// The one key of what stands in for a text whose variable was not given.
const UNSET: &str = "$unset";
pub const GROWTH_LIMIT: usize = 20 << 20;

pub fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The values in this process's environment of all that `text` could mean as a variable.
pub fn from_environment(text: &str, needs_braces: bool) -> Variables {
    let after_marks = text.split(if needs_braces { "${" } else { "$" }).skip(1);
    let names = after_marks.filter_map(|rest| {
        rest.trim_start_matches('{').split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()
    });
    names
        .filter(|name| is_name(name))
        .filter_map(|name| Some((name.into(), std::env::var(name).ok()?)))
        .collect()
}

pub fn too_large() -> Error {
    yaml::at_line(None, "The file is over 20 MiB once its variables are filled in.")
}

/// The variable for lack of which a value is not known.
pub fn unset(value: &Value) -> Option<&str> {
    value.get(UNSET)?.as_str()
}

pub fn expand(document: &mut Value, given: &Variables) -> Result {
    let (mut waiting, mut grown) = (vec![document], 0);
    while let Some(value) = waiting.pop() {
        match value {
            Value::Array(items) => waiting.extend(items),
            Value::Object(fields) => waiting.extend(fields.values_mut()),
            Value::String(text) if text.contains("${") => *value = fill(text, given, &mut grown)?,
            _ => {}
        }
    }
    Ok(())
}

fn fill(mut rest: &str, given: &Variables, grown: &mut usize) -> Result<Value> {
    let mut filled = String::new();
    while let Some((before, after)) = rest.split_once("${") {
        let name = after.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default();
        match (before.strip_suffix('$'), after[name.len()..].strip_prefix('}').filter(|_| is_name(name))) {
            (None, Some(following)) => {
                let Some(value) = given.get(name) else { return Ok(json!({ UNSET: name })) };
                *grown += value.len();
                if *grown > GROWTH_LIMIT {
                    return Err(too_large());
                }
                filled.extend([before, value]);
                rest = following;
            }
            (escaped, _) => {
                filled.extend([escaped.unwrap_or(before), "${"]);
                rest = after;
            }
        }
    }
    Ok((filled + rest).into())
}

/// Makes every text read back as it is.
pub fn escape(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(escape),
        Value::Object(fields) => fields.values_mut().for_each(escape),
        Value::String(text) => *text = text.replace("${", "$${"),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_are_filled_in_once_and_escaped_text_stays() {
        let given = Variables::from([("A".into(), "${A}".into())]);
        let mut value = json!(["x${A}y", "$A ${1} ${A", "Bearer ${B}"]);
        expand(&mut value, &given).unwrap();
        assert_eq!(
            (&value[0], &value[1], unset(&value[2])),
            (&json!("x${A}y"), &json!("$A ${1} ${A"), Some("B"))
        );
        let literal = json!(["${A}", "$${A}", "$$${A}${", "$$"]);
        let mut value = literal.clone();
        escape(&mut value);
        expand(&mut value, &given).unwrap();
        assert_eq!(value, literal);
    }
}
