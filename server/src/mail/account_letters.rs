//! Mail to a person about their own account.

use super::{Mail, letters::Notice};
use crate::{invitations::Invitation, members::Role, prelude::*};

pub fn verification(url: String) -> Result<Mail> {
    Notice {
        heading: "Confirm your email address".into(),
        text: "Welcome to Belfry. Once your address is confirmed, you can invite your team and send updates to subscribers.".into(),
        button: ("Confirm address", url),
        footer: "The link works for 3 days. If you did not sign up, ignore this mail.".into(),
        ..Notice::default()
    }
    .mail()
}

pub fn password_reset(url: String) -> Result<Mail> {
    Notice {
        heading: "Reset your password".into(),
        text: "Someone asked to reset the password of your Belfry account. Choosing a new one signs all your devices out.".into(),
        button: ("Choose a new password", url),
        footer: "The link works once, for an hour. If you did not ask for it, ignore this mail: your password stays as it is.".into(),
        ..Notice::default()
    }
    .mail()
}

pub fn password_changed(app: &App) -> Result<Mail> {
    Notice {
        heading: "Your password was changed".into(),
        text: "The password of your Belfry account was changed, and your other devices were signed out. \
               Sign in again in the desktop app, or it cannot alert you."
            .into(),
        button: ("Open Belfry", format!("{}/app/", app.config.public_url)),
        footer: "If this was not you, reset your password from the sign-in screen now.".into(),
        ..Notice::default()
    }
    .mail()
}

pub fn invitation(invitation: &Invitation, organization: &str, url: String) -> Result<Mail> {
    let role = match invitation.role {
        Role::Member => "a member",
        Role::Admin => "an admin",
        Role::Owner => "an owner",
    };
    Notice {
        heading: format!("Join {organization} on Belfry"),
        text: format!("{} has invited you to join {organization} as {role}. The team uses Belfry to watch its services and handle incidents.", invitation.invited_by),
        button: ("See the invitation", url),
        footer: format!("The link works for 7 days, for {} only. If you do not know them, ignore this mail.", invitation.email),
        ..Notice::default()
    }
    .mail()
}
