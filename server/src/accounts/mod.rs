//! People: registering and signing in.

mod passwords;
mod routes;
mod sign_ins;
mod store;

use axum::http::StatusCode;

pub use self::{
    passwords::Passwords,
    routes::routes,
    sign_ins::{authenticate, is_signed_in, prune},
};
use crate::{change::Actor, db::Lock, orgs, prelude::*, text};

record! {
    #[derive(Serialize, ToSchema)]
    pub struct User in "users" of Conn {
        pub id: UserId,
        pub email: String,
        pub display_name: String,
        #[serde(skip)]
        password_hash: String,
        pub created_at: Time,
    }
}

impl User {
    pub fn actor(&self) -> Actor {
        Actor { id: self.id.0, name: self.display_name.clone() }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Registration {
    pub email: String,
    /// At least 8 characters.
    pub password: String,
    pub org_name: String,
    /// Defaults to the part of the address before the `@`.
    pub display_name: Option<String>,
    /// An IANA zone for the organization and its first page. Defaults to UTC.
    pub time_zone: Option<String>,
}

pub async fn signup_is_open(app: &App, db: &mut Conn) -> Result<bool> {
    Ok(app.config.open_signup || !store::anyone_exists(db).await?)
}

/// Creates a person, their organization and its default page.
pub async fn register(app: &App, form: Registration) -> Result<User> {
    let email = text::email("email", &form.email)?;
    let org_name = text::name("org_name", &form.org_name)?;
    let time_zone = text::time_zone("time_zone", form.time_zone.as_deref().unwrap_or("UTC"))?;
    let mut display_name = text::line("display_name", form.display_name.as_deref().unwrap_or_default())?;
    if display_name.is_empty() {
        display_name = email.split('@').next().unwrap_or_default().to_owned();
    }
    let password_hash = app.passwords.hash("password", form.password).await?;
    let user = User { id: UserId::generate(), email, display_name, password_hash, created_at: app.now() };

    let mut db = app.db.write().await?;
    db.lock(Lock::Directory).await?;
    if !signup_is_open(app, &mut db).await? {
        let detail = "This server does not take new accounts. Ask the person who runs it.";
        return Err(Error::new(StatusCode::FORBIDDEN, "signup_closed", detail));
    }
    if store::by_email(&mut db, &user.email).await?.is_some() {
        return Err(Error::taken("email", "An account with this address exists already. Sign in instead."));
    }
    db.insert(&user).await?;
    orgs::found(app, db, &user, org_name, time_zone).await?.commit().await?;
    Ok(user)
}

/// Takes as long for an unknown address as for a wrong password, and says the same.
async fn check_credentials(app: &App, email: &str, password: String) -> Result<User> {
    let user = store::by_email(&mut app.db.read(), email).await?;
    let matches =
        app.passwords.verify(password, user.as_ref().map(|user| user.password_hash.clone())).await?;
    user.filter(|_| matches)
        .ok_or_else(|| Error::unauthorized("invalid_credentials", "The email address or password is wrong."))
}

pub async fn users(db: &mut Conn, ids: &[UserId]) -> Result<Vec<User>> {
    db.all_in("id", ids).await
}
