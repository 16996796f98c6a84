//! A sign-in: short-lived access tokens, and a chain of refresh tokens that renew them.
//!
//! Presenting a refresh token yields one of the next generation. Until one of those is presented,
//! the reply may have been lost, so the same token may be presented again, however much later. Once
//! one is presented, every other token of the sign-in is spent, and presenting a spent token means
//! that two parties hold the chain: the sign-in ends.

use std::time::Duration;

use jsonwebtoken::{Algorithm, Header, Validation};

use super::{
    User,
    store::{self, RefreshToken, SignIn},
};
use crate::{change, clock::days, members, prelude::*, secrets, signals::Signal, text};

pub const ACCESS_LIFETIME: Duration = Duration::from_secs(15 * 60);
/// A sign-in ends when it has not been refreshed for this long.
pub const IDLE_LIFETIME: Duration = days(60);

#[derive(Serialize, Deserialize)]
struct Claims {
    sub: UserId,
    sid: SignInId,
    iat: i64,
    exp: i64,
}

pub struct Tokens {
    pub access: String,
    pub refresh: String,
}

pub async fn start(app: &App, user: &User, user_agent: &str) -> Result<Tokens> {
    let sign_in = SignIn {
        id: SignInId::generate(),
        user_id: user.id,
        user_agent: text::excerpt(user_agent, 300),
        generation: 0,
        last_token_hash: None,
        watching_until: None,
        created_at: app.now(),
        refreshed_at: app.now(),
    };
    let mut db = app.db.write().await?;
    db.insert(&sign_in).await?;
    issue(app, db, &sign_in).await
}

pub async fn refresh(app: &App, presented: &str) -> Result<(User, Tokens)> {
    let ended = || Error::unauthorized("sign_in_ended", "This sign-in has ended. Sign in again.");
    let (mut db, token, mut sign_in) = look_up(app, presented).await?.ok_or_else(ended)?;
    let is_next = token.generation == sign_in.generation + 1;
    let is_retry = sign_in.last_token_hash.as_ref() == Some(&token.hash);
    if !is_next && !is_retry {
        tracing::warn!(user = %sign_in.user_id, "a spent refresh token was presented, so its sign-in is ended");
        revoke(app, db, &sign_in).await?;
        return Err(ended());
    }
    if app.now().since(sign_in.refreshed_at) > IDLE_LIFETIME {
        return Err(ended());
    }
    (sign_in.generation, sign_in.last_token_hash, sign_in.refreshed_at) =
        (token.generation, Some(token.hash), app.now());
    db.save(&sign_in).await?;
    Ok((db.get(sign_in.user_id).await?, issue(app, db, &sign_in).await?))
}

/// Ends the sign-in that a refresh token belongs to. An unknown token is signed out already.
pub async fn end_by_token(app: &App, presented: &str) -> Result {
    match look_up(app, presented).await? {
        Some((db, _, sign_in)) => revoke(app, db, &sign_in).await,
        None => Ok(()),
    }
}

pub async fn end(app: &App, user: UserId, id: SignInId) -> Result {
    let mut db = app.db.write().await?;
    let own = db.find::<SignIn>(id).await?.filter(|sign_in| sign_in.user_id == user);
    revoke(app, db, &own.ok_or_else(|| Error::not_found("device"))?).await
}

/// Returns the signals that end their streams, to raise on commit.
pub async fn end_all(db: &mut Conn, user: UserId, keep: Option<SignInId>) -> Result<Vec<Signal>> {
    store::delete_sign_ins(db, user, keep).await?;
    stream_signals(db, user).await
}

async fn stream_signals(db: &mut Conn, user: UserId) -> Result<Vec<Signal>> {
    Ok(members::belongings(db, user).await?.iter().map(|belonging| Signal::Stream(belonging.id)).collect())
}

/// Finds a token without taking the write lock, which a made-up one must not cost us.
async fn look_up(app: &App, presented: &str) -> Result<Option<(Conn, RefreshToken, SignIn)>> {
    let Some(token) = app.db.read().find::<RefreshToken>(secrets::fingerprint(presented.trim())).await?
    else {
        return Ok(None);
    };
    let mut db = app.db.write().await?;
    Ok(store::lock_sign_in(&mut db, token.sign_in_id).await?.map(|sign_in| (db, token, sign_in)))
}

async fn revoke(app: &App, mut db: Conn, sign_in: &SignIn) -> Result {
    db.delete::<SignIn>(sign_in.id).await?;
    let signals = stream_signals(&mut db, sign_in.user_id).await?;
    change::commit(app, db, signals).await
}

async fn issue(app: &App, mut db: Conn, sign_in: &SignIn) -> Result<Tokens> {
    let (refresh, now) = (secrets::random_token(), app.now());
    let hash = secrets::fingerprint(&refresh);
    db.insert(&RefreshToken {
        hash,
        sign_in_id: sign_in.id,
        generation: sign_in.generation + 1,
        created_at: now,
    })
    .await?;
    db.commit().await?;
    let claims = Claims {
        sub: sign_in.user_id,
        sid: sign_in.id,
        iat: now.seconds(),
        exp: (now + ACCESS_LIFETIME).seconds(),
    };
    let access = jsonwebtoken::encode(&Header::new(Algorithm::HS256), &claims, &app.secrets.jwt_signing)
        .map_err(Error::internal)?;
    Ok(Tokens { access, refresh })
}

/// The person behind an access token. The sign-in is looked up, so ending it takes effect at once.
pub async fn authenticate(app: &App, token: &str) -> Result<(User, SignInId)> {
    let refused = || {
        Error::unauthorized(
            "unauthorized",
            "The access token has expired or is not valid. Refresh it or sign in again.",
        )
    };
    let mut validation = Validation::new(Algorithm::HS256);
    // Expiry is judged below, by our own clock.
    validation.validate_exp = false;
    let claims = jsonwebtoken::decode::<Claims>(token, &app.secrets.jwt_checking, &validation)
        .map_err(|_| refused())?
        .claims;
    if claims.exp <= app.now().seconds() {
        return Err(refused());
    }
    Ok((store::by_sign_in(&mut app.db.read(), claims.sid).await?.ok_or_else(refused)?, claims.sid))
}

pub async fn still_signed_in(db: &mut Conn, ids: &[uuid::Uuid]) -> Result<Vec<uuid::Uuid>> {
    Ok(db.all_in::<SignIn, _>("id", ids).await?.iter().map(|sign_in| sign_in.id.0).collect())
}

pub async fn prune(db: &mut Conn, now: Time) -> Result {
    // A token may be first presented a whole idle lifetime after its issue, and retried as long after that.
    store::delete_idle(db, now - IDLE_LIFETIME, now - IDLE_LIFETIME * 2).await
}
