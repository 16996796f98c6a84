//! A Slack incoming webhook.

use serde_json::json;

use super::{
    Card,
    post::{self, Verdicts},
};
use crate::{egress::Egress, outbox::SendError, prelude::*, text};

const VERDICTS: Verdicts = Verdicts { gone: &[403, 404, 410], refused: &[400] };

/// Escapes the three characters with which text could mention people, and stays within `limit` after that.
fn literal(text: &str, limit: usize) -> String {
    let size = |c: char| if matches!(c, '&' | '<' | '>') { 5 } else { c.len_utf16() };
    text::cut(text, limit, size).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub async fn send(egress: &Egress, url: &str, card: &Card, now: Time) -> Result<(), SendError> {
    let plain = |text, limit| json!({ "type": "plain_text", "text": literal(text, limit), "emoji": false });
    let mut blocks = vec![json!({ "type": "header", "text": plain(&card.headline, 150) })];
    if !card.text.is_empty() {
        blocks.push(json!({ "type": "section", "text": plain(&card.text, 3000) }));
    }
    let links: Vec<_> =
        card.links.iter().map(|(label, url)| format!("<{url}|{}>", literal(label, 75))).collect();
    blocks.push(json!({ "type": "section", "text": { "type": "mrkdwn", "text": links.join("  ·  "), "verbatim": true } }));
    let body = json!({ "text": literal(&card.headline, 300), "mrkdwn": false, "unfurl_links": false, "blocks": blocks });
    post::send(egress, egress.post(url).json(&body), &VERDICTS, now).await
}
