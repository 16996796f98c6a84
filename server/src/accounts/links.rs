//! The links that we mail to a person: to prove their address, and to set a new password.

use std::time::Duration;

use axum::http::StatusCode;

use super::{
    User,
    store::{self, OneTimeToken, Purpose},
};
use crate::{
    change,
    clock::{HOUR, days},
    mail::account_letters,
    outbox,
    prelude::*,
    secrets,
    signals::Signal,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TokenForm {
    /// The last segment of the link in the mail.
    pub token: String,
}

async fn issue(
    app: &App,
    db: &mut Conn,
    user: &User,
    purpose: Purpose,
    lifetime: Duration,
) -> Result<String> {
    let token = secrets::random_token();
    db.insert(&OneTimeToken {
        hash: secrets::fingerprint(&token),
        user_id: user.id,
        purpose,
        expires_at: Some(app.now() + lifetime),
    })
    .await?;
    Ok(format!("{}/account/{}/{token}", app.config.public_url, purpose.as_str()))
}

fn dead_link() -> Error {
    Error::new(
        StatusCode::NOT_FOUND,
        "link_invalid",
        "This link has expired or has been used. Ask for a new one.",
    )
}

async fn look_up(app: &App, purpose: Purpose, token: &str) -> Result<OneTimeToken> {
    let found = app.db.read().find::<OneTimeToken>(secrets::fingerprint(token.trim())).await?;
    found.filter(|found| found.purpose == purpose && found.expires_at > Some(app.now())).ok_or_else(dead_link)
}

/// Uses a token up, and so proves the address that it was sent to.
async fn redeem(app: &App, token: OneTimeToken) -> Result<Conn> {
    let mut db = app.db.write().await?;
    if !store::spend_token(&mut db, token.user_id, token.purpose, token.hash).await? {
        return Err(dead_link());
    }
    store::mark_verified(&mut db, token.user_id, app.now()).await?;
    Ok(db)
}

pub async fn send_verification(app: &App, db: &mut Conn, user: &User) -> Result<Signal> {
    let url = issue(app, db, user, Purpose::Verify, days(3)).await?;
    outbox::post_letter(app, db, &user.email, account_letters::verification(url)?).await
}

pub async fn verify_email(app: &App, token: &str) -> Result {
    redeem(app, look_up(app, Purpose::Verify, token).await?).await?.commit().await
}

/// Does nothing for an unknown address, and does not say so.
pub async fn send_reset(app: &App, email: &str) -> Result {
    let Some(user) = store::by_email(&mut app.db.read(), email).await? else { return Ok(()) };
    let mut db = app.db.write().await?;
    let url = issue(app, &mut db, &user, Purpose::Reset, HOUR).await?;
    let wake = outbox::post_letter(app, &mut db, email, account_letters::password_reset(url)?).await?;
    change::commit(app, db, vec![wake]).await
}

pub async fn is_reset_link(app: &App, token: &str) -> Result {
    look_up(app, Purpose::Reset, token).await.map(drop)
}

/// Signs nobody in, so a second factor is still asked for. A refused password does not use the link up.
pub async fn reset_password(app: &App, token: &str, password: String) -> Result {
    let token = look_up(app, Purpose::Reset, token).await?;
    let (user, hash) =
        (app.db.read().get(token.user_id).await?, app.passwords.hash("password", password).await?);
    super::set_password(app, redeem(app, token).await?, &user, hash, None).await
}

pub async fn forget_resets(db: &mut Conn, user: UserId) -> Result {
    store::delete_tokens(db, user, Purpose::Reset).await
}
