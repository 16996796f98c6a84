//! A Telegram bot that writes to one chat.

use serde_json::{Value, json};

use super::{
    Card, Target,
    post::{self, Verdicts},
};
use crate::{egress::Egress, outbox::SendError, prelude::*};

pub const API: &str = "https://api.telegram.org";
const VERDICTS: Verdicts = Verdicts { gone: &[401, 403, 404], refused: &[400] };
const LIMIT: usize = 4096;

/// Telegram mentions whoever has the name after an `@`, unless that is marked as code.
fn without_mentions(text: &str) -> Vec<Value> {
    let entity = |(at, _)| {
        let name = text[at + 1..].bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count();
        json!({ "type": "code", "offset": text[..at].encode_utf16().count(), "length": name + 1 })
    };
    text.match_indices('@').take(90).map(entity).collect()
}

pub async fn send(egress: &Egress, target: &Target, card: &Card, now: Time) -> Result<(), SendError> {
    let text = card.flatten(LIMIT, char::len_utf16);
    let body = json!({ "chat_id": target.recipient, "text": text, "entities": without_mentions(&text), "link_preview_options": { "is_disabled": true } });
    let url = format!("{}/bot{}/sendMessage", target.url.trim_end_matches('/'), target.secret);
    post::send(egress, egress.post(&url).json(&body), &VERDICTS, now).await
}
