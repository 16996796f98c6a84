//! Kuma's notifications.

use std::collections::HashMap;

use serde_json::json;

use super::Row;
use crate::{
    importers::{Conversion, written},
    manifest::Kind,
};

/// Returns the name of each that became a channel, by its id.
pub fn add(rows: &[Row], conversion: &mut Conversion) -> HashMap<String, String> {
    let mut names = HashMap::<String, String>::new();
    for row in rows {
        let (config, mut name) = (row.json("config"), conversion.name(&row.text("name")));
        if name.is_empty() || names.values().any(|other| *other == name) {
            name = conversion.name(&format!("{name} {}", row.text("id")));
        }
        let of = |key: &str| written(&config[key]);
        let mut channel = match of("type").to_lowercase().as_str() {
            "slack" => json!({ "kind": "slack", "url": of("slackwebhookURL") }),
            "discord" => json!({ "kind": "discord", "url": of("discordWebhookUrl") }),
            "teams" => json!({ "kind": "teams", "url": of("webhookUrl") }),
            "telegram" => {
                json!({ "kind": "telegram", "token": of("telegramBotToken"), "chat_id": of("telegramChatID"), "url": of("telegramServerUrl") })
            }
            "ntfy" if !of("ntfypassword").is_empty() => {
                conversion.left_out(&name, "Belfry signs in to ntfy by token only.");
                continue;
            }
            "ntfy" => {
                json!({ "kind": "ntfy", "url": of("ntfyserverurl"), "topic": of("ntfytopic"), "token": of("ntfyaccesstoken") })
            }
            "pagerduty" => {
                json!({ "kind": "pagerduty", "routing_key": of("pagerdutyIntegrationKey"), "url": of("pagerdutyIntegrationUrl") })
            }
            "twilio" => json!({ "kind": "sms", "phone": of("twilioToNumber") }),
            "smtp" => {
                if of("smtpTo").contains(',') || !(of("smtpCC") + &of("smtpBCC")).is_empty() {
                    conversion.changed(
                        &name,
                        "Only its first recipient was taken. Invite the others, or add a channel for each.",
                    );
                }
                json!({ "kind": "email", "email": of("smtpTo").split(',').next() })
            }
            "webhook" => {
                conversion
                    .changed(&name, "It gets Belfry's signed JSON, without Kuma's body or extra headers.");
                json!({ "kind": "webhook", "url": of("webhookURL") })
            }
            other => {
                conversion
                    .left_out(&name, format!("Belfry has no {other} channel. A signed webhook may serve."));
                continue;
            }
        };
        (channel["name"], channel["is_active"]) =
            (name.as_str().into(), row.is_off("active").then_some(false).into());
        conversion.add(Kind::Channel, channel);
        names.insert(row.text("id"), name);
    }
    names
}
