//! Queries on people and their sign-ins.

use sea_query::{ExprTrait, LockType};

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

pub async fn anyone_exists(db: &mut Conn) -> Result<bool> {
    Ok(!db.query::<User>(User::select().limit(1).take()).await?.is_empty())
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
