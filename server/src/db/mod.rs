//! Pools, transactions and migrations: the only place that names a SQL dialect.

mod broadcast;
mod conn;
mod copy;
pub mod foreign;
mod migrate;
mod record;
mod store;
mod stored;
mod tables;

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use anyhow::Context;
use sea_query::{Expr, ExprTrait, Query};
use sqlx::{
    ConnectOptions, PgPool, SqlitePool,
    pool::PoolOptions,
    postgres::PgConnectOptions,
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous},
};
use uuid::Uuid;

use self::conn::Link;
pub use self::{
    conn::{Conn, Lock, Scope, Tenant},
    copy::Copied,
    record::{Across, Record, col, mentions},
    store::Store,
    stored::Stored,
};
use crate::{config::Config, error::Result};

const PING_TIMEOUT: Duration = Duration::from_secs(3);
const PRUNE_BATCH: u64 = 500;

pub struct Db {
    pools: Pools,
    node: Uuid,
    away: AtomicBool,
}

enum Pools {
    Sqlite { writer: SqlitePool, readers: SqlitePool },
    Postgres(PgPool),
}

impl Db {
    pub async fn open(config: &Config) -> anyhow::Result<Self> {
        let opened = match &config.database_url {
            Some(url) => Self::at(url).await,
            None => Self::in_file(&config.sqlite_file()).await,
        };
        opened.context("cannot open the database (BELFRY_DATABASE_URL, BELFRY_DATA_DIR)")
    }

    pub async fn at(url: &str) -> anyhow::Result<Self> {
        let unreadable = "this is not a database URL";
        Ok(Self::of(match url.split(':').next() {
            Some("postgres" | "postgresql") => postgres(url.parse().context(unreadable)?).await?,
            Some("sqlite") => sqlite(url.parse().context(unreadable)?).await?,
            _ => anyhow::bail!("{unreadable}: start it with postgres:// or sqlite:"),
        }))
    }

    pub async fn in_file(path: &std::path::Path) -> anyhow::Result<Self> {
        sqlite(SqliteConnectOptions::new().filename(path)).await.map(Self::of)
    }

    fn of(pools: Pools) -> Self {
        // SQLite has one node. Under one name, it takes its own leases back at once after a crash.
        let node = if matches!(pools, Pools::Sqlite { .. }) { Uuid::nil() } else { Uuid::now_v7() };
        Self { pools, node, away: AtomicBool::new(false) }
    }

    /// This process's name among those that share the database.
    pub fn node(&self) -> Uuid {
        self.node
    }

    /// For reads, each of which sees the latest commit.
    pub fn read(&self) -> Conn {
        Conn(match &self.pools {
            Pools::Sqlite { readers, .. } => Link::SqlitePool(readers.clone()),
            Pools::Postgres(pool) => Link::PostgresPool(pool.clone()),
        })
    }

    /// For several reads that must agree with each other.
    pub async fn snapshot(&self) -> Result<Conn> {
        Ok(Conn(match &self.pools {
            Pools::Sqlite { readers, .. } => Link::Sqlite(readers.begin().await?),
            Pools::Postgres(pool) => {
                Link::Postgres(pool.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?)
            }
        }))
    }

    /// Begins a write transaction. SQLite has one at a time, so never ask for a second while holding one.
    pub async fn write(&self) -> Result<Conn> {
        Ok(Conn(match &self.pools {
            Pools::Sqlite { writer, .. } => Link::Sqlite(writer.begin_with("BEGIN IMMEDIATE").await?),
            Pools::Postgres(pool) => Link::Postgres(pool.begin().await?),
        }))
    }

    /// Deletes rows a few at a time, so that other writes get their turn. `key` names the columns of the primary key.
    pub async fn prune<T: Record<Owner = Conn>>(&self, key: &[&'static str], condition: Expr) -> Result {
        let mut some = Query::select();
        some.columns(key.iter().copied()).from(T::TABLE).and_where(condition).limit(PRUNE_BATCH);
        let is_among = Expr::tuple(key.iter().copied().map(col)).in_subquery(some);
        loop {
            let mut db = self.write().await?;
            let deleted = db.delete_where::<T>(is_among.clone()).await?;
            db.commit().await?;
            if deleted < PRUNE_BATCH {
                return Ok(());
            }
        }
    }

    /// Whether the database answers now.
    pub async fn ping(&self) -> bool {
        let (mut db, query) = (self.read(), Query::select().expr(Expr::cust("1")).from("locks").take());
        let answered = matches!(tokio::time::timeout(PING_TIMEOUT, db.execute(&query)).await, Ok(Ok(_)));
        match (self.away.swap(!answered, Ordering::Relaxed), answered) {
            (false, false) => tracing::warn!("the database does not answer"),
            (true, true) => tracing::info!("the database answers again"),
            _ => {}
        }
        answered
    }

    /// Whether the latest ping went unanswered.
    pub fn is_away(&self) -> bool {
        self.away.load(Ordering::Relaxed)
    }

    pub async fn close(&self) {
        match &self.pools {
            Pools::Sqlite { writer, readers } => {
                readers.close().await;
                writer.close().await;
            }
            Pools::Postgres(pool) => pool.close().await,
        }
    }
}

fn pool<DB: sqlx::Database>(size: u32) -> PoolOptions<DB> {
    PoolOptions::new().max_connections(size).acquire_timeout(Duration::from_secs(10))
}

async fn sqlite(options: SqliteConnectOptions) -> anyhow::Result<Pools> {
    let options = options
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        // An accepted write must survive a power cut. Passing checks are batched, so syncs are few.
        .synchronous(SqliteSynchronous::Full)
        .busy_timeout(Duration::from_secs(5))
        .disable_statement_logging();
    migrate::sqlite(&options).await?;
    let writer = pool(1).test_before_acquire(false).connect_with(options.clone()).await?;
    let readers = pool(4).test_before_acquire(false).connect_lazy_with(options.pragma("query_only", "on"));
    Ok(Pools::Sqlite { writer, readers })
}

async fn postgres(options: PgConnectOptions) -> anyhow::Result<Pools> {
    let options = options.disable_statement_logging();
    migrate::postgres(&options).await?;
    Ok(Pools::Postgres(pool(16).connect_lazy_with(options)))
}
