//! Gatus's conditions, as statuses, assertions and limits.

use serde_json::{Value, json};

use crate::{
    checks::MonitorKind,
    clock,
    importers::{Conversion, status_ranges},
};

const OPERATORS: [&str; 6] = ["==", "!=", "<=", ">=", ">", "<"];

/// With the placeholder on the left.
#[derive(Clone, Copy)]
struct Condition<'a> {
    left: &'a str,
    operator: &'a str,
    right: &'a str,
}

enum Meaning {
    /// Any check of this kind tests it.
    Implied,
    Status,
    Assertion(Value),
    Field(&'static str, Value),
    Domain(u64),
    /// It passes when the target is broken, so without it the monitor would mean the opposite.
    Inverted,
    Lost,
}

fn parse(written: &str) -> Option<Condition<'_>> {
    let (operator, (left, right)) = OPERATORS
        .iter()
        .find_map(|operator| Some((*operator, written.split_once(&format!(" {operator} "))?)))?;
    let (left, right) = (left.trim(), right.trim());
    let mirrored = OPERATORS
        .into_iter()
        .find(|other| *other == operator.replace('<', "#").replace('>', "<").replace('#', ">"))?;
    let is_placeholder = |side: &str| {
        ["[", "len([", "has(["]
            .iter()
            .any(|start| side.strip_prefix(start).is_some_and(|rest| rest.starts_with(char::is_uppercase)))
    };
    match (is_placeholder(left), is_placeholder(right)) {
        (true, false) => Some(Condition { left, operator, right }),
        (false, true) => Some(Condition { left: right, operator: mirrored, right: left }),
        _ => None,
    }
}

fn argument<'a>(function: &str, written: &'a str) -> Option<&'a str> {
    written.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')
}

fn escape(literal: &str) -> String {
    literal
        .chars()
        .flat_map(|c| r"\.+*?()|[]{}^$".contains(c).then_some('\\').into_iter().chain([c]))
        .collect()
}

/// `pat()` or `any()` as a regular expression for a whole value.
fn pattern(right: &str) -> Option<String> {
    let glob = |glob: &str| escape(glob).replace(r"\*", ".*").replace(r"\?", ".");
    let choices = |list: &str| Vec::from_iter(list.split(',').map(|choice| escape(choice.trim()))).join("|");
    let inner = argument("pat", right).map(glob).or_else(|| argument("any", right).map(choices))?;
    Some(format!(r"(?s)^\s*(?:{inner})\s*$"))
}

/// The text of `pat(*text*)`.
fn contained(right: &str) -> Option<&str> {
    argument("pat", right)?
        .strip_prefix('*')?
        .strip_suffix('*')
        .filter(|text| !text.is_empty() && !text.contains(['*', '?', '[', '\\']))
}

impl Condition<'_> {
    /// None if the right side is not about numbers.
    fn holds_for(self, status: i64) -> Option<bool> {
        let digits = status.to_string();
        let is_like = |glob: &str| match glob.split_once('*') {
            Some((start, end)) => digits.starts_with(start) && digits.ends_with(end.trim_start_matches('*')),
            None => digits == glob,
        };
        let is_any =
            argument("any", self.right).map(|list| list.split(',').any(|choice| choice.trim() == digits));
        let number = self.right.parse::<i64>().ok();
        let is_equal =
            || is_any.or(argument("pat", self.right).map(is_like)).or(number.map(|number| number == status));
        Some(match self.operator {
            "==" => is_equal()?,
            "!=" => !is_equal()?,
            "<" => status < number?,
            "<=" => status <= number?,
            ">" => status > number?,
            _ => status >= number?,
        })
    }

    /// A length is written in milliseconds, or with a unit.
    fn milliseconds(self) -> Option<u64> {
        self.right.parse().ok().or_else(|| Some(clock::read_length(self.right)?.as_millis() as u64))
    }

    fn assertion(self) -> Option<Value> {
        let (counted, present) = (argument("len", self.left), argument("has", self.left));
        let path = counted.or(present).unwrap_or(self.left).strip_prefix("[BODY]")?;
        let is_negative = self.operator == "!=";
        let not = if is_negative { "not_" } else { "" };
        let (comparison, value) = match (self.operator, contained(self.right), pattern(self.right)) {
            ("==" | "!=", ..) if present.is_some() => {
                let must_exist = self.right.parse::<bool>().ok()? != is_negative;
                (if must_exist { "exists" } else { "not_exists" }.into(), None)
            }
            // A class in a glob is left to the report.
            _ if argument("pat", self.right).is_some_and(|glob| glob.contains(['[', '\\'])) => return None,
            ("==" | "!=", Some(text), _) => (format!("{not}contains"), Some(text.to_owned())),
            ("==" | "!=", _, Some(pattern)) => (format!("{not}matches"), Some(pattern)),
            ("==" | "!=", ..) => (format!("{not}equals"), Some(self.right.into())),
            (operator, ..) => {
                let names =
                    [("<", "less_than"), ("<=", "at_most"), (">", "greater_than"), (">=", "at_least")];
                self.right.parse::<f64>().ok()?;
                (names.iter().find(|(sign, _)| *sign == operator)?.1.into(), Some(self.right.into()))
            }
        };
        let is_whole_body = path.is_empty() && ["==", "!="].contains(&self.operator) && present.is_none();
        let mut assertion = match counted {
            // Gatus counts either items or bytes, by what the body turns out to be.
            Some(_) if path.is_empty() => return None,
            None if is_whole_body => json!({ "source": "body" }),
            _ => {
                json!({ "source": "json", "property": format!("${path}{}", if counted.is_some() { ".length()" } else { "" }) })
            }
        };
        assertion["comparison"] = comparison.into();
        value.into_iter().for_each(|value| assertion["value"] = value.into());
        Some(assertion)
    }

    fn meaning(self, kind: MonitorKind, monitor: &Value) -> Meaning {
        use MonitorKind::*;
        let validity = || self.milliseconds().map(|least| (least / 1000).max(1));
        let is_free = |field| monitor[field].is_null();
        let meaning = match (self.left, self.operator, self.right, kind) {
            ("[CONNECTED]", "==", "true", _) | ("[CONNECTED]", "!=", "false", _) => Some(Meaning::Implied),
            ("[DNS_RCODE]", "==", "NOERROR", Dns) | ("[BODY].status", "==", "SERVING", Grpc) => Some(Meaning::Implied),
            ("[BODY]", "==", "pat(*)", _) => Some(Meaning::Implied),
            ("[BODY]", "==", "pat(*.*.*.*)", Dns) if monitor["record_type"] == "A" => Some(Meaning::Implied),
            ("[CONNECTED]", ..) | ("[DNS_RCODE]", "==", ..) | ("[DNS_RCODE]", "!=", "NOERROR", _) => Some(Meaning::Inverted),
            ("[STATUS]", .., Http) => self.holds_for(200).map(|_| Meaning::Status),
            ("[RESPONSE_TIME]", "<" | "<=", ..) => self.milliseconds().map(|limit| {
                let limit = limit.saturating_add(u64::from(self.operator == "<="));
                match kind {
                    Http => Meaning::Assertion(json!({ "source": "response_time", "comparison": "less_than", "value": limit.to_string() })),
                    _ => Meaning::Field("degraded_after_ms", limit.saturating_sub(1).max(1).into()),
                }
            }),
            ("[CERTIFICATE_EXPIRATION]", ">" | ">=", ..) if kind.takes("min_validity_seconds") && is_free("min_validity_seconds") => {
                validity().map(|least| Meaning::Field("min_validity_seconds", least.into()))
            }
            ("[DOMAIN_EXPIRATION]", ">" | ">=", ..) => validity().map(Meaning::Domain),
            (.., Http) => self.assertion().map(Meaning::Assertion),
            ("[BODY]", "==", right, Dns) if pattern(right).is_none() && is_free("expect") => Some(Meaning::Field("expect", right.into())),
            ("[BODY]", "==", right, Tcp | WebSocket) if is_free("expect") => contained(right).map(|text| Meaning::Field("expect", text.into())),
            _ => None,
        };
        meaning.unwrap_or(Meaning::Lost)
    }
}

/// None if the monitor must be left out. Otherwise, for how many seconds its domain must stay valid, if that is asked.
pub fn apply(
    name: &str,
    kind: MonitorKind,
    written: &[String],
    monitor: &mut Value,
    conversion: &mut Conversion,
) -> Option<Option<u64>> {
    let (mut statuses, mut assertions, mut domain) = (Vec::new(), Vec::new(), None);
    for text in written {
        let condition = parse(text);
        match condition.map_or(Meaning::Lost, |condition| condition.meaning(kind, monitor)) {
            Meaning::Implied => {}
            Meaning::Status => statuses.extend(condition),
            Meaning::Assertion(assertion) => {
                if assertion["source"] == "json"
                    && assertion["comparison"] != "not_exists"
                    && text.contains(" != ")
                {
                    conversion.changed(name, format!("`{text}` also fails when the value is missing."));
                }
                assertions.push(assertion);
            }
            Meaning::Field(field, value) => {
                if field == "degraded_after_ms" {
                    conversion.changed(name, format!("When `{text}` fails, it is degraded and not down."));
                }
                monitor[field] = value;
            }
            Meaning::Domain(least) => domain = Some(least),
            Meaning::Inverted => {
                conversion.left_out(name, format!("`{text}` expects a failure, which Belfry cannot."));
                return None;
            }
            Meaning::Lost => {
                conversion.changed(name, format!("`{text}` has no counterpart, and is not checked."))
            }
        }
    }
    if kind == MonitorKind::Http {
        let accepts = |status| statuses.iter().all(|condition| condition.holds_for(status) == Some(true));
        let ranges = status_ranges(monitor["follow_redirects"] != false, accepts);
        if ranges.is_empty() {
            conversion.left_out(
                name,
                "No final status meets its conditions. To expect a redirect, set client.ignore-redirect.",
            );
            return None;
        }
        (monitor["accepted_statuses"], monitor["assertions"]) = (ranges.into(), assertions.into());
    }
    Some(domain)
}
