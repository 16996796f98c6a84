//! SMS through the operator's Twilio account. In hosted mode each segment costs a credit.

use super::{
    Card,
    post::{self, Verdicts},
};
use crate::{billing::credits, outbox::SendError, prelude::*, text};

const VERDICTS: Verdicts = Verdicts { gone: &[], refused: &[400] };
/// Two segments of the GSM alphabet, less what spelling out an ellipsis adds. Twilio would take 1,600.
const LIMIT: usize = 304;
const GSM: &str = "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./:;<=>?¡ÄÖÑÜ§¿äöñüà";
/// Each of these takes two places.
const GSM_EXTENDED: &str = "^{}\\[~]|€";

pub struct Twilio {
    pub account: String,
    pub token: String,
    /// A number, a sender's name, or the id of a messaging service.
    pub from: String,
    pub api_base: String,
}

pub fn number(app: &App, typed: &str) -> Result<String> {
    if app.config.twilio.is_none() {
        return Err(Error::invalid("phone", "This server cannot send SMS. Its operator can set up Twilio."));
    }
    text::phone("phone", typed)
}

fn gsm_size(c: char) -> Option<usize> {
    (c.is_ascii_alphanumeric() || GSM.contains(c)).then_some(1).or(GSM_EXTENDED.contains(c).then_some(2))
}

fn segments(text: &str) -> i64 {
    let (sizes, alone, each) = match text.chars().map(gsm_size).collect::<Option<Vec<_>>>() {
        Some(sizes) => (sizes, 160, 153),
        None => (text.chars().map(char::len_utf16).collect(), 70, 67),
    };
    if sizes.iter().sum::<usize>() <= alone {
        return 1;
    }
    // A character is never split between two segments.
    sizes
        .iter()
        .fold(
            (1, 0),
            |(count, used), size| if used + size > each { (count + 1, *size) } else { (count, used + size) },
        )
        .0
}

/// Only the first link is kept. One character outside the GSM alphabet more than doubles the price.
fn body(card: &Card) -> String {
    let short = Card { links: card.links.iter().take(1).cloned().collect(), ..card.clone() };
    short.flatten(LIMIT, |c| gsm_size(c).unwrap_or(c.len_utf16())).replace('…', "...")
}

/// What sending `card` would cost.
pub fn price(card: &Card) -> i64 {
    segments(&body(card))
}

pub async fn send(app: &App, scope: Scope, id: DeliveryId, to: &str, card: &Card) -> Result<(), SendError> {
    let twilio =
        app.config.twilio.as_ref().ok_or_else(|| SendError::permanent("This server cannot send SMS"))?;
    if !credits::charge(app, scope, id, price(card)).await? {
        return Err(SendError::permanent("There is not enough SMS credit"));
    }
    let sender = if twilio.from.starts_with("MG") { "MessagingServiceSid" } else { "From" };
    let url = format!("{}/2010-04-01/Accounts/{}/Messages.json", twilio.api_base, twilio.account);
    let request = app.egress.post(&url).basic_auth(&twilio.account, Some(&twilio.token));
    let request = request.form(&[("To", to), (sender, &twilio.from), ("Body", &body(card))]);
    let outcome = post::send(&app.egress, request, &VERDICTS, app.now()).await;
    // Without a reply it may have gone out, so the charge waits for the next attempt.
    if !outcome.as_ref().is_err_and(|error| error.message == post::NO_REPLY) {
        credits::settle(app, scope, id, if outcome.is_ok() { 0 } else { price(card) }).await?;
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn segments_follow_the_alphabet() {
        for (unit, times, expected) in [
            ("a", 160, 1),
            ("é", 161, 2),
            ("a", 307, 3),
            ("[", 80, 1),
            ("[", 153, 3),
            ("東", 70, 1),
            ("東", 71, 2),
            ("😀", 67, 3),
        ] {
            assert_eq!(segments(&unit.repeat(times)), expected, "{times} of {unit}");
        }
    }
}
