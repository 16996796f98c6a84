//! Sending mail: by SMTP, or into files when none is configured.

pub mod account_letters;
pub mod letters;

use std::{path::PathBuf, time::Duration};

use anyhow::anyhow;
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{
        Mailbox, MultiPart,
        header::{HeaderName, HeaderValue},
    },
};

use crate::{config::Config, outbox::SendError, prelude::*};

text_enum! {
    pub enum MailDelivery {
        Smtp = "smtp",
        /// Written to `mail/*.eml` in the server's data folder, so nobody receives it.
        Files = "files",
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Mail {
    pub subject: String,
    pub text: String,
    pub html: String,
    /// Shown in place of the server's own name.
    pub sender_name: Option<String>,
    pub unsubscribe_url: Option<String>,
}

pub struct Mailer {
    from: Mailbox,
    transport: Transport,
}

enum Transport {
    Smtp(AsyncSmtpTransport<Tokio1Executor>),
    Files(PathBuf),
}

impl Mailer {
    pub fn new(config: &Config) -> anyhow::Result<Self> {
        let transport = match &config.smtp_url {
            Some(url) => {
                let builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(url)
                    .map_err(|error| anyhow!("BELFRY_SMTP_URL: {error}"))?;
                Transport::Smtp(builder.timeout(Some(Duration::from_secs(10))).build())
            }
            None => Transport::Files(config.data_dir.join("mail")),
        };
        Ok(Self { from: config.mail_from.clone(), transport })
    }

    pub fn delivery(&self) -> MailDelivery {
        match self.transport {
            Transport::Smtp(_) => MailDelivery::Smtp,
            Transport::Files(_) => MailDelivery::Files,
        }
    }

    /// `id` becomes the Message-ID, by which receivers can drop a repeat.
    pub async fn send(&self, id: DeliveryId, to: &str, mail: Mail) -> Result<(), SendError> {
        let message = self.compose(id, to, mail).map_err(SendError::permanent)?;
        match &self.transport {
            Transport::Smtp(smtp) => smtp.send(message).await.map(drop).map_err(|error| {
                // Other permanent replies, such as a refused password, are the operator's to mend.
                let no_such_mailbox =
                    error.status().is_some_and(|code| matches!(u16::from(code), 501 | 550..=553));
                if no_such_mailbox {
                    SendError::permanent(format!("SMTP: {error}"))
                } else {
                    SendError::passing(format!("SMTP: {error}"))
                }
            }),
            Transport::Files(folder) => {
                let (draft, path) = (folder.join(format!("{id}.tmp")), folder.join(format!("{id}.eml")));
                tokio::fs::create_dir_all(folder).await.map_err(SendError::passing)?;
                tokio::fs::write(&draft, message.formatted()).await.map_err(SendError::passing)?;
                tokio::fs::rename(draft, &path).await.map_err(SendError::passing)?;
                tracing::info!(path = %path.display(), "no SMTP server is set, so a mail was written to a file");
                Ok(())
            }
        }
    }

    fn compose(&self, id: DeliveryId, to: &str, mail: Mail) -> anyhow::Result<Message> {
        let header =
            |name, value: &str| HeaderValue::new(HeaderName::new_from_ascii_str(name), value.to_owned());
        let mut message = Message::builder()
            .from(Mailbox::new(mail.sender_name.or(self.from.name.clone()), self.from.email.clone()))
            .to(Mailbox::new(None, to.parse()?))
            .subject(mail.subject)
            .message_id(Some(format!("<{id}@{}>", self.from.email.domain())))
            .raw_header(header("Auto-Submitted", "auto-generated"));
        if let Some(url) = mail.unsubscribe_url {
            message = message
                .raw_header(header("List-Unsubscribe", &format!("<{url}>")))
                .raw_header(header("List-Unsubscribe-Post", "List-Unsubscribe=One-Click"));
        }
        Ok(message.multipart(MultiPart::alternative_plain_html(mail.text, mail.html))?)
    }
}
