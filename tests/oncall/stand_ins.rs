//! Stand-ins for the chat and paging services. Each refuses what its service documents as invalid, and
//! otherwise gives the text that a person would see.

use axum::http::StatusCode;

use crate::harness::*;

fn need(holds: bool, rule: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(rule.into()) }
}

fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub async fn start(kind: &'static str) -> Target {
    let target = Target::start().await;
    target.answer(move |seen| match shown(kind, seen) {
        Ok(_) => (if kind == "pagerduty" { StatusCode::ACCEPTED } else { StatusCode::OK }, String::new()),
        Err(rule) => (StatusCode::BAD_REQUEST, rule),
    });
    target
}

pub fn shown(kind: &str, seen: &Seen) -> Result<String, String> {
    match kind {
        "slack" => slack(&seen.json()),
        "discord" => discord(seen),
        "teams" => teams(seen),
        "telegram" => telegram(seen),
        "ntfy" => ntfy(seen),
        "pagerduty" => pagerduty(&seen.json()),
        _ => twilio(seen),
    }
}

fn slack(body: &Value) -> Result<String, String> {
    need(!string(&body["text"]).contains('<'), "the fallback text can mention people")?;
    let mut shown = String::new();
    for block in items(&body["blocks"]) {
        let text = string(&block["text"]["text"]);
        need(
            (1..=if block["type"] == "header" { 150 } else { 3000 }).contains(&units(text)),
            "invalid_blocks",
        )?;
        let is_plain = block["text"]["type"] == "plain_text";
        need(
            if is_plain {
                !text.contains('<')
            } else {
                text.split('<').skip(1).all(|link| link.starts_with("http"))
            },
            "a mention",
        )?;
        shown += &format!("{}\n", text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"));
    }
    Ok(shown)
}

fn discord(seen: &Seen) -> Result<String, String> {
    let body = seen.json();
    need(
        seen.path.ends_with("wait=true") && body["allowed_mentions"] == json!({ "parse": [] }),
        "mentions are allowed",
    )?;
    need(units(string(&body["content"])) <= 2000, "content is over 2,000")?;
    // A mark that is not escaped is formatting, and is not seen.
    let (mut shown, mut characters) = (String::new(), string(&body["content"]).chars());
    while let Some(c) = characters.next() {
        shown.extend(if c == '\\' { characters.next() } else { Some(c).filter(|c| !"*_~`|".contains(*c)) });
    }
    Ok(shown)
}

fn teams(seen: &Seen) -> Result<String, String> {
    let attachment = &seen.json()["attachments"][0];
    need(
        seen.body.len() <= 28_000 && attachment["contentType"] == "application/vnd.microsoft.card.adaptive",
        "not a card of 28 KB",
    )?;
    let runs = items(&attachment["content"]["body"])
        .flat_map(|block| items(&block["inlines"]))
        .map(|run| string(&run["text"]));
    Ok(runs
        .chain(items(&attachment["content"]["actions"]).map(|action| string(&action["url"])))
        .collect::<Vec<_>>()
        .join("\n"))
}

fn telegram(seen: &Seen) -> Result<String, String> {
    let body = seen.json();
    let text = string(&body["text"]);
    need(seen.path == "/bot1:s3cret/sendMessage" && body["chat_id"] == "-100", "chat not found")?;
    need(units(text) <= 4096 && body["parse_mode"].is_null(), "message is too long")?;
    for (at, _) in text.match_indices('@') {
        need(
            items(&body["entities"])
                .any(|entity| entity["type"] == "code" && entity["offset"] == units(&text[..at])),
            "a mention",
        )?;
    }
    Ok(text.into())
}

fn ntfy(seen: &Seen) -> Result<String, String> {
    let body = seen.json();
    need(seen.body.len() <= 4096 && items(&body["actions"]).count() <= 3, "too large")?;
    need(
        seen.path == "/" && body["topic"] == "pages" && seen.header("authorization") == "Bearer s3cret",
        "unauthorized",
    )?;
    Ok([&body["title"], &body["message"], &body["click"]].map(string).join("\n"))
}

fn pagerduty(body: &Value) -> Result<String, String> {
    need(
        body["routing_key"] == "s3cret" && (1..=255).contains(&string(&body["dedup_key"]).len()),
        "invalid routing key",
    )?;
    if body["event_action"] != "trigger" {
        return need(["acknowledge", "resolve"].contains(&string(&body["event_action"])), "invalid action")
            .map(|()| String::new());
    }
    let payload = &body["payload"];
    need(
        (1..=1024).contains(&string(&payload["summary"]).len()) && payload["source"].is_string(),
        "invalid summary",
    )?;
    need(
        ["critical", "error", "warning", "info"].contains(&string(&payload["severity"])),
        "invalid severity",
    )?;
    Ok([&payload["summary"], &payload["custom_details"]["details"], &body["links"][0]["href"]]
        .map(string)
        .join("\n"))
}

fn twilio(seen: &Seen) -> Result<String, String> {
    let field = |name| {
        url::form_urlencoded::parse(seen.body.as_bytes())
            .find(|(key, _)| key == name)
            .unwrap_or_default()
            .1
            .into_owned()
    };
    need(
        seen.path == "/2010-04-01/Accounts/AC1/Messages.json"
            && seen.header("authorization") == "Basic QUMxOnMzY3JldA==",
        "authenticate",
    )?;
    need(field("To") == "+15555550100" && field("From") == "+15555550199", "not a valid phone number")?;
    need((1..=1600).contains(&field("Body").chars().count()), "the body is over 1,600")
        .map(|()| field("Body"))
}

pub fn twilio_settings(stand_in: &Target) -> [(&str, &str); 4] {
    [
        ("TWILIO_ACCOUNT_SID", "AC1"),
        ("TWILIO_AUTH_TOKEN", "s3cret"),
        ("TWILIO_FROM", "+15555550199"),
        ("TWILIO_API_BASE", &stand_in.url),
    ]
}
