//! Runs statements on either database, across tenants (`Conn`) or within one (`Tenant`).

use sea_query::{ExprTrait, LockType, PostgresQueryBuilder, Query, SqliteQueryBuilder};
use sea_query_sqlx::SqlxBinder;
use sqlx::{AssertSqlSafe, PgPool, Postgres, Sqlite, SqlitePool, Transaction};

use super::{col, record::Row};
use crate::{
    error::{Error, Result},
    ids::OrganizationId,
};

/// The right to one tenant's data. It comes from a membership that `Access` has checked, or from a
/// row that the engine is working on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, sqlx::Type)]
#[sqlx(transparent)]
pub struct Scope(OrganizationId);

bind_as!(Scope, uuid::Uuid, |scope| scope.0.0);

impl Scope {
    /// A scope on the caller's word alone. Clippy refuses it wherever no reason is given.
    pub fn assume(organization: OrganizationId) -> Self {
        Self(organization)
    }

    pub fn organization(self) -> OrganizationId {
        self.0
    }
}

/// A read pool or a transaction. Dropping a transaction rolls it back.
pub struct Conn(pub(super) Link);

pub(super) enum Link {
    SqlitePool(SqlitePool),
    Sqlite(Transaction<'static, Sqlite>),
    PostgresPool(PgPool),
    Postgres(Transaction<'static, Postgres>),
}

text_enum! {
    /// Rules that span tenants and must run one at a time.
    pub enum Lock {
        /// Email addresses, organization slugs and who registered first.
        Directory = "directory",
        Leases = "leases",
    }
}

macro_rules! on_either {
    ($conn:expr, $statement:expr, |$executor:ident, $sql:ident, $values:ident| $run:expr) => {{
        let (sql, $values) = match &$conn.0 {
            Link::SqlitePool(_) | Link::Sqlite(_) => $statement.build_sqlx(SqliteQueryBuilder),
            Link::PostgresPool(_) | Link::Postgres(_) => $statement.build_sqlx(PostgresQueryBuilder),
        };
        let $sql = AssertSqlSafe(sql);
        match &mut $conn.0 {
            Link::SqlitePool(pool) => {
                let $executor = &*pool;
                $run
            }
            Link::Sqlite(transaction) => {
                let $executor = &mut **transaction;
                $run
            }
            Link::PostgresPool(pool) => {
                let $executor = &*pool;
                $run
            }
            Link::Postgres(transaction) => {
                let $executor = &mut **transaction;
                $run
            }
        }
    }};
}

pub(super) use on_either;

impl Conn {
    pub async fn fetch<T: Row>(&mut self, statement: &(impl SqlxBinder + Sync)) -> Result<Vec<T>> {
        Ok(on_either!(self, statement, |executor, sql, values| sqlx::query_as_with(sql, values)
            .fetch_all(executor)
            .await?))
    }

    /// Returns the number of rows changed.
    pub async fn execute(&mut self, statement: &(impl SqlxBinder + Sync)) -> Result<u64> {
        Ok(on_either!(self, statement, |executor, sql, values| {
            sqlx::query_with(sql, values).execute(executor).await?.rows_affected()
        }))
    }

    /// Holds `lock` until the transaction ends. Take it before any tenant's lock.
    pub async fn lock(&mut self, lock: Lock) -> Result {
        let row = Query::select()
            .column("name")
            .from("locks")
            .and_where(col("name").eq(lock))
            .lock(LockType::Update)
            .take();
        self.execute(&row).await.map(drop)
    }

    /// For the statements that sea-query does not build. They are the same in both dialects.
    pub async fn run(&mut self, sql: &'static str) -> Result {
        match &mut self.0 {
            Link::Sqlite(transaction) => {
                Ok(sqlx::query(sql).execute(&mut **transaction).await.map(|_| ())?)
            }
            Link::Postgres(transaction) => {
                Ok(sqlx::query(sql).execute(&mut **transaction).await.map(|_| ())?)
            }
            Link::SqlitePool(_) | Link::PostgresPool(_) => {
                Err(anyhow::anyhow!("no transaction for {sql}").into())
            }
        }
    }

    pub async fn commit(self) -> Result {
        match self.0 {
            Link::Sqlite(transaction) => Ok(transaction.commit().await?),
            Link::Postgres(transaction) => Ok(transaction.commit().await?),
            Link::SqlitePool(_) | Link::PostgresPool(_) => Ok(()),
        }
    }

    pub fn scoped(self, scope: Scope) -> Tenant {
        Tenant { conn: self, scope }
    }
}

/// A connection whose every statement is confined to one organization.
pub struct Tenant {
    conn: Conn,
    scope: Scope,
}

impl Tenant {
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// The same transaction, for the tables that tenants share.
    pub fn shared(&mut self) -> &mut Conn {
        &mut self.conn
    }

    pub fn into_shared(self) -> Conn {
        self.conn
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        let passing = match &error {
            sqlx::Error::Io(_)
            | sqlx::Error::Tls(_)
            | sqlx::Error::PoolTimedOut
            | sqlx::Error::PoolClosed => true,
            sqlx::Error::Database(failure) => failure.code().is_some_and(|code| is_passing(&code)),
            _ => false,
        };
        if passing {
            Error::unavailable("The database is not answering. Try again in a moment.").because(error)
        } else {
            Error::internal(error)
        }
    }
}

fn is_passing(code: &str) -> bool {
    if code.len() == 5 {
        // PostgreSQL's classes: connection, rollback, resources, operator intervention.
        ["08", "40", "53", "57"].contains(&&code[..2])
    } else {
        // SQLite's primary codes: busy, locked, disk full.
        code.parse::<u32>().is_ok_and(|code| [5, 6, 13].contains(&(code & 0xff)))
    }
}
