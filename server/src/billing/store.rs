//! Queries on billing accounts, their Stripe customers and their marks.

use sea_query::{Asterisk, Expr, ExprTrait, Func, Order, Query};

use super::{Account, BillingStatus};
use crate::prelude::*;

record! {
    pub struct Customer in "billing_customers" of Tenant {
        pub id: String,
        /// True for the one that we created; false for one that a Payment Link did.
        pub is_own: bool,
    }
}

record! {
    struct Mark in "billing_marks" of Tenant {
        name: String,
    }
}

/// An organization that has never touched billing has no row yet.
pub(super) async fn account(db: &mut Tenant, now: Time) -> Result<Account> {
    let id = db.scope().organization();
    Ok(db.find(id).await?.unwrap_or_else(|| Account::new(id, now)))
}

pub(super) async fn put(db: &mut Tenant, account: &Account) -> Result {
    db.upsert_all(&["id"], std::slice::from_ref(account)).await
}

pub async fn customers(db: &mut Tenant) -> Result<Vec<Customer>> {
    db.query(Customer::select()).await
}

pub async fn own_customer(db: &mut Tenant) -> Result<Option<String>> {
    Ok(db.first::<Customer>(col("is_own").eq(true)).await?.map(|customer| customer.id))
}

pub async fn owner_of(db: &mut Conn, customer: &str) -> Result<Option<Scope>> {
    Ok(db.find::<Across<Customer>>(customer).await?.map(|customer| customer.scope))
}

pub async fn is_marked(db: &mut Tenant, name: &str) -> Result<bool> {
    Ok(db.find::<Mark>(name).await?.is_some())
}

/// True the first time only.
pub async fn mark(db: &mut Tenant, name: String) -> Result<bool> {
    if is_marked(db, &name).await? {
        return Ok(false);
    }
    db.insert(&Mark { name }).await.map(|()| true)
}

pub async fn unmark(db: &mut Tenant, name: String) -> Result {
    db.delete::<Mark>(name).await
}

pub async fn due_for_review(db: &mut Conn, now: Time) -> Result<Vec<Scope>> {
    let due = Across::<Account>::matching(col("review_at").lte(now))
        .order_by("review_at", Order::Asc)
        .limit(200)
        .take();
    Ok(db.query::<Across<Account>>(due).await?.iter().map(|account| account.scope).collect())
}

pub fn subscribed() -> Expr {
    col("subscription_id").is_not_null()
}

/// How many subscriptions there are of each status and monthly amount.
pub async fn census(db: &mut Conn) -> Result<Vec<(BillingStatus, i64, i64)>> {
    let mut query = Query::select();
    query.columns(["status", "monthly_cents"]).expr(Func::count(Expr::col(Asterisk))).from(Account::TABLE);
    db.fetch(query.and_where(subscribed()).group_by_columns(["status", "monthly_cents"])).await
}
