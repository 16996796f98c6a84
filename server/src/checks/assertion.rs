//! What an HTTP reply must be like, beyond its status.

use std::{borrow::Cow, cell::OnceCell, time::Duration};

use axum::http::{HeaderMap, HeaderName};
use serde_json::Value;

use super::pattern::Pattern;
use crate::{prelude::*, text};

text_enum! {
    #[schema(as = AssertionSource)]
    pub enum Source {
        Body = "body",
        Header = "header",
        Json = "json",
        ResponseTime = "response_time",
    }
}

text_enum! {
    pub enum Comparison {
        Contains = "contains",
        NotContains = "not_contains",
        Equals = "equals",
        NotEquals = "not_equals",
        /// A regular expression, found anywhere unless it is anchored.
        Matches = "matches",
        NotMatches = "not_matches",
        LessThan = "less_than",
        GreaterThan = "greater_than",
        AtMost = "at_most",
        AtLeast = "at_least",
        Exists = "exists",
        NotExists = "not_exists",
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Assertion {
    pub source: Source,
    /// A header's name, or a JSON path such as `$.items[0].state` or `$.items.length()`.
    pub property: Option<String>,
    pub comparison: Comparison,
    /// Text, also for numbers. A response time is in milliseconds.
    #[serde(default, deserialize_with = "scalar")]
    pub value: Option<String>,
}

/// People write `200` and `true` without quotes.
fn scalar<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Option::<Value>::deserialize(deserializer)?.map(|value| written(&value).into_owned()))
}

fn written(value: &Value) -> Cow<'_, str> {
    value.as_str().map_or_else(|| value.to_string().into(), Cow::from)
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn vet(assertions: &mut [Assertion]) -> Result {
    if assertions.len() > 20 {
        return Err(Error::invalid("assertions", "Use at most 20 assertions."));
    }
    // Patterns are compiled inside a write transaction, so what they may cost is bounded beforehand.
    let is_pattern =
        |each: &&Assertion| matches!(each.comparison, Comparison::Matches | Comparison::NotMatches);
    let patterns =
        Vec::from_iter(assertions.iter().filter(is_pattern).filter_map(|each| each.value.as_deref()));
    if patterns.len() > 4 || patterns.into_iter().map(Pattern::folds).sum::<usize>() > 8 {
        return Err(Error::invalid(
            "assertions",
            "Use at most 4 patterns, with at most 8 classes where case is ignored.",
        ));
    }
    (1..).zip(assertions).try_for_each(|(place, assertion)| {
        assertion.vet().map_err(|fault| Error::invalid("assertions", format!("Assertion {place}: {fault}")))
    })
}

pub struct Subject<'a> {
    headers: &'a HeaderMap,
    body: &'a str,
    is_whole: bool,
    took: Duration,
    json: OnceCell<Option<Value>>,
}

impl<'a> Subject<'a> {
    pub fn new(headers: &'a HeaderMap, body: &'a str, is_whole: bool, took: Duration) -> Self {
        Self { headers, body, is_whole, took, json: OnceCell::new() }
    }

    fn json(&self) -> Result<&Value, &'static str> {
        let fault = if self.is_whole { "The reply is not JSON" } else { "The reply's JSON is over 2 MiB" };
        self.json.get_or_init(|| serde_json::from_str(self.body).ok()).as_ref().ok_or(fault)
    }
}

impl Assertion {
    pub fn keyword(keyword: &str) -> Self {
        Self {
            source: Source::Body,
            property: None,
            comparison: Comparison::Contains,
            value: Some(keyword.into()),
        }
    }

    pub fn reads_body(&self) -> bool {
        matches!(self.source, Source::Body | Source::Json)
    }

    fn vet(&mut self) -> Result<(), String> {
        use Comparison::*;
        let property = self.property.take().unwrap_or_default().trim().to_owned();
        let value = self.value.take().unwrap_or_default();
        let fault = match (self.source, self.comparison) {
            _ if property.len() > 300 || value.chars().count() > 1000 => "Use at most 1,000 characters.",
            (Source::Header, _) if HeaderName::try_from(&property).is_err() => "Enter a header's name.",
            (Source::Json, _) if JsonPath::parse(&property).is_none() => {
                "Enter a path such as $.items[0].state, without wildcards or filters."
            }
            (Source::ResponseTime, comparison) if comparison != LessThan => {
                "A response time takes less_than."
            }
            (Source::Body, LessThan | GreaterThan | AtMost | AtLeast | Exists | NotExists) => {
                "The body is compared as text."
            }
            (_, LessThan | GreaterThan | AtMost | AtLeast) if number(&value).is_none() => "Enter a number.",
            (_, Contains | NotContains | Matches | NotMatches) if value.is_empty() => {
                "Enter what to look for."
            }
            (source, comparison) => {
                if matches!(comparison, Matches | NotMatches) {
                    Pattern::new(&value)?;
                }
                self.property = matches!(source, Source::Header | Source::Json).then_some(property);
                self.value = (!matches!(comparison, Exists | NotExists)).then_some(value);
                return Ok(());
            }
        };
        Err(fault.into())
    }

    /// Says what is wrong, if anything is.
    pub fn judge(&self, subject: &Subject) -> Result<(), String> {
        use Comparison::*;
        let (property, wanted) =
            (self.property.as_deref().unwrap_or_default(), self.value.as_deref().unwrap_or_default());
        let quoted =
            |words: &str| format!("\"{}\"", text::excerpt(&words.chars().take(101).collect::<String>(), 100));
        let mut is_number = false;
        let (name, found): (String, Option<Cow<str>>) = match self.source {
            Source::Body if subject.is_whole => ("The reply".into(), Some(subject.body.into())),
            Source::Body => ("The first 2 MiB of the reply".into(), Some(subject.body.into())),
            Source::ResponseTime => {
                let took = subject.took.as_millis();
                let is_quick = number(wanted).is_some_and(|limit| (took as f64) < limit);
                return if is_quick {
                    Ok(())
                } else {
                    Err(format!("The reply took {took} ms, expected under {wanted} ms"))
                };
            }
            Source::Header => {
                let values = subject.headers.get_all(property).iter();
                let values: Vec<_> = values.map(|value| String::from_utf8_lossy(value.as_bytes())).collect();
                (format!("The header {property}"), (!values.is_empty()).then(|| values.join(", ").into()))
            }
            Source::Json => {
                let json = subject.json()?;
                let found = JsonPath::parse(property).and_then(|path| path.find(json));
                is_number = found.as_deref().is_some_and(Value::is_number);
                (property.into(), found.map(|value| written(&value).into_owned().into()))
            }
        };
        let Some(found) = found else {
            return if self.comparison == NotExists { Ok(()) } else { Err(format!("{name} is missing")) };
        };
        let numbers = number(&found).zip(number(wanted));
        let is_equal = || found.trim() == wanted.trim() || is_number && numbers.is_some_and(|(a, b)| a == b);
        let is_matched = || {
            let too_costly = || format!("The pattern {} is too costly to match. Simplify it", quoted(wanted));
            Pattern::new(wanted)?.is_in(&found).ok_or_else(too_costly)
        };
        let (holds, expectation) = match self.comparison {
            Contains => (found.contains(wanted), "it to contain "),
            NotContains => (!found.contains(wanted), "it not to contain "),
            Equals => (is_equal(), ""),
            NotEquals => (!is_equal(), "anything but "),
            Matches => (is_matched()?, "it to match "),
            NotMatches => (!is_matched()?, "it not to match "),
            LessThan => (numbers.is_some_and(|(found, wanted)| found < wanted), "less than "),
            GreaterThan => (numbers.is_some_and(|(found, wanted)| found > wanted), "more than "),
            AtMost => (numbers.is_some_and(|(found, wanted)| found <= wanted), "at most "),
            AtLeast => (numbers.is_some_and(|(found, wanted)| found >= wanted), "at least "),
            Exists => (true, ""),
            NotExists => return Err(format!("{name} is present")),
        };
        let wanted = quoted(wanted);
        match (self.source, self.comparison) {
            _ if holds => Ok(()),
            (Source::Body, Contains) => Err(format!("{wanted} is not in t{}", &name[1..])),
            (Source::Body, NotContains) => Err(format!("{wanted} is in the reply")),
            (Source::Body, Matches) => Err(format!("{name} does not match {wanted}")),
            (Source::Body, NotMatches) => Err(format!("{name} matches {wanted}")),
            _ => Err(format!("{name} is {}, expected {expectation}{wanted}", quoted(&found))),
        }
    }
}

/// A path to one value. Wildcards and filters are left out, since their cost has no bound.
struct JsonPath<'a> {
    steps: Vec<&'a str>,
    wants_length: bool,
}

impl<'a> JsonPath<'a> {
    fn parse(typed: &'a str) -> Option<Self> {
        let path = typed.strip_suffix(".length()");
        let mut rest = path.unwrap_or(typed);
        rest = rest.strip_prefix('$').unwrap_or(rest);
        let mut steps = Vec::new();
        while !rest.is_empty() {
            let step;
            (step, rest) = if let Some(inner) = rest.strip_prefix("['") {
                inner.split_once("']")?
            } else if let Some(inner) = rest.strip_prefix("[\"") {
                inner.split_once("\"]")?
            } else if let Some(inner) = rest.strip_prefix('[') {
                inner.split_once(']').filter(|(index, _)| index.parse::<isize>().is_ok())?
            } else {
                let name = rest.strip_prefix('.').unwrap_or(rest);
                Some(name.split_at(name.find(['.', '[']).unwrap_or(name.len())))
                    .filter(|(name, _)| !name.is_empty() && !name.contains(['*', '(', ']']))?
            };
            steps.push(step);
        }
        (!typed.is_empty()).then_some(Self { steps, wants_length: path.is_some() })
    }

    fn find<'v>(&self, root: &'v Value) -> Option<Cow<'v, Value>> {
        let value = self.steps.iter().try_fold(root, |value, step| match value {
            Value::Array(items) => {
                let index: isize = step.parse().ok()?;
                items.get(usize::try_from(index).ok().or(items.len().checked_add_signed(index))?)
            }
            _ => value.get(step),
        })?;
        let length = match value {
            _ if !self.wants_length => return Some(Cow::Borrowed(value)),
            Value::Array(items) => items.len(),
            Value::Object(members) => members.len(),
            other => written(other).chars().count(),
        };
        Some(Cow::Owned(length.into()))
    }
}
