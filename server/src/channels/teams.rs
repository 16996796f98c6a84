//! A Microsoft Teams Workflows webhook, which takes an Adaptive Card.

use serde_json::json;

use super::{
    Card,
    card::json_size,
    post::{self, Verdicts},
};
use crate::{egress::Egress, outbox::SendError, prelude::*, text};

const VERDICTS: Verdicts = Verdicts { gone: &[401, 403, 404, 410], refused: &[400, 413] };
/// Leaves room for the rest in a message of about 28 KB.
const TEXT_BYTES: usize = 12_000;

pub async fn send(egress: &Egress, url: &str, card: &Card, now: Time) -> Result<(), SendError> {
    // Unlike a text block, a run is never read as Markdown.
    let run = |text: String, weight| json!({ "type": "RichTextBlock", "inlines": [{ "type": "TextRun", "text": text, "weight": weight }] });
    let actions: Vec<_> = card
        .links
        .iter()
        .map(|(label, url)| json!({ "type": "Action.OpenUrl", "title": label, "url": url }))
        .collect();
    let content = json!({
        "type": "AdaptiveCard",
        "version": "1.4",
        "body": [run(card.headline.clone(), "Bolder"), run(text::cut(&card.text, TEXT_BYTES, json_size), "Default")],
        "actions": actions,
    });
    let body = json!({ "type": "message", "attachments": [{ "contentType": "application/vnd.microsoft.card.adaptive", "content": content }] });
    post::send(egress, egress.post(url).json(&body), &VERDICTS, now).await
}
