//! Runs statements on either database, across tenants (`Conn`) or within one (`Tenant`).

use std::time::Duration;

use futures_util::future::BoxFuture;
use sea_query::{ExprTrait, LockType, PostgresQueryBuilder, Query, SqliteQueryBuilder};
use sea_query_sqlx::{SqlxBinder, SqlxValues};
use sqlx::{
    AssertSqlSafe, PgPool, Postgres, Sqlite, SqlitePool, Transaction, postgres::PgRow, sqlite::SqliteRow,
};
use tokio_util::sync::CancellationToken;

use super::{col, postgres::silence, record::Row};
use crate::{
    error::{Error, Result},
    ids::OrganizationId,
};

const LONGEST_STATEMENT: Duration = Duration::from_secs(600);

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
pub struct Conn {
    pub(super) link: Link,
    /// Cancelled when PostgreSQL stops answering.
    pub(super) cut: Option<CancellationToken>,
}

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
    ($link:expr, |$executor:ident| $run:expr) => {
        match $link {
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
    };
}

pub(super) use on_either;

type Statement = (AssertSqlSafe<String>, SqlxValues);

enum Rows {
    Sqlite(Vec<SqliteRow>),
    Postgres(Vec<PgRow>),
}

impl From<Vec<SqliteRow>> for Rows {
    fn from(rows: Vec<SqliteRow>) -> Self {
        Self::Sqlite(rows)
    }
}

impl From<Vec<PgRow>> for Rows {
    fn from(rows: Vec<PgRow>) -> Self {
        Self::Postgres(rows)
    }
}

/// A statement ends when the database is found to be gone. Some are rightly long, so the limit is only a last resort.
pub(super) async fn unless_cut<T>(
    cut: &Option<CancellationToken>,
    work: impl Future<Output = sqlx::Result<T>>,
) -> Result<T> {
    Ok(match cut {
        Some(cut) => {
            let ended = tokio::time::timeout(LONGEST_STATEMENT, cut.run_until_cancelled(work)).await;
            ended.ok().flatten().ok_or_else(silence)??
        }
        None => work.await?,
    })
}

impl Conn {
    pub async fn fetch<T: Row>(&mut self, statement: &(impl SqlxBinder + Sync)) -> Result<Vec<T>> {
        Ok(match self.fetch_rows(self.build(statement)).await? {
            Rows::Sqlite(rows) => rows.iter().map(T::from_row).collect::<sqlx::Result<_>>()?,
            Rows::Postgres(rows) => rows.iter().map(T::from_row).collect::<sqlx::Result<_>>()?,
        })
    }

    /// Returns the number of rows changed.
    pub fn execute(&mut self, statement: &impl SqlxBinder) -> BoxFuture<'_, Result<u64>> {
        self.count_rows(self.build(statement))
    }

    pub(super) fn build(&self, statement: &impl SqlxBinder) -> Statement {
        let (sql, values) = match self.link {
            Link::SqlitePool(_) | Link::Sqlite(_) => statement.build_sqlx(SqliteQueryBuilder),
            Link::PostgresPool(_) | Link::Postgres(_) => statement.build_sqlx(PostgresQueryBuilder),
        };
        (AssertSqlSafe(sql), values)
    }

    // These two are boxed and not generic, or the drivers' code would be compiled again for every kind of row.
    fn fetch_rows(&mut self, (sql, values): Statement) -> BoxFuture<'_, Result<Rows>> {
        Box::pin(unless_cut(&self.cut, async {
            on_either!(&mut self.link, |executor| Ok(sqlx::query_with(sql, values)
                .fetch_all(executor)
                .await?
                .into()))
        }))
    }

    fn count_rows(&mut self, (sql, values): Statement) -> BoxFuture<'_, Result<u64>> {
        Box::pin(unless_cut(&self.cut, async {
            on_either!(&mut self.link, |executor| Ok(sqlx::query_with(sql, values)
                .execute(executor)
                .await?
                .rows_affected()))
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
        if matches!(self.link, Link::SqlitePool(_) | Link::PostgresPool(_)) {
            return Err(anyhow::anyhow!("no transaction for {sql}").into());
        }
        self.count_rows((AssertSqlSafe(sql.into()), SqlxValues(sea_query::Values(Vec::new()))))
            .await
            .map(drop)
    }

    pub fn commit(self) -> BoxFuture<'static, Result> {
        Box::pin(async move {
            match self.link {
                Link::Sqlite(transaction) => Ok(transaction.commit().await?),
                Link::Postgres(transaction) => unless_cut(&self.cut, transaction.commit()).await,
                Link::SqlitePool(_) | Link::PostgresPool(_) => Ok(()),
            }
        })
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

/// Whether it says that the database is out of reach, rather than that something is wrong with what was asked.
pub(super) fn is_absence(error: &sqlx::Error) -> bool {
    match error {
        sqlx::Error::Io(_) | sqlx::Error::Tls(_) | sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed => {
            true
        }
        sqlx::Error::Database(failure) => failure.code().is_some_and(|code| is_passing(&code)),
        _ => false,
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        if is_absence(&error) {
            Error::unavailable("The database is not answering. Try again in a moment.").because(error)
        } else {
            Error::internal(error)
        }
    }
}

fn is_passing(code: &str) -> bool {
    if code.len() == 5 {
        // PostgreSQL's classes: connection, rollback, resources, operator intervention. Then a standby
        // that takes no writes, a transaction that stood still, and a database closed to connections.
        ["08", "40", "53", "57"].contains(&&code[..2]) || ["25006", "25P03", "55000"].contains(&code)
    } else {
        // SQLite's primary codes: busy, locked, input or output, disk full.
        code.parse::<u32>().is_ok_and(|code| [5, 6, 10, 13].contains(&(code & 0xff)))
    }
}
