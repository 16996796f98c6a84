//! Queries on people, their sign-ins and their one-time tokens.

use sea_query::{Expr, ExprTrait, LockType, Order, Value};

use super::User;
use crate::prelude::*;

record! {
    pub struct SignIn in "sign_ins" of Conn {
        pub id: SignInId,
        pub user_id: UserId,
        pub user_agent: String,
        /// The generation of the refresh token that was last presented.
        pub generation: i64,
        pub last_token_hash: Option<String>,
        /// Until when its desktop app counts as able to show a page.
        pub watching_until: Option<Time>,
        pub created_at: Time,
        pub refreshed_at: Time,
    }
}

record! {
    pub struct RefreshToken in "refresh_tokens" of Conn {
        pub hash: String,
        pub sign_in_id: SignInId,
        pub generation: i64,
        pub created_at: Time,
    }
}

pub async fn first_account(db: &mut Conn) -> Result<Option<UserId>> {
    Ok(db
        .query::<User>(User::select().order_by("id", sea_query::Order::Asc).limit(1).take())
        .await?
        .pop()
        .map(|user| user.id))
}

pub async fn by_email(db: &mut Conn, email: &str) -> Result<Option<User>> {
    db.first(col("email").eq(email)).await
}

pub async fn by_sign_in(db: &mut Conn, sign_in: SignInId) -> Result<Option<User>> {
    let owner = sea_query::Query::select()
        .column("user_id")
        .from(SignIn::TABLE)
        .and_where(col("id").eq(sign_in))
        .take();
    db.first(col("id").in_subquery(owner)).await
}

pub async fn lock_sign_in(db: &mut Conn, id: SignInId) -> Result<Option<SignIn>> {
    Ok(db.query(SignIn::matching(col("id").eq(id)).lock(LockType::Update).take()).await?.pop())
}

pub async fn delete_idle(db: &mut Conn, since: Time, tokens_before: Time) -> Result {
    db.delete_where::<SignIn>(col("refreshed_at").lt(since)).await?;
    db.delete_where::<RefreshToken>(col("created_at").lt(tokens_before)).await.map(drop)
}

pub async fn sign_ins_of(db: &mut Conn, user: UserId) -> Result<Vec<SignIn>> {
    db.query(SignIn::matching(col("user_id").eq(user)).order_by("refreshed_at", Order::Desc).take()).await
}

pub async fn delete_sign_ins(db: &mut Conn, user: UserId, keep: Option<SignInId>) -> Result {
    let others =
        keep.into_iter().fold(col("user_id").eq(user), |condition, id| condition.and(col("id").ne(id)));
    db.delete_where::<SignIn>(others).await.map(drop)
}

/// Sets only these columns, since no lock guards the rest of a person's row.
pub async fn update(db: &mut Conn, user: UserId, values: Vec<(&'static str, Value)>) -> Result {
    db.update::<User>(col("id").eq(user), values).await.map(drop)
}

pub async fn set_operator(db: &mut Conn, user: UserId, is_operator: bool) -> Result {
    update(db, user, vec![("is_operator", is_operator.into())]).await
}

pub async fn mark_verified(db: &mut Conn, user: UserId, now: Time) -> Result {
    let unverified = col("id").eq(user).and(col("email_verified_at").is_null());
    db.update::<User>(unverified, vec![("email_verified_at", now.into())]).await.map(drop)
}

/// False when a secret is in force already.
pub async fn set_pending_totp(db: &mut Conn, user: UserId, sealed: String) -> Result<bool> {
    let off = col("id").eq(user).and(col("totp_enabled").eq(false));
    Ok(db.update::<User>(off, vec![("sealed_totp", sealed.into()), ("totp_last_step", 0i64.into())]).await?
        == 1)
}

/// False when this step, or a later one, has been used.
pub async fn advance_totp_step(db: &mut Conn, user: UserId, step: i64) -> Result<bool> {
    let earlier = col("id").eq(user).and(col("totp_last_step").lt(step));
    Ok(db.update::<User>(earlier, vec![("totp_last_step", step.into())]).await? == 1)
}

text_enum! {
    pub enum Purpose {
        Verify = "verify",
        Reset = "reset",
        Recovery = "recovery",
        SingleSignOn = "sso",
    }
}

record! {
    pub struct OneTimeToken in "one_time_tokens" of Conn {
        pub hash: String,
        pub user_id: UserId,
        pub purpose: Purpose,
        pub expires_at: Option<Time>,
    }
}

fn tokens_of(user: UserId, purpose: Purpose) -> Expr {
    col("user_id").eq(user).and(col("purpose").eq(purpose))
}

/// True for only one of any number of callers.
pub async fn spend_token(db: &mut Conn, user: UserId, purpose: Purpose, hash: String) -> Result<bool> {
    Ok(db.delete_where::<OneTimeToken>(tokens_of(user, purpose).and(col("hash").eq(hash))).await? == 1)
}

pub async fn delete_tokens(db: &mut Conn, user: UserId, purpose: Purpose) -> Result {
    db.delete_where::<OneTimeToken>(tokens_of(user, purpose)).await.map(drop)
}

pub async fn delete_expired_tokens(db: &mut Conn, now: Time) -> Result {
    db.delete_where::<OneTimeToken>(col("expires_at").lt(now)).await.map(drop)
}
