//! Extractors that prove who is calling. A handler has no other way to a tenant's data.

use axum::{
    extract::FromRequestParts,
    http::{header, request::Parts},
};

use crate::{
    accounts::{self, User},
    change::Actor,
    orgs::{self, Belonging},
    prelude::*,
};

/// A person with a live sign-in.
pub struct Caller {
    pub user: User,
    pub sign_in: SignInId,
}

impl FromRequestParts<App> for Caller {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let credentials =
            parts.headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        let token =
            credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).ok_or_else(|| {
                Error::unauthorized(
                    "unauthorized",
                    "Sign in, and send the access token as `Authorization: Bearer <token>`.",
                )
            })?;
        let (user, sign_in) = accounts::authenticate(app, token.1.trim()).await?;
        Ok(Self { user, sign_in })
    }
}

/// A caller within the organization that `X-Organization` names, or else their first.
pub struct Access {
    pub app: App,
    pub caller: Caller,
    pub belonging: Belonging,
}

impl FromRequestParts<App> for Access {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let caller = Caller::from_request_parts(parts, app).await?;
        let named =
            parts.headers.get("x-organization").map(|value| value.to_str().unwrap_or_default().trim());
        let mut belongings = orgs::belongings(&mut app.db.read(), caller.user.id).await?.into_iter();
        let belonging = belongings.find(|belonging| named.is_none_or(|name| belonging.is_named(name)));
        Ok(Self {
            app: app.clone(),
            caller,
            belonging: belonging.ok_or_else(|| Error::not_found("organization"))?,
        })
    }
}

impl Access {
    pub fn scope(&self) -> Scope {
        self.belonging.scope
    }

    pub fn read(&self) -> Tenant {
        self.app.db.read().scoped(self.scope())
    }

    /// For several reads that must agree with each other.
    pub async fn snapshot(&self) -> Result<Tenant> {
        Ok(self.app.db.snapshot().await?.scoped(self.scope()))
    }

    pub fn actor(&self) -> Actor {
        self.caller.user.actor()
    }

    pub async fn change(&self) -> Result<Change> {
        Change::begin(&self.app, self.scope(), Some(self.actor())).await
    }

    /// Whether the access still stands, for a request that outlives its first check.
    pub async fn still_holds(&self) -> Result<bool> {
        let mut db = self.app.db.read();
        Ok(accounts::is_signed_in(&mut db, self.caller.sign_in).await?
            && orgs::belongings(&mut db, self.caller.user.id)
                .await?
                .iter()
                .any(|belonging| belonging.scope == self.scope()))
    }
}
