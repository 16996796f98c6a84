//! A Discord webhook.

use serde_json::json;

use super::{
    Card,
    post::{self, Verdicts},
};
use crate::{egress::Egress, outbox::SendError, prelude::*, text};

/// Discord restricts the whole address after many such answers, so one is enough.
const VERDICTS: Verdicts = Verdicts { gone: &[401, 403, 404], refused: &[400] };
const LIMIT: usize = 2000;
const MARKS: &str = "\\*_~`|>#[]<-";
const SUPPRESS_EMBEDS: u8 = 4;

fn literal(text: &str, limit: usize) -> String {
    let cut = text::cut(text, limit, |c| c.len_utf16() + usize::from(MARKS.contains(c)));
    cut.chars().flat_map(|c| MARKS.contains(c).then_some('\\').into_iter().chain([c])).collect()
}

pub async fn send(egress: &Egress, url: &str, card: &Card, now: Time) -> Result<(), SendError> {
    let links: Vec<_> = card.links.iter().map(|(label, url)| format!("[{label}](<{url}>)")).collect();
    let (head, foot) =
        (format!("**{}**\n", literal(&card.headline, 500)), format!("\n{}", links.join(" · ")));
    let room = LIMIT.saturating_sub(head.encode_utf16().count() + foot.encode_utf16().count());
    let body = json!({ "content": head + &literal(&card.text, room) + &foot, "allowed_mentions": { "parse": [] }, "flags": SUPPRESS_EMBEDS });
    // Without `wait`, a message that is not stored is still answered with a success.
    let mut url = url::Url::parse(url).map_err(SendError::permanent)?;
    url.query_pairs_mut().append_pair("wait", "true");
    post::send(egress, egress.post(url.as_str()).json(&body), &VERDICTS, now).await
}
