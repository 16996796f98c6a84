//! Mail to an address that is no member's, such as a team's list.

use super::Card;
use crate::{mail::letters::Notice, outbox::SendError, prelude::*};

pub async fn send(app: &App, to: &str, id: DeliveryId, card: &Card) -> Result<(), SendError> {
    let (label, url) = card.links.first().cloned().unwrap_or_default();
    let notice = Notice {
        heading: card.headline.clone(),
        text: card.text.clone(),
        button: (if label == "Acknowledge" { "Acknowledge" } else { "Open Belfry" }, url),
        footer: "Belfry sent this because this address is one of a team's alert channels.".into(),
        ..Notice::default()
    };
    app.mailer.send(id, to, notice.mail()?).await
}
