//! Extractors that prove who is calling and what they may do. A handler has no other way to a tenant's data.

use std::{
    collections::{HashMap, HashSet},
    marker::PhantomData,
};

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, header, request::Parts},
};
use uuid::Uuid;

use crate::{
    accounts::{self, User},
    api_keys::{self, ApiKey, KeyAccess},
    change::Actor,
    members::{self, Belonging, Role},
    plans::{Allowance, Feature, Quota},
    prelude::*,
};

/// What a route asks of its caller.
pub trait Needs: Send + Sync {
    const ROLE: Role;
    /// People, money and keys are managed by people: a leaked key must not be able to entrench itself.
    const PERSON: bool;
    /// Whether a member whom the plan has paused may call it, as they must to pay or to leave.
    const WHILE_PAUSED: bool;
}

macro_rules! needs {
    ($($name:ident: $role:ident, person $person:literal, while paused $paused:literal;)+) => {$(
        pub struct $name;

        impl Needs for $name {
            const ROLE: Role = Role::$role;
            const PERSON: bool = $person;
            const WHILE_PAUSED: bool = $paused;
        }
    )+};
}

needs! {
    Belong: Member, person false, while paused true;
    Respond: Member, person false, while paused false;
    Configure: Admin, person false, while paused false;
    Manage: Admin, person true, while paused true;
    Own: Owner, person true, while paused true;
}

pub fn credential(headers: &HeaderMap) -> Option<&str> {
    let bearer = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let bearer = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token);
    bearer.or_else(|| headers.get("x-api-key")?.to_str().ok()).map(str::trim)
}

pub fn carries_api_key(headers: &HeaderMap) -> bool {
    credential(headers).is_some_and(|token| token.starts_with(api_keys::PREFIX))
}

/// A person with a live sign-in.
pub struct Caller {
    pub user: User,
    pub sign_in: SignInId,
}

enum Principal {
    Person(Caller),
    Key(Across<ApiKey>),
}

impl Principal {
    async fn of(app: &App, headers: &HeaderMap) -> Result<Self> {
        let token = credential(headers).ok_or_else(|| {
            Error::unauthorized(
                "unauthorized",
                "Send an access token or an API key as `Authorization: Bearer <token>`.",
            )
        })?;
        if carries_api_key(headers) {
            return Ok(Self::Key(api_keys::authenticate(app, token).await?));
        }
        let (user, sign_in) = accounts::authenticate(app, token).await?;
        Ok(Self::Person(Caller { user, sign_in }))
    }

    /// A key belongs where the member who made it does, and can do no more than they can.
    async fn belongings(&self, db: &mut Conn) -> Result<Vec<Belonging>> {
        match self {
            Self::Person(caller) => members::belongings(db, caller.user.id).await,
            Self::Key(key) => members::belonging_of(db, key.row.member_id).await,
        }
    }
}

fn for_people_only() -> Error {
    Error::forbidden("An API key cannot do this. Sign in as a person.")
}

impl FromRequestParts<App> for Caller {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        match Principal::of(app, &parts.headers).await? {
            Principal::Person(caller) => Ok(caller),
            Principal::Key(_) => Err(for_people_only()),
        }
    }
}

/// The person who runs this server.
pub struct Operator;

impl FromRequestParts<App> for Operator {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let is_operator = Caller::from_request_parts(parts, app).await?.user.is_operator;
        is_operator
            .then_some(Self)
            .ok_or_else(|| Error::forbidden("Only the operator of this server can do this."))
    }
}

/// The organization that a request names in `X-Organization`, or else the caller's first.
pub fn pick(belongings: &[Belonging], headers: &HeaderMap) -> Option<Belonging> {
    let named = headers.get("x-organization").map(|value| value.to_str().unwrap_or_default().trim());
    belongings.iter().find(|belonging| named.is_none_or(|name| belonging.is_named(name))).cloned()
}

/// A caller who meets `N` within one organization.
pub struct Access<N = Respond> {
    pub app: App,
    pub belonging: Belonging,
    principal: Principal,
    needs: PhantomData<N>,
}

impl<N: Needs> FromRequestParts<App> for Access<N> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let principal = Principal::of(app, &parts.headers).await?;
        let belonging = pick(&principal.belongings(&mut app.db.read()).await?, &parts.headers);
        let access = Self::grant(app, principal, belonging)?;
        if matches!(&access.principal, Principal::Key(key) if key.row.access == KeyAccess::ReadOnly)
            && !parts.method.is_safe()
        {
            return Err(Error::forbidden("This API key is read-only."));
        }
        Ok(access)
    }
}

impl<N: Needs> Access<N> {
    /// For the routes that name the organization in their path.
    pub async fn to(app: &App, caller: Caller, organization: OrganizationId) -> Result<Self> {
        let belongings = members::belongings(&mut app.db.read(), caller.user.id).await?;
        Self::grant(
            app,
            Principal::Person(caller),
            belongings.into_iter().find(|belonging| belonging.id == organization),
        )
    }

    fn grant(app: &App, principal: Principal, belonging: Option<Belonging>) -> Result<Self> {
        let belonging = belonging.ok_or_else(|| Error::not_found("organization"))?;
        Self::check(app, matches!(principal, Principal::Key(_)), &belonging)?;
        Ok(Self { app: app.clone(), belonging, principal, needs: PhantomData })
    }

    fn check(app: &App, is_key: bool, belonging: &Belonging) -> Result {
        let plan = Allowance::new(app, &belonging.plan);
        if is_key {
            if N::PERSON {
                return Err(for_people_only());
            }
            plan.feature(Feature::ApiKeys)?;
        }
        belonging.role.must_be(N::ROLE)?;
        plan.refuse_paused(Quota::Members, belonging.paused_reason.as_ref().filter(|_| !N::WHILE_PAUSED))
    }

    pub fn person(&self) -> Result<&User> {
        match &self.principal {
            Principal::Person(caller) => Ok(&caller.user),
            Principal::Key(_) => Err(for_people_only()),
        }
    }

    /// The caller's own membership. A key has none.
    pub fn member(&self) -> Result<MemberId> {
        self.person().map(|_| self.belonging.member_id)
    }

    pub fn sign_in(&self) -> Option<SignInId> {
        if let Principal::Person(caller) = &self.principal { Some(caller.sign_in) } else { None }
    }

    pub fn scope(&self) -> Scope {
        self.belonging.scope
    }

    pub fn plan(&self) -> Allowance<'_> {
        Allowance::new(&self.app, &self.belonging.plan)
    }

    pub fn history_start(&self) -> Time {
        self.plan().history_start(self.app.now())
    }

    pub fn read(&self) -> Tenant {
        self.app.db.read().scoped(self.scope())
    }

    /// For several reads that must agree with each other.
    pub async fn snapshot(&self) -> Result<Tenant> {
        Ok(self.app.db.snapshot().await?.scoped(self.scope()))
    }

    pub fn actor(&self) -> Actor {
        match &self.principal {
            Principal::Person(caller) => caller.user.actor(),
            Principal::Key(key) => Actor { id: key.row.id.0, name: format!("{} (API key)", key.row.name) },
        }
    }

    pub async fn change(&self) -> Result<Change> {
        Change::begin(&self.app, self.scope(), Some(self.actor())).await
    }

    /// Makes one change, and commits it if `work` succeeds.
    pub async fn commit<T>(&self, work: impl AsyncFnOnce(&mut Change) -> Result<T>) -> Result<T> {
        let mut change = self.change().await?;
        let outcome = work(&mut change).await?;
        change.commit().await.map(|()| outcome)
    }
}

/// What a request that outlives its first check goes on by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pass {
    /// The id of the sign-in or of the key.
    credential: Uuid,
    is_key: bool,
    member: MemberId,
}

impl Access {
    pub fn pass(&self) -> Pass {
        let (credential, is_key) = match &self.principal {
            Principal::Person(caller) => (caller.sign_in.0, false),
            Principal::Key(key) => (key.row.id.0, true),
        };
        Pass { credential, is_key, member: self.belonging.member_id }
    }
}

impl Pass {
    /// Those of one tenant's `passes` that no longer give access.
    pub async fn lapsed(app: &App, scope: Scope, mut passes: Vec<Self>) -> Result<Vec<Self>> {
        let ids = |is_key| {
            Vec::from_iter(passes.iter().filter(|pass| pass.is_key == is_key).map(|pass| pass.credential))
        };
        let (sign_ins, keys, mut db) = (ids(false), ids(true), app.db.read().scoped(scope));
        let mut known = HashSet::<_>::from_iter(accounts::still_signed_in(db.shared(), &sign_ins).await?);
        known.extend(api_keys::still_there(&mut db, &keys).await?);
        let members = members::belongings_in(db.shared(), scope).await?;
        let members: HashMap<_, _> =
            members.iter().map(|belonging| (belonging.member_id, belonging)).collect();
        passes.retain(|pass| {
            let allows =
                |belonging: &&Belonging| Access::<Respond>::check(app, pass.is_key, belonging).is_ok();
            !(known.contains(&pass.credential) && members.get(&pass.member).is_some_and(allows))
        });
        Ok(passes)
    }
}
