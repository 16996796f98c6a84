//! Mail to an address that is no member's, such as a team's list. In hosted mode it may be a stranger's,
//! so it gets nothing that a tenant wrote until it has agreed.

use axum::{Router, extract::State, http::StatusCode, response::Response, routing::get};

use super::{Card, Channel, ChannelKind, Target};
use crate::{
    http::{ClientIp, Path},
    mail::letters::Notice,
    orgs,
    outbox::SendError,
    prelude::*,
    public,
};

pub const UNCONFIRMED: &str =
    "This address has not agreed to get alerts yet. A test sends it the link to do so";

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

pub fn lacks_consent(app: &App, kind: ChannelKind, target: &Target) -> bool {
    kind == ChannelKind::Email && app.config.is_hosted() && !target.is_confirmed
}

fn claim(channel: ChannelId, target: &Target) -> String {
    format!("channel {channel} {}", target.recipient)
}

/// Takes the place of a message, which therefore fails.
pub async fn ask(
    app: &App,
    scope: Scope,
    channel: ChannelId,
    target: &Target,
    id: DeliveryId,
) -> Result<(), SendError> {
    if app.limits.opt_in.spend(&target.recipient).is_ok() {
        let organization = orgs::current(&mut app.db.read().scoped(scope)).await?;
        let notice = Notice {
            heading: "May Belfry send alerts to this address?".into(),
            text: format!("The organization {} wants its alerts to come here.", organization.slug),
            button: (
                "Review",
                format!(
                    "{}/c/{channel}/{}",
                    app.config.public_url,
                    app.secrets.sign(&claim(channel, target))
                ),
            ),
            footer: "If you do not know them, ignore this: you will get no alerts.".into(),
            ..Notice::default()
        };
        app.mailer.send(id, &target.recipient, notice.mail()?).await?;
    }
    Err(SendError::permanent(UNCONFIRMED))
}

pub fn consent_routes() -> Router<App> {
    let offer = async || {
        public::Notice::asking(
            "Get alerts at this address?".into(),
            "Every incident that this channel is told of will be mailed here.".into(),
            "Agree",
        )
    };
    Router::new().route(
        "/c/{id}/{signature}",
        get(offer).post(async |app, ip, link| agree(app, ip, link).await.unwrap_or_else(public::error_page)),
    )
}

async fn agree(
    State(app): State<App>,
    ip: ClientIp,
    Path((id, signature)): Path<(ChannelId, String)>,
) -> Result<Response> {
    app.limits.public.spend(ip.0)?;
    let dead =
        || Error::new(StatusCode::NOT_FOUND, "link_invalid", "Ask for a new one with the channel's test.");
    let scope = app.db.read().find::<Across<Channel>>(id).await?.ok_or_else(dead)?.scope;
    let mut change = Change::begin(&app, scope, None).await?;
    let mut channel: Channel = change.get(id).await?;
    let target = Target { is_confirmed: true, ..channel.target(&app)? };
    if !app.secrets.verify(&claim(id, &target), &signature) {
        return Err(dead());
    }
    (channel.sealed_target, channel.last_error) = (app.secrets.seal(id.0, &target)?, None);
    change.save(&channel).await?;
    let view = channel.view(&app, change.plan());
    change.announce("changed", &view).await?;
    change.commit().await?;
    Ok(public::Notice::before_console(
        "Alerts will come here",
        "An admin of the organization can stop them again.",
    ))
}
