//! People: registering, signing in, and keeping an account safe.

mod auth_routes;
mod links;
mod passwords;
pub mod presence;
mod routes;
mod sign_ins;
pub mod sso;
mod store;
mod totp;

use std::collections::HashMap;

use axum::http::StatusCode;

pub use self::{
    links::{TokenForm, is_reset_link, reset_password, verify_email},
    passwords::Passwords,
    sign_ins::{authenticate, still_signed_in},
    store::{by_email, first_account, mark_verified, set_operator},
    totp::disable as disable_totp,
};
use crate::{
    change::{self, Actor},
    db::Lock,
    http::Routes,
    invitations,
    mail::account_letters,
    members::{self, Role},
    orgs, outbox,
    prelude::*,
    text,
};

record! {
    #[derive(Serialize, ToSchema)]
    pub struct User in "users" of Conn {
        pub id: UserId,
        pub email: String,
        pub display_name: String,
        #[serde(skip)]
        password_hash: String,
        pub email_verified_at: Option<Time>,
        #[serde(skip)]
        sealed_totp: Option<String>,
        pub totp_enabled: bool,
        /// The time step of the last code that was accepted, which is not accepted again.
        #[serde(skip)]
        totp_last_step: i64,
        /// Whether they run this server, and so may call `/admin`.
        pub is_operator: bool,
        pub created_at: Time,
    }
}

impl User {
    async fn new(app: &App, email: &str, display_name: Option<&str>, password: String) -> Result<Self> {
        let email = text::email("email", email)?;
        let mut display_name = text::line("display_name", display_name.unwrap_or_default())?;
        if display_name.is_empty() {
            display_name = email.split('@').next().unwrap_or_default().to_owned();
        }
        Ok(Self {
            id: UserId::generate(),
            email,
            display_name,
            password_hash: app.passwords.hash("password", password).await?,
            email_verified_at: None,
            sealed_totp: None,
            totp_enabled: false,
            totp_last_step: 0,
            is_operator: false,
            created_at: app.now(),
        })
    }

    pub fn actor(&self) -> Actor {
        Actor { id: self.id.0, name: self.display_name.clone() }
    }
}

pub fn routes() -> Routes {
    auth_routes::routes().merge(routes::routes())
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Registration {
    email: String,
    /// At least 8 characters.
    password: String,
    /// Required, except with an invitation, when no organization is created.
    org_name: Option<String>,
    /// Defaults to the part of the address before the `@`.
    display_name: Option<String>,
    /// An IANA zone for the organization and its first page. Defaults to UTC.
    time_zone: Option<String>,
    /// The end of an invitation's link. It lets its addressee register where sign-up is closed.
    invitation_token: Option<String>,
}

pub async fn signup_is_open(app: &App, db: &mut Conn) -> Result<bool> {
    Ok(app.config.open_signup || store::first_account(db).await?.is_none())
}

/// Creates a person, and either their own organization or their place in the one that invited them.
pub async fn register(app: &App, form: Registration) -> Result<User> {
    let mut user = User::new(app, &form.email, form.display_name.as_deref(), form.password).await?;
    user.email_verified_at = form.invitation_token.as_ref().map(|_| app.now());

    let mut db = app.db.write().await?;
    db.lock(Lock::Directory).await?;
    if let Some(token) = &form.invitation_token {
        invitations::by_token(&mut db, token, app.now()).await?;
    } else if !signup_is_open(app, &mut db).await? {
        let detail =
            "This server takes new accounts by invitation only. Ask an admin of your organization for one.";
        return Err(Error::new(StatusCode::FORBIDDEN, "signup_closed", detail));
    }
    if by_email(&mut db, &user.email).await?.is_some() {
        return Err(Error::taken("email", "An account with this address exists already. Sign in instead."));
    }
    db.insert(&user).await?;
    let mut change = match &form.invitation_token {
        Some(token) => invitations::accept(app, db, token, &user).await?,
        None => {
            let name = text::name("org_name", form.org_name.as_deref().unwrap_or_default())?;
            orgs::found(app, db, &user, name, form.time_zone.as_deref()).await?
        }
    };
    if app.config.is_hosted() && user.email_verified_at.is_none() {
        let wake = links::send_verification(app, change.shared(), &user).await?;
        change.signal(wake);
    }
    change.commit().await?;
    Ok(user)
}

/// Takes as long for an unknown address as for a wrong password, and says the same.
async fn check_credentials(app: &App, email: &str, password: String) -> Result<User> {
    let user = by_email(&mut app.db.read(), email).await?;
    let matches =
        app.passwords.verify(password, user.as_ref().map(|user| user.password_hash.clone())).await?;
    user.filter(|_| matches)
        .ok_or_else(|| Error::unauthorized("invalid_credentials", "The email address or password is wrong."))
}

/// Asks for the password again before something that a borrowed laptop must not be enough for.
async fn confirm_password(app: &App, user: &User, field: &str, password: String) -> Result {
    app.limits.sign_in.spend(user.id)?;
    let matches = app.passwords.verify(password, Some(user.password_hash.clone())).await?;
    if matches { Ok(()) } else { Err(Error::invalid(field, "This is not your password.")) }
}

/// Stores a new password, ends every sign-in but `keep`, and tells the owner of the address.
pub async fn set_password(
    app: &App,
    mut db: Conn,
    user: &User,
    hash: String,
    keep: Option<SignInId>,
) -> Result {
    store::update(&mut db, user.id, vec![("password_hash", hash.into())]).await?;
    links::forget_resets(&mut db, user.id).await?;
    let mut signals = sign_ins::end_all(&mut db, user.id, keep).await?;
    signals
        .push(outbox::post_letter(app, &mut db, &user.email, account_letters::password_changed(app)?).await?);
    change::commit(app, db, signals).await
}

/// Deletes a person with the organizations that only they are in. Refuses to leave others without an owner.
async fn delete(app: &App, user: &User) -> Result {
    let mut places = Vec::new();
    for belonging in members::belongings(&mut app.db.read(), user.id).await? {
        let mut others = members::all(&mut app.db.read().scoped(belonging.scope)).await?;
        others.retain(|member| member.user_id != user.id);
        if !others.is_empty() && others.iter().all(|member| member.role != Role::Owner) {
            let detail =
                format!("You are the only owner of {}. Transfer it or delete it first.", belonging.name);
            return Err(Error::new(StatusCode::CONFLICT, "last_owner", detail));
        }
        places.push((belonging, others.is_empty()));
    }
    // What needs Stripe comes first, since it is what can fail.
    places.sort_by_key(|(_, is_alone)| !is_alone);
    for (belonging, is_alone) in places {
        if is_alone {
            orgs::delete(app, belonging.scope).await?;
        } else {
            let mut change = Change::begin(app, belonging.scope, Some(user.actor())).await?;
            members::remove(&mut change, belonging.member_id, belonging.member_id).await?;
            change.commit().await?;
        }
    }
    let mut db = app.db.write().await?;
    db.lock(Lock::Directory).await?;
    if !members::belongings(&mut db, user.id).await?.is_empty() {
        return Err(Error::conflict("You joined an organization meanwhile. Try again."));
    }
    db.delete::<User>(user.id).await?;
    db.commit().await
}

pub async fn users(db: &mut Conn, ids: &[UserId]) -> Result<HashMap<UserId, User>> {
    Ok(db.all_in::<User, _>("id", ids).await?.into_iter().map(|user| (user.id, user)).collect())
}

pub async fn operators(db: &mut Conn) -> Result<Vec<User>> {
    db.all(col("is_operator")).await
}

pub async fn prune(db: &mut Conn, now: Time) -> Result {
    sign_ins::prune(db, now).await?;
    store::delete_expired_tokens(db, now).await
}
