//! PagerDuty's Events API, version 2.

use serde_json::json;

use super::{
    Message, Occasion, Target,
    post::{self, Verdicts},
};
use crate::{egress::Egress, incidents::Severity, outbox::SendError, prelude::*, text};

pub const API: &str = "https://events.pagerduty.com/v2/enqueue";
const VERDICTS: Verdicts = Verdicts { gone: &[], refused: &[400] };

pub async fn send(egress: &Egress, target: &Target, message: &Message, now: Time) -> Result<(), SendError> {
    let actions: &[&str] = match message.occasion {
        Occasion::Page => &["trigger"],
        Occasion::Acknowledged => &["acknowledge"],
        Occasion::Resolved => &["resolve"],
        Occasion::Test => &["trigger", "resolve"],
        Occasion::Updated => &[],
    };
    let card = &message.card;
    for action in actions {
        let mut body =
            json!({ "routing_key": target.secret, "event_action": action, "dedup_key": message.key });
        if *action == "trigger" {
            let severity = match message.severity {
                Severity::Critical => "critical",
                Severity::Major => "error",
                Severity::Minor => "warning",
            };
            let summary = text::cut(&card.headline, 1024, char::len_utf8);
            body["payload"] = json!({ "summary": summary, "source": "Belfry", "severity": severity, "custom_details": { "details": card.text } });
            body["links"] =
                card.links.iter().map(|(label, url)| json!({ "href": url, "text": label })).collect();
        }
        post::send(egress, egress.post(&target.url).json(&body), &VERDICTS, now).await?;
    }
    Ok(())
}
