//! Single sign-on. The server is the provider's only client. The console and the desktop app get a short-lived code
//! from it, which only the holder of their PKCE verifier can exchange for a sign-in.

mod provider;

use std::time::Duration;

use axum::{
    Router,
    extract::State,
    http::HeaderMap,
    response::{IntoResponse, Redirect, Response},
    routing::get,
};
use uuid::Uuid;

use self::provider::Identity;
pub use self::provider::Provider;
use super::{
    User, by_email, set_password, signup_is_open,
    store::{self, OneTimeToken, Purpose},
    totp,
};
use crate::{
    clock::MINUTE,
    db::Lock,
    http::{self, ClientIp, Query},
    invitations,
    mail::MailDelivery,
    members::{self, Role},
    orgs,
    prelude::*,
    public, secrets, text,
};

pub const START_PATH: &str = "/auth/sso/start";
const CALLBACK_PATH: &str = "/auth/sso/callback";
const COOKIE_SCOPE: &str = "Path=/auth/sso; SameSite=Lax";
const ATTEMPT_LIFETIME: Duration = MINUTE.saturating_mul(10);
const CODE_LIFETIME: Duration = MINUTE.saturating_mul(5);

record! {
    struct Link in "sso_identities" of Conn {
        subject: String,
        user_id: UserId,
    }
}

/// What the console or the desktop app began with.
#[derive(Serialize, Deserialize)]
struct Start {
    code_challenge: String,
    state: String,
    port: Option<u16>,
}

/// Kept sealed in a cookie, so that only the browser that began can finish.
#[derive(Serialize, Deserialize)]
struct Attempt {
    start: Start,
    verifier: String,
    expires_at: Time,
}

#[derive(Deserialize)]
struct Answer {
    state: Uuid,
    code: Option<String>,
}

pub fn browser_routes() -> Router<App> {
    Router::new()
        .route(
            START_PATH,
            get(async |State(app), ip, start| begin(app, ip, start).await.unwrap_or_else(public::error_page)),
        )
        .route(
            CALLBACK_PATH,
            get(async |State(app), ip, headers, answer| {
                finish(app, ip, headers, answer).await.unwrap_or_else(public::error_page)
            }),
        )
}

fn provider(app: &App) -> Result<(&Provider, String)> {
    let provider = app.config.sso.as_ref().ok_or_else(|| Error::not_found("page"))?;
    Ok((provider, format!("{}{CALLBACK_PATH}", app.config.public_url)))
}

fn cookie_name(state: Uuid) -> String {
    format!("belfry_sso_{}", state.simple())
}

fn failed(detail: &str) -> Error {
    Error::unauthorized("sso_failed", detail)
}

fn provider_trouble(cause: anyhow::Error) -> Error {
    tracing::warn!(error = format!("{cause:#}"), "single sign-on failed");
    failed("Signing in through the provider failed. The server's log has the cause.")
}

/// Only ever to the console, or to the person's own machine.
fn send_back(app: &App, start: &Start, outcome: Result<String>) -> Response {
    let (name, value) = outcome.map_or_else(|error| ("error", error.detail), |code| ("code", code));
    let query = url::form_urlencoded::Serializer::new(String::new())
        .extend_pairs([(name, &value), ("state", &start.state)])
        .finish();
    let place = start
        .port
        .map_or(format!("{}/app/#/sso", app.config.public_url), |port| format!("http://127.0.0.1:{port}/"));
    Redirect::to(&format!("{place}?{query}")).into_response()
}

async fn begin(app: App, ip: ClientIp, start: Result<Query<Start>>) -> Result<Response> {
    let ((provider, redirect_uri), Query(start)) = (provider(&app)?, start?);
    app.limits.sign_in_by_client.spend(ip.0)?;
    text::at_most("state", &start.state, 200)?;
    text::within("code_challenge", start.code_challenge.len() as i64, 43..=43)?;
    let (state, verifier) = (Uuid::from_bytes(secrets::random()), secrets::random_token());
    let url = match provider.authorization_url(&redirect_uri, &state.to_string(), &verifier).await {
        Ok(url) => url,
        Err(cause) => return Ok(send_back(&app, &start, Err(provider_trouble(cause)))),
    };
    let sealed =
        app.secrets.seal(state, &Attempt { start, verifier, expires_at: app.now() + ATTEMPT_LIFETIME })?;
    Ok((
        http::set_cookie(&app, &cookie_name(state), &sealed, COOKIE_SCOPE, ATTEMPT_LIFETIME),
        Redirect::to(url.as_str()),
    )
        .into_response())
}

async fn finish(
    app: App,
    ip: ClientIp,
    headers: HeaderMap,
    answer: Result<Query<Answer>>,
) -> Result<Response> {
    let ((provider, redirect_uri), Query(answer)) = (provider(&app)?, answer?);
    app.limits.sign_in_by_client.spend(ip.0)?;
    let cookie = cookie_name(answer.state);
    let attempt = http::cookie(&headers, &cookie)
        .and_then(|sealed| app.secrets.open::<Attempt>(answer.state, sealed).ok());
    let attempt = attempt.filter(|attempt| attempt.expires_at > app.now());
    let attempt = attempt.ok_or_else(|| {
        failed("This sign-in took too long, or began in another browser. Start again from Belfry.")
    })?;
    let outcome = async {
        let code = answer.code.ok_or_else(|| failed("The provider did not sign you in."))?;
        let identity = provider
            .identify(&redirect_uri, &code, &attempt.verifier, app.now())
            .await
            .map_err(provider_trouble)?;
        let (user_id, code) = (person(&app, provider, identity).await?, secrets::random_token());
        let (hash, expires_at) =
            (code_hash(&code, &attempt.start.code_challenge), Some(app.now() + CODE_LIFETIME));
        let mut db = app.db.write().await?;
        db.insert(&OneTimeToken { hash, user_id, purpose: Purpose::SingleSignOn, expires_at }).await?;
        db.commit().await.map(|()| code)
    };
    let outcome =
        outcome.await.inspect_err(|error| error.cause.iter().for_each(|_| error.log("single sign-on")));
    Ok((
        http::set_cookie(&app, &cookie, "", COOKIE_SCOPE, Duration::ZERO),
        send_back(&app, &attempt.start, outcome),
    )
        .into_response())
}

fn code_hash(code: &str, challenge: &str) -> String {
    secrets::fingerprint(format!("{code} {challenge}"))
}

/// The account that an identity is linked to, or else the one with its address, or else a new one.
async fn person(app: &App, provider: &Provider, identity: Identity) -> Result<UserId> {
    if let Some(link) = app.db.read().find::<Link>(&identity.subject).await? {
        return Ok(link.user_id);
    }
    let email = identity.email.ok_or_else(|| failed("The provider has not confirmed your email address."))?;
    // Nobody knows its password. Resetting it gives them one.
    let mut newcomer = User::new(app, &email, identity.name.as_deref(), secrets::random_token()).await?;
    newcomer.email_verified_at = Some(app.now());
    let mut db = app.db.write().await?;
    db.lock(Lock::Directory).await?;
    if let Some(user) = by_email(&mut db, &newcomer.email).await? {
        // Anybody could have registered this address, and would keep the password.
        if app.config.open_signup && user.email_verified_at.is_none() {
            return Err(failed(
                "An account has this address but has not confirmed it. Reset its password, then try again.",
            ));
        }
        db.put(&Link { subject: identity.subject, user_id: user.id }).await?;
        store::mark_verified(&mut db, user.id, app.now()).await?;
        // Without mail, whoever invites gets the link and could have registered with it. The first account is the operator's.
        let is_proven = user.email_verified_at.is_some() && app.mailer.delivery() == MailDelivery::Smtp;
        if !is_proven && store::first_account(&mut db).await? != Some(user.id) {
            return set_password(app, db, &user, newcomer.password_hash, None).await.map(|()| user.id);
        }
        return db.commit().await.map(|()| user.id);
    }
    let (invitation, is_open) = (
        invitations::open_for(&mut db, &newcomer.email, app.now()).await?,
        signup_is_open(app, &mut db).await?,
    );
    let home = orgs::by_slug(&mut db, provider.organization.as_deref().unwrap_or_default()).await?;
    db.insert(&newcomer).await?;
    db.insert(&Link { subject: identity.subject, user_id: newcomer.id }).await?;
    match (invitation, home) {
        (Some(invitation), _) => invitations::take_up(app, db, invitation, &newcomer).await?.commit().await?,
        (None, Some(home)) => {
            #[expect(clippy::disallowed_methods, reason = "the operator has named this organization")]
            let mut change = Change::within(app, db, Scope::assume(home.id), Some(newcomer.actor())).await?;
            members::add(&mut change, newcomer.id, Role::Member).await?;
            change.commit().await?;
        }
        (None, None) if is_open => db.commit().await?,
        (None, None) => {
            return Err(failed(
                "This server takes new accounts by invitation only. Ask an admin of your organization for one.",
            ));
        }
    }
    Ok(newcomer.id)
}

/// A second factor is still asked for, and the code is used up only once that has passed.
pub async fn redeem(app: &App, code: &str, verifier: &str, second_factor: Option<&str>) -> Result<User> {
    let (hash, lapsed) = (code_hash(code, &secrets::fingerprint(verifier)), || {
        failed("This sign-in has expired. Start again.")
    });
    let token = app.db.read().find::<OneTimeToken>(&hash).await?;
    let token = token
        .filter(|token| token.purpose == Purpose::SingleSignOn && token.expires_at > Some(app.now()))
        .ok_or_else(lapsed)?;
    let user: User = app.db.read().get(token.user_id).await?;
    totp::require(app, &user, second_factor).await?;
    let mut db = app.db.write().await?;
    if !store::spend_token(&mut db, user.id, Purpose::SingleSignOn, hash).await? {
        return Err(lapsed());
    }
    db.commit().await.map(|()| user)
}
