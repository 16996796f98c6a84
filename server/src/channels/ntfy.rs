//! A push to a phone, through an ntfy server.

use serde_json::json;

use super::{
    Message, Occasion, Target,
    card::json_size,
    post::{self, Verdicts},
};
use crate::{egress::Egress, incidents::Severity, outbox::SendError, prelude::*, text};

pub const SERVER: &str = "https://ntfy.sh";
const VERDICTS: Verdicts = Verdicts { gone: &[401, 403], refused: &[400, 413] };
/// Leaves room for the title and the links in 4,096 bytes.
const TEXT_BYTES: usize = 2600;

pub async fn send(egress: &Egress, target: &Target, message: &Message, now: Time) -> Result<(), SendError> {
    let (card, is_page) = (&message.card, message.occasion == Occasion::Page);
    let actions = card.links.iter().enumerate().map(|(index, (label, url))| match is_page && index == 0 {
        true => json!({ "action": "http", "method": "POST", "label": label, "url": url, "clear": true }),
        false => json!({ "action": "view", "label": label, "url": url }),
    });
    let body = json!({
        "topic": target.recipient,
        "title": text::cut(&card.headline, 400, json_size),
        "message": text::cut(&card.text, TEXT_BYTES, json_size),
        "priority": match message.severity {
            Severity::Critical if is_page => 5,
            Severity::Major if is_page => 4,
            _ => 3,
        },
        "click": card.links.first().map(|(_, url)| url),
        "actions": actions.collect::<Vec<_>>(),
    });
    let mut request = egress.post(&target.url).json(&body);
    if !target.secret.is_empty() {
        request = request.bearer_auth(&target.secret);
    }
    post::send(egress, request, &VERDICTS, now).await
}
