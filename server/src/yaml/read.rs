//! Builds values from the parser's events, so that size, depth and aliases are bounded as they arrive.

use std::collections::HashMap;

use axum::http::StatusCode;
use saphyr_parser::{Event, Parser, ScalarStyle};
use serde_json::{Map, Value};

use crate::{prelude::*, text};

const MOST_DEPTH: usize = 32;
/// A value costs its length and this much more. Aliases cost what they stand for.
const NODE_COST: usize = 100;
const BUDGET: usize = 64 << 20;

/// Where a value begins, and where each of its parts does.
#[derive(Default)]
pub struct Lines {
    line: Option<usize>,
    parts: HashMap<String, Lines>,
}

impl Lines {
    /// The line of the value at `path`, or of the nearest around it that is there.
    pub fn of<'a>(&self, path: impl IntoIterator<Item = &'a str>) -> Option<usize> {
        let mut here = self;
        for step in path {
            let Some(part) = here.parts.get(step) else { break };
            here = part;
        }
        here.line
    }
}

pub fn at_line(line: Option<usize>, words: &str) -> Error {
    let detail = line.map_or(words.into(), |line| format!("Line {line}: {words}"));
    Error::new(StatusCode::UNPROCESSABLE_ENTITY, "validation_failed", &detail).at("text", detail)
}

struct Reader<'a, I> {
    events: I,
    source: &'a str,
    /// Each with its cost and its depth.
    anchors: HashMap<usize, (Value, usize, usize)>,
    spent: usize,
    deepest: usize,
}

type Parsed<'a> = Result<(Event<'a>, saphyr_parser::Span), saphyr_parser::ScanError>;

/// An empty file is null.
pub fn read(source: &str) -> Result<(Value, Lines)> {
    let mut reader = Reader {
        events: Parser::new_from_str(source),
        source,
        anchors: HashMap::new(),
        spent: 0,
        deepest: 0,
    };
    let mut found = (Value::Null, Lines::default());
    loop {
        match reader.next()? {
            (Event::StreamEnd, _) => return Ok(found),
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd | Event::Nothing, _) => {}
            (event, line) => match reader.value(event, line, 0)? {
                (Value::Null, _) => {}
                document if found.0.is_null() => found = document,
                _ => return Err(at_line(Some(line), "A second document begins here. Keep one in a file.")),
            },
        }
    }
}

impl<'a, I: Iterator<Item = Parsed<'a>>> Reader<'a, I> {
    fn next(&mut self) -> Result<(Event<'a>, usize)> {
        match self.events.next() {
            None => Ok((Event::StreamEnd, 0)),
            Some(Ok((event, span))) => Ok((event, span.start.line())),
            Some(Err(error)) => {
                let line = error.marker().line();
                // A value can run on across lines, so the fault may be in a neighbour.
                let written = self.source.lines().skip(line.saturating_sub(2)).take(3).collect::<String>();
                let fix = match written {
                    _ if written.contains('\t') => "Indent with spaces, not tabs.",
                    _ if written.contains('\u{a0}') => "Replace the non-breaking spaces with plain ones.",
                    _ => "Check the indentation, and put quotes around text with : # [ or {.",
                };
                Err(at_line(Some(line), &format!("This is not valid YAML ({}). {fix}", error.info())))
            }
        }
    }

    fn spend(&mut self, cost: usize, depth: usize, line: usize) -> Result {
        (self.spent, self.deepest) = (self.spent + cost, self.deepest.max(depth));
        if depth > MOST_DEPTH {
            return Err(at_line(Some(line), &format!("This is nested more than {MOST_DEPTH} deep.")));
        } else if self.spent > BUDGET {
            return Err(at_line(
                Some(line),
                "The file is too large once its aliases are written out. Split it.",
            ));
        }
        Ok(())
    }

    fn value(&mut self, event: Event<'a>, line: usize, depth: usize) -> Result<(Value, Lines)> {
        let (before, deepest) = (self.spent, std::mem::take(&mut self.deepest));
        let mut lines = Lines { line: Some(line), parts: HashMap::new() };
        self.spend(NODE_COST, depth, line)?;
        let (value, anchor) = match event {
            Event::Scalar(words, style, anchor, tag) => {
                self.spend(words.len(), depth, line)?;
                let is_plain = style == ScalarStyle::Plain && tag.is_none_or(|tag| tag.suffix != "str");
                (if is_plain { plain(&words) } else { words.into() }, anchor)
            }
            Event::Alias(anchor) => {
                let inside_itself = || at_line(Some(line), "An alias cannot stand inside its own anchor.");
                let (_, cost, height) = *self.anchors.get(&anchor).ok_or_else(inside_itself)?;
                self.spend(cost, depth + height, line)?;
                (self.anchors[&anchor].0.clone(), 0)
            }
            Event::SequenceStart(anchor, _) => (self.sequence(&mut lines, depth + 1)?, anchor),
            Event::MappingStart(anchor, _) => (self.mapping(&mut lines, depth + 1)?, anchor),
            _ => return Err(at_line(Some(line), "The file ends in the middle of a value.")),
        };
        if anchor > 0 {
            let cost = self.spent - before;
            self.spend(cost, depth, line)?;
            self.anchors.insert(anchor, (value.clone(), cost, self.deepest - depth));
        }
        self.deepest = self.deepest.max(deepest);
        Ok((value, lines))
    }

    fn sequence(&mut self, lines: &mut Lines, depth: usize) -> Result<Value> {
        let mut items = Vec::new();
        loop {
            let (item, place) = match self.next()? {
                (Event::SequenceEnd, _) => return Ok(items.into()),
                (event, line) => self.value(event, line, depth)?,
            };
            lines.parts.insert(items.len().to_string(), place);
            items.push(item);
        }
    }

    fn mapping(&mut self, lines: &mut Lines, depth: usize) -> Result<Value> {
        let (mut fields, mut merged) = (Map::new(), Vec::new());
        loop {
            let (key, line) = match self.next()? {
                (Event::MappingEnd, _) => break,
                (event, line) => (self.value(event, line, depth)?.0, line),
            };
            let key = key.as_str().map_or_else(|| key.to_string(), str::to_owned);
            let (event, start) = self.next()?;
            let (value, place) = self.value(event, start, depth)?;
            match value {
                _ if key.starts_with('\u{a0}') => {
                    return Err(at_line(Some(line), "Indent with plain spaces, not non-breaking ones."));
                }
                Value::Array(sources) if key == "<<" => merged.extend(sources),
                source if key == "<<" => merged.push(source),
                _ if fields.contains_key(&key) => {
                    return Err(at_line(
                        Some(line),
                        &format!("`{}` is here twice. Is a - missing?", text::excerpt(&key, 50)),
                    ));
                }
                value => {
                    lines.parts.insert(key.clone(), Lines { line: Some(line), ..place });
                    fields.insert(key, value);
                }
            }
        }
        for (key, value) in merged.iter().filter_map(Value::as_object).flatten() {
            fields.entry(key).or_insert_with(|| value.clone());
        }
        Ok(fields.into())
    }
}

/// A number is one only if it reads back as it was written, so `+1555` and `1.10` stay text.
pub(super) fn plain(words: &str) -> Value {
    match words {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => match words.parse::<serde_json::Number>() {
            Ok(number) if number.to_string() == words => number.into(),
            _ => words.into(),
        },
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn anchors_merge_and_each_value_has_its_line() {
        let (value, lines) =
            read("base: &b {a: 1, b: 2}\nlist:\n  - <<: *b\n    b: +1555\n    c: 1.10\n").unwrap();
        assert_eq!(value["list"], json!([{ "a": 1, "b": "+1555", "c": "1.10" }]));
        assert_eq!([lines.of(["list", "0", "c"]), lines.of(["list", "0", "z"])], [Some(5), Some(3)]);
    }

    #[test]
    fn what_is_malformed_or_unbounded_is_refused_with_its_line() {
        let laughs: String =
            (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
        let tower: String = (1..100).map(|n| format!("a{n}: &a{n} [*a{}]\n", n - 1)).collect();
        for (source, words) in [
            (format!("a0: &a0 x\n{laughs}"), "too large once its aliases"),
            (format!("a0: &a0 x\n{tower}"), "nested more than 32 deep"),
            ("- ".repeat(100_000), "Line 1: This is nested"),
            ("[".repeat(100_000), "Line 1: This is n"),
            ("a: &a [*a]".into(), "inside its own anchor"),
            ("a: 1\na: 2".into(), "Line 2: `a` is here twice"),
            ("a:\n  b: 1\n\tc: 2".into(), "Indent with spaces"),
            ("a: 1\n---\nb: 2".into(), "Line 3: A second document"),
        ] {
            let detail = read(&source).err().unwrap().detail;
            assert!(detail.contains(words), "{detail}");
        }
    }
}
