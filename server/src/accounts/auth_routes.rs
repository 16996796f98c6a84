//! `/auth`: what a person can do without an access token, and who they are.

use std::convert::Infallible;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, header, request::Parts},
    response::{IntoResponse, Response},
};

use super::{
    Registration, TokenForm, User, links,
    sign_ins::{self, ACCESS_LIFETIME, IDLE_LIFETIME, Tokens},
    totp,
};
use crate::{
    http::{self, Caller, ClientIp, handler::*, pick},
    members::{self, Belonging},
    text,
};

const COOKIE: &str = "belfry_refresh";

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(register))
        .routes(routes!(log_in))
        .routes(routes!(finish_single_sign_on))
        .routes(routes!(refresh_tokens))
        .routes(routes!(log_out))
        .routes(routes!(get_me))
        .routes(routes!(verify_email))
        .routes(routes!(forgot_password))
        .routes(routes!(reset_password))
}

#[derive(Serialize, ToSchema)]
struct SignedIn {
    access_token: String,
    /// Null when the request had `X-Belfry-Session: cookie`; it is then set as an HttpOnly cookie.
    refresh_token: Option<String>,
    token_type: &'static str,
    /// The access token's lifetime in seconds.
    expires_in: u64,
    user: User,
    /// The first of theirs. Null when they have left or deleted them all.
    organization: Option<Belonging>,
}

/// The program that signs in. A browser asks for its refresh token in a cookie, by a header that
/// other sites cannot send; the cookie counts only beside that header.
struct Client {
    user_agent: String,
    wants_cookie: bool,
    cookie: Option<String>,
}

impl FromRequestParts<App> for Client {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, Infallible> {
        let values = |name| parts.headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok());
        let wants_cookie = values("x-belfry-session").any(|value| value == "cookie");
        let cookie = http::cookie(&parts.headers, COOKIE).filter(|_| wants_cookie).map(str::to_owned);
        Ok(Self { user_agent: values("user-agent").collect(), wants_cookie, cookie })
    }
}

impl Client {
    fn set_cookie(&self, app: &App, token: &str) -> Option<[(header::HeaderName, String); 1]> {
        let lifetime = if token.is_empty() { Default::default() } else { IDLE_LIFETIME };
        self.wants_cookie
            .then(|| http::set_cookie(app, COOKIE, token, "Path=/api/v1/auth; SameSite=Strict", lifetime))
    }

    async fn sign_in(&self, app: &App, status: StatusCode, user: User) -> Result<Response> {
        let tokens = sign_ins::start(app, &user, &self.user_agent).await?;
        self.hand_over(app, status, user, tokens).await
    }

    async fn hand_over(&self, app: &App, status: StatusCode, user: User, tokens: Tokens) -> Result<Response> {
        let first = members::belongings(&mut app.db.read(), user.id).await?.into_iter().next();
        let cookie = self.set_cookie(app, &tokens.refresh);
        let body = SignedIn {
            access_token: tokens.access,
            refresh_token: (!self.wants_cookie).then_some(tokens.refresh),
            token_type: "Bearer",
            expires_in: ACCESS_LIFETIME.as_secs(),
            user,
            organization: first,
        };
        Ok((status, cookie, Json(body)).into_response())
    }
}

/// Create an account, an organization and its default page
#[utoipa::path(post, path = "/auth/register", tag = "auth", security(()), request_body = Registration,
    responses((status = 201, body = SignedIn)))]
async fn register(
    State(app): State<App>,
    ip: ClientIp,
    client: Client,
    Json(form): Json<Registration>,
) -> Result<Response> {
    app.limits.register.spend(ip.0)?;
    let user = super::register(&app, form).await?;
    client.sign_in(&app, StatusCode::CREATED, user).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Credentials {
    email: String,
    password: String,
    /// From the authenticator app, or a recovery code. Asked for with a 401 `totp_required`.
    code: Option<String>,
}

/// Sign in
#[utoipa::path(post, path = "/auth/login", tag = "auth", security(()), request_body = Credentials,
    responses((status = 200, body = SignedIn)))]
async fn log_in(
    State(app): State<App>,
    ip: ClientIp,
    client: Client,
    Json(form): Json<Credentials>,
) -> Result<Response> {
    let email = text::email("email", &form.email)?;
    app.limits.sign_in_by_client.spend(ip.0)?;
    app.limits.sign_in.spend(format!("{email} {}", ip.0))?;
    app.limits.sign_in_by_account.spend(&email)?;
    let user = super::check_credentials(&app, &email, form.password).await?;
    totp::require(&app, &user, form.code.as_deref()).await?;
    client.sign_in(&app, StatusCode::OK, user).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SsoProof {
    /// The `code` with which the server sent the browser back.
    sso_code: String,
    /// What the `code_challenge` at the start was the hash of.
    code_verifier: String,
    /// From the authenticator app, or a recovery code. Asked for with a 401 `totp_required`.
    code: Option<String>,
}

/// Finish signing in through the single sign-on provider
#[utoipa::path(post, path = "/auth/sso", tag = "auth", security(()), request_body = SsoProof,
    responses((status = 200, body = SignedIn)))]
async fn finish_single_sign_on(
    State(app): State<App>,
    ip: ClientIp,
    client: Client,
    Json(form): Json<SsoProof>,
) -> Result<Response> {
    app.limits.sign_in_by_client.spend(ip.0)?;
    let user = super::sso::redeem(&app, &form.sso_code, &form.code_verifier, form.code.as_deref()).await?;
    client.sign_in(&app, StatusCode::OK, user).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct RefreshRequest {
    /// Left out by a browser, which sends its cookie.
    refresh_token: Option<String>,
}

/// Exchange a refresh token for new tokens
///
/// A token can be presented again until one that it was exchanged for has been presented.
/// After that, presenting it ends the sign-in.
#[utoipa::path(post, path = "/auth/refresh", tag = "auth", security(()), request_body = RefreshRequest,
    responses((status = 200, body = SignedIn)))]
async fn refresh_tokens(
    State(app): State<App>,
    client: Client,
    Json(form): Json<RefreshRequest>,
) -> Result<Response> {
    let presented = form.refresh_token.or(client.cookie.clone()).unwrap_or_default();
    let (user, tokens) = sign_ins::refresh(&app, &presented).await?;
    client.hand_over(&app, StatusCode::OK, user, tokens).await
}

/// End the sign-in that the refresh token, or else the access token, belongs to
#[utoipa::path(post, path = "/auth/logout", tag = "auth", security(()), request_body = RefreshRequest,
    responses((status = 204)))]
async fn log_out(
    State(app): State<App>,
    client: Client,
    caller: Result<Caller>,
    Json(form): Json<RefreshRequest>,
) -> Result<Response> {
    match form.refresh_token.or(client.cookie.clone()) {
        Some(presented) => sign_ins::end_by_token(&app, &presented).await?,
        None => {
            let caller = caller?;
            sign_ins::end(&app, caller.user.id, caller.sign_in).await?;
        }
    }
    Ok((StatusCode::NO_CONTENT, client.set_cookie(&app, ""), ()).into_response())
}

#[derive(Serialize, ToSchema)]
struct Me {
    user: User,
    /// The one that this request picked. Null when they are in none, or not in the one named.
    organization: Option<Belonging>,
    organizations: Vec<Belonging>,
}

/// Get the caller and their organizations
#[utoipa::path(get, path = "/auth/me", tag = "auth", responses((status = 200, body = Me)))]
async fn get_me(State(app): State<App>, caller: Caller, headers: HeaderMap) -> Result<Json<Me>> {
    let organizations = members::belongings(&mut app.db.read(), caller.user.id).await?;
    Ok(Json(Me { user: caller.user, organization: pick(&organizations, &headers), organizations }))
}

/// Confirm an email address with the token from its mail
#[utoipa::path(post, path = "/auth/verify-email", tag = "auth", security(()), request_body = TokenForm, responses((status = 204)))]
async fn verify_email(
    State(app): State<App>,
    ip: ClientIp,
    Json(form): Json<TokenForm>,
) -> Result<StatusCode> {
    app.limits.public.spend(ip.0)?;
    links::verify_email(&app, &form.token).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ResetRequest {
    email: String,
}

/// Mail a link to set a new password
///
/// The answer is the same whether or not the address has an account.
#[utoipa::path(post, path = "/auth/forgot-password", tag = "auth", security(()), request_body = ResetRequest, responses((status = 204)))]
async fn forgot_password(
    State(app): State<App>,
    ip: ClientIp,
    Json(form): Json<ResetRequest>,
) -> Result<StatusCode> {
    let email = text::email("email", &form.email)?;
    app.limits.mail_by_client.spend(ip.0)?;
    app.limits.account_mail.spend(&email)?;
    links::send_reset(&app, &email).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PasswordReset {
    /// The last segment of the link in the mail.
    token: String,
    password: String,
}

/// Set a new password with the token from its mail, and sign every device out
#[utoipa::path(post, path = "/auth/reset-password", tag = "auth", security(()), request_body = PasswordReset, responses((status = 204)))]
async fn reset_password(
    State(app): State<App>,
    ip: ClientIp,
    Json(form): Json<PasswordReset>,
) -> Result<StatusCode> {
    app.limits.public.spend(ip.0)?;
    links::reset_password(&app, &form.token, form.password).await?;
    Ok(StatusCode::NO_CONTENT)
}
