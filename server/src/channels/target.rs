//! Where a channel's messages go. It is stored encrypted, since any part may be a credential.

use url::Url;

use super::{ChannelKind, Message, discord, email, ntfy, pagerduty, slack, sms, teams, telegram, webhook};
use crate::{egress, outbox::SendError, prelude::*, text};

#[derive(Default, Serialize, Deserialize)]
pub struct Target {
    pub(super) url: String,
    /// A signing secret, a bot's or ntfy's token, or a routing key.
    pub(super) secret: String,
    /// A chat, a topic, a phone number or an email address.
    pub(super) recipient: String,
    /// Whether an email address has agreed to get alerts.
    #[serde(default)]
    pub(super) is_confirmed: bool,
}

#[derive(Default)]
pub struct TargetPatch {
    pub url: Option<String>,
    pub token: Option<String>,
    pub routing_key: Option<String>,
    pub chat_id: Option<String>,
    pub topic: Option<String>,
    pub phone: Option<String>,
    pub email: Option<String>,
}

/// The usual address, and which fields hold the secret and the recipient.
fn layout(kind: ChannelKind) -> (&'static str, &'static str, &'static str) {
    use ChannelKind::*;
    match kind {
        Webhook | Slack | Discord | Teams => ("", "", ""),
        Sms => ("", "", "phone"),
        Email => ("", "", "email"),
        Telegram => (telegram::API, "token", "chat_id"),
        Ntfy => (ntfy::SERVER, "token", "topic"),
        PagerDuty => (pagerduty::API, "routing_key", ""),
    }
}

impl Target {
    /// Those that were given for it.
    pub(super) fn fields(self, kind: ChannelKind) -> impl Iterator<Item = (&'static str, String)> {
        let (usual, secret, recipient) = layout(kind);
        let url = if self.url.trim_end_matches('/') == usual.trim_end_matches('/') {
            String::new()
        } else {
            self.url
        };
        let all = [("url", url), (secret, self.secret), (recipient, self.recipient)];
        all.into_iter().filter(|(field, value)| !field.is_empty() && !value.is_empty())
    }

    pub fn phone(number: String) -> Self {
        Self { recipient: number, ..Self::default() }
    }

    pub fn host(&self) -> String {
        Url::parse(&self.url).map(|url| egress::display_host(&url)).unwrap_or_default()
    }

    pub fn apply(&mut self, app: &App, kind: ChannelKind, patch: TargetPatch) -> Result {
        use ChannelKind::*;
        let (usual, secret, recipient) = layout(kind);
        let not_for_it =
            |field| Error::invalid(field, format!("A channel of the kind {} has no {field}.", kind.as_str()));
        let typed = patch.url.filter(|typed| !typed.trim().is_empty());
        let has_url = !matches!(kind, Sms | Email);
        if !has_url && typed.is_some() {
            return Err(not_for_it("url"));
        }
        if has_url && (typed.is_some() || self.url.is_empty()) {
            let url = app.egress.parse_url("url", typed.as_deref().unwrap_or(usual))?;
            // A stored token is never sent to a server that it was not given for.
            if !secret.is_empty() && Url::parse(&self.url).is_ok_and(|before| before.origin() != url.origin())
            {
                self.secret.clear();
            }
            self.url = url.into();
        }
        for (field, given) in [
            ("token", patch.token),
            ("routing_key", patch.routing_key),
            ("chat_id", patch.chat_id),
            ("topic", patch.topic),
            ("phone", patch.phone),
            ("email", patch.email),
        ] {
            match given {
                Some(typed) if field == secret => self.secret = word(field, &typed)?,
                Some(typed) if field == recipient && kind == Sms => {
                    self.recipient = sms::number(app, &typed)?
                }
                Some(typed) if field == recipient && kind == Email => {
                    let address = text::email(field, &typed)?;
                    self.is_confirmed &= address == self.recipient;
                    self.recipient = address;
                }
                Some(typed) if field == recipient => self.recipient = word(field, &typed)?,
                Some(_) => return Err(not_for_it(field)),
                None => {}
            }
        }
        if kind == Webhook && self.secret.is_empty() {
            self.secret = webhook::new_secret();
        }
        for (field, value) in
            [(recipient, &self.recipient), (if kind == Ntfy { "" } else { secret }, &self.secret)]
        {
            if !field.is_empty() && value.is_empty() {
                return Err(Error::invalid(field, "This is required."));
            }
        }
        Ok(())
    }

    pub async fn send(
        &self,
        app: &App,
        scope: Scope,
        kind: ChannelKind,
        id: DeliveryId,
        message: &Message,
    ) -> Result<(), SendError> {
        let (egress, card, now) = (&app.egress, &message.card, app.now());
        match kind {
            ChannelKind::Webhook => {
                webhook::send(egress, &self.url, &self.secret, id, message.payload.clone(), now).await
            }
            ChannelKind::Slack => slack::send(egress, &self.url, card, now).await,
            ChannelKind::Discord => discord::send(egress, &self.url, card, now).await,
            ChannelKind::Teams => teams::send(egress, &self.url, card, now).await,
            ChannelKind::Telegram => telegram::send(egress, self, card, now).await,
            ChannelKind::Ntfy => ntfy::send(egress, self, message, now).await,
            ChannelKind::PagerDuty => pagerduty::send(egress, self, message, now).await,
            ChannelKind::Email => email::send(app, &self.recipient, id, card).await,
            ChannelKind::Sms => sms::send(app, scope, id, &self.recipient, card).await,
        }
    }
}

/// These go into paths and headers.
fn word(field: &str, typed: &str) -> Result<String> {
    let word = text::line(field, typed)?;
    match word.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_:@".contains(&b)) {
        true => Ok(word),
        false => Err(Error::invalid(field, "Use only letters, digits and - _ : @")),
    }
}
