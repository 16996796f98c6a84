//! A reader of server-sent events.

use std::time::Duration;

use serde_json::Value;

pub struct Stream {
    response: reqwest::Response,
    buffer: Vec<u8>,
}

#[derive(Debug)]
pub struct Event {
    pub id: String,
    pub kind: String,
    pub data: Value,
}

impl Stream {
    pub async fn open(request: reqwest::RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        Self { response, buffer: Vec::new() }
    }

    /// None when the server has ended the stream.
    pub async fn next(&mut self) -> Option<Event> {
        tokio::time::timeout(Duration::from_secs(60), self.read()).await.expect("the stream hung")
    }

    async fn read(&mut self) -> Option<Event> {
        loop {
            let Some(end) = self.buffer.windows(2).position(|pair| pair == b"\n\n") else {
                self.buffer.extend(self.response.chunk().await.unwrap()?);
                continue;
            };
            let block = String::from_utf8(self.buffer.drain(..end + 2).collect()).unwrap();
            let field = |name| block.lines().find_map(|line| line.strip_prefix(name)).map(str::to_owned);
            if let (Some(id), Some(kind), Some(data)) = (field("id: "), field("event: "), field("data: ")) {
                return Some(Event { id, kind, data: serde_json::from_str(&data).unwrap() });
            }
        }
    }

    /// The events up to and including the first of this kind.
    pub async fn through(&mut self, kind: &str) -> Vec<Event> {
        let mut events: Vec<Event> = Vec::new();
        while events.last().is_none_or(|event| event.kind != kind) {
            events.push(self.next().await.expect("the stream ended"));
        }
        events
    }
}
