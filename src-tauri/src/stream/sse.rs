//! Splits the bytes of a server-sent event stream into events.

use std::mem;

use crate::error::{Error, Result};

/// Far above any real event; it bounds what a broken server can make the app hold.
const MAX_EVENT_BYTES: usize = 4 << 20;

#[derive(Debug, Default, PartialEq)]
pub struct Event {
    pub id: Option<String>,
    pub name: String,
    pub data: String,
}

#[derive(Default)]
pub struct Parser {
    /// Bytes, because a chunk can end inside a character.
    line: Vec<u8>,
    event: Event,
}

impl Parser {
    /// The events that `chunk` completes.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<Vec<Event>> {
        let mut events = Vec::new();
        for piece in chunk.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece);
            if self.line.len() + self.event.data.len() > MAX_EVENT_BYTES {
                return Err(Error::EventTooLarge);
            }
            if piece.ends_with(b"\n") {
                let line = mem::take(&mut self.line);
                events.extend(self.read_line(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n'])));
            }
        }
        Ok(events)
    }

    fn read_line(&mut self, line: &str) -> Option<Event> {
        if line.is_empty() {
            let mut event = mem::take(&mut self.event);
            // Drops the last line's newline, and with it any block that had no data.
            return event.data.pop().map(|_| event);
        }
        let (field, value) = line.split_once(':').unwrap_or((line, ""));
        let value = value.strip_prefix(' ').unwrap_or(value);
        match field {
            "id" => self.event.id = Some(value.to_owned()),
            "event" => self.event.name = value.to_owned(),
            "data" => self.event.data.extend([value, "\n"]),
            _ => {}
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_are_the_same_however_the_bytes_are_cut() {
        let stream = ": hello\n\nid: 7\r\nevent: a\r\ndata: é\r\ndata:two\r\n\r\nevent:b\ndata: {}\n\nid: 9\ndata: cut";
        let expected = [
            Event { id: Some("7".into()), name: "a".into(), data: "é\ntwo".into() },
            Event { id: None, name: "b".into(), data: "{}".into() },
        ];
        for size in 1..=stream.len() {
            let mut parser = Parser::default();
            let events: Vec<_> =
                stream.as_bytes().chunks(size).flat_map(|chunk| parser.feed(chunk).unwrap()).collect();
            assert_eq!(events, expected, "chunks of {size}");
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        let endless = vec![b'x'; MAX_EVENT_BYTES + 1];
        assert!(matches!(Parser::default().feed(&endless), Err(Error::EventTooLarge)));
    }
}
