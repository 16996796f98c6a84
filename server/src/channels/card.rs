//! A message for people, before any service's markup. Its text is literal.

use crate::{prelude::*, text};

#[derive(Clone, Serialize, Deserialize)]
pub struct Card {
    pub headline: String,
    pub text: String,
    /// Labels and addresses, the most useful first.
    pub links: Vec<(String, String)>,
}

impl Card {
    /// The headline, the text and the links on lines of their own, within `limit`. The links are never cut.
    pub fn flatten(&self, limit: usize, size: fn(char) -> usize) -> String {
        let links: String = self.links.iter().map(|(label, url)| format!("\n{label}: {url}")).collect();
        let room = limit.saturating_sub(links.chars().map(size).sum());
        text::cut(format!("{}\n{}", self.headline, self.text).trim_end(), room, size) + &links
    }
}

/// The bytes that a character takes in a JSON string.
pub fn json_size(c: char) -> usize {
    if matches!(c, '"' | '\\' | '\n' | '\t') { 2 } else { c.len_utf8() }
}
