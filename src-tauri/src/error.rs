//! What can go wrong, in sentences that the console shows as they are.

use reqwest::StatusCode;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::origin::Origin;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("Enter the server's address, such as status.example.com.")]
    InvalidAddress,
    #[error("Choose a server first.")]
    NoServer,
    #[error("No Belfry server answers at {0}. Check the address.")]
    NotBelfry(Origin),
    #[error(
        "Could not connect to {0}. Check the address; if the server has no HTTPS, start it with http://."
    )]
    NoHttps(Origin),
    #[error("Could not reach the server. Check its address and your connection.")]
    Unreachable(#[from] reqwest::Error),
    #[error("The server answered {0}. Try again in a moment.")]
    Refused(StatusCode),
    #[error("The server sent a reply that this version of the app cannot read.")]
    UnreadableReply(#[from] serde_json::Error),
    #[error("The server stopped answering.")]
    Silent,
    #[error("The server sent an event that is too large.")]
    EventTooLarge,
    #[error("The console may not make this request.")]
    ForbiddenRequest,
    #[error("Only http and https links can be opened.")]
    ForbiddenLink,
    #[error("Could not open the browser: {0}")]
    Browser(#[source] std::io::Error),
    #[error("This server does not offer single sign-on.")]
    NoSso,
    #[error("Could not start single sign-on: {0}")]
    SsoStart(#[source] std::io::Error),
    #[error("{0}")]
    SsoRefused(String),
    #[error("The sign-in was not finished in the browser. Try again.")]
    SsoAbandoned,
    #[error("Could not save the settings: {0}")]
    SaveSettings(#[source] std::io::Error),
    #[error("Could not save the file in Downloads: {0}")]
    SaveFile(#[source] std::io::Error),
    #[error("Could not change what starts at login: {0}")]
    StartAtLogin(String),
    #[error("This computer is not showing notifications. Check that its notification service is running.")]
    NoNotifications,
}

impl Error {
    fn code(&self) -> &'static str {
        match self {
            Self::InvalidAddress => "invalid_address",
            Self::NoServer => "no_server",
            Self::NotBelfry(_) => "not_belfry",
            Self::NoHttps(_) | Self::Unreachable(_) | Self::Silent => "unreachable",
            Self::Refused(_) => "refused",
            Self::UnreadableReply(_) | Self::EventTooLarge => "unreadable_reply",
            Self::ForbiddenRequest | Self::ForbiddenLink => "forbidden",
            Self::NoSso | Self::SsoRefused(_) | Self::SsoAbandoned => "sso_failed",
            Self::Browser(_)
            | Self::SsoStart(_)
            | Self::SaveSettings(_)
            | Self::SaveFile(_)
            | Self::StartAtLogin(_)
            | Self::NoNotifications => "system",
        }
    }
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut error = serializer.serialize_struct("Error", 2)?;
        error.serialize_field("code", self.code())?;
        error.serialize_field("message", &self.to_string())?;
        error.end()
    }
}
