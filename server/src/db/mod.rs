//! Pools, transactions and migrations: the only place that names a SQL dialect.

mod broadcast;
mod conn;
mod copy;
pub mod foreign;
mod migrate;
mod postgres;
mod record;
mod store;
mod stored;
mod tables;

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::{Duration, Instant},
};

use anyhow::Context;
use futures_util::future::BoxFuture;
use sea_query::{Expr, ExprTrait, Query};
use sqlx::{
    ConnectOptions, PgPool, SqlitePool,
    pool::PoolOptions,
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous},
};
use uuid::Uuid;

pub use self::{
    conn::{Conn, Lock, Scope, Tenant},
    copy::Copied,
    record::{Across, Record, col, mentions},
    store::Store,
    stored::Stored,
};
use self::{
    conn::{Link, is_absence, unless_cut},
    postgres::{Line, Postgres},
};
use crate::{config::Config, error::Result, suspension::Stopwatch};

pub const CANNOT_OPEN: &str = "cannot open the database (BELFRY_DATABASE_URL, BELFRY_DATA_DIR)";
const PING_TIMEOUT: Duration = Duration::from_secs(3);
const PRUNE_BATCH: u64 = 500;

pub struct Db {
    pools: Pools,
    node: Uuid,
    away: AtomicBool,
    /// When the last ping ended.
    pinged_at: tokio::sync::Mutex<Instant>,
}

enum Pools {
    Sqlite { writer: SqlitePool, readers: SqlitePool },
    Postgres(Box<Postgres>),
}

impl Db {
    pub async fn open(config: &Config) -> anyhow::Result<Self> {
        let db = Self::name(config, None).await?;
        db.reach().await.context(CANNOT_OPEN).map(|()| db)
    }

    /// For a server. It can be used once `reach` or `ping` has succeeded.
    pub async fn for_node(config: &Config) -> anyhow::Result<Self> {
        Self::name(config, Some(Uuid::now_v7())).await
    }

    async fn name(config: &Config, node: Option<Uuid>) -> anyhow::Result<Self> {
        let named = match &config.database_url {
            Some(url) => Self::of_url(url, node).await,
            None => Self::in_file(&config.sqlite_file()).await,
        };
        named.context(CANNOT_OPEN)
    }

    pub async fn at(url: &str) -> anyhow::Result<Self> {
        let db = Self::of_url(url, None).await?;
        db.reach().await.map(|()| db)
    }

    async fn of_url(url: &str, node: Option<Uuid>) -> anyhow::Result<Self> {
        let unreadable = "this is not a database URL";
        Ok(match url.split(':').next() {
            Some("postgres" | "postgresql") => {
                Self::of(Pools::Postgres(Postgres::new(url.parse().context(unreadable)?, node).into()), node)
            }
            Some("sqlite") => Self::of(sqlite(url.parse().context(unreadable)?).await?, None),
            _ => anyhow::bail!("{unreadable}: start it with postgres:// or sqlite:"),
        })
    }

    pub async fn in_file(path: &std::path::Path) -> anyhow::Result<Self> {
        Ok(Self::of(sqlite(SqliteConnectOptions::new().filename(path)).await?, None))
    }

    // SQLite has one node. Under one name, it takes its own leases back at once after a crash.
    fn of(pools: Pools, node: Option<Uuid>) -> Self {
        Self { pools, node: node.unwrap_or_default(), away: false.into(), pinged_at: Instant::now().into() }
    }

    /// Connects and migrates, unless that has been done. If the database is merely out of reach, it then `is_away`.
    pub async fn reach(&self) -> anyhow::Result<()> {
        let Pools::Postgres(postgres) = &self.pools else { return Ok(()) };
        postgres.mend().await.inspect_err(|error| {
            self.away.fetch_or(error.downcast_ref().is_some_and(is_absence), Ordering::Relaxed);
        })
    }

    /// This process's name among those that share the database.
    pub fn node(&self) -> Uuid {
        self.node
    }

    /// Whether other nodes can be using it.
    pub fn is_shared(&self) -> bool {
        matches!(self.pools, Pools::Postgres(_))
    }

    /// For reads, each of which sees the latest commit.
    pub fn read(&self) -> Conn {
        match &self.pools {
            Pools::Sqlite { readers, .. } => Conn { link: Link::SqlitePool(readers.clone()), cut: None },
            Pools::Postgres(postgres) => {
                let Line { pool, cut, .. } = postgres.line();
                Conn { link: Link::PostgresPool(pool), cut: Some(cut) }
            }
        }
    }

    /// For several reads that must agree with each other.
    pub fn snapshot(&self) -> BoxFuture<'_, Result<Conn>> {
        match &self.pools {
            Pools::Sqlite { readers, .. } => begin_sqlite(readers, "BEGIN"),
            Pools::Postgres(postgres) => {
                begin_postgres(postgres, |line| &line.pool, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            }
        }
    }

    /// Begins a write transaction. SQLite has one at a time, so never ask for a second while holding one.
    pub fn write(&self) -> BoxFuture<'_, Result<Conn>> {
        match &self.pools {
            Pools::Sqlite { writer, .. } => begin_sqlite(writer, "BEGIN IMMEDIATE"),
            Pools::Postgres(postgres) => begin_postgres(postgres, |line| &line.pool, "BEGIN"),
        }
    }

    /// As `write`, holding the lock on the leases. The database ends it if this node freezes, since all others wait for it.
    pub async fn write_leases(&self) -> Result<Conn> {
        let begin = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '3s'";
        let mut db = match &self.pools {
            Pools::Sqlite { .. } => self.write().await?,
            Pools::Postgres(postgres) => begin_postgres(postgres, |line| &line.reserved, begin).await?,
        };
        db.lock(Lock::Leases).await.map(|()| db)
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

    /// Whether the database answers now. Those who ask at the same time share one answer.
    pub async fn ping(&self) -> bool {
        let asked = Instant::now();
        let mut pinged_at = self.pinged_at.lock().await;
        if *pinged_at > asked {
            return !self.is_away();
        }
        let answered = loop {
            let stopwatch = Stopwatch::start();
            let answered = self.answers().await;
            if answered || stopwatch.read().is_some() {
                break answered;
            }
        };
        match (self.away.swap(!answered, Ordering::Relaxed), answered) {
            (false, false) => tracing::warn!("the database does not answer"),
            (true, true) => tracing::info!("the database answers again"),
            _ => {}
        }
        if !answered {
            self.cut();
        }
        *pinged_at = Instant::now();
        answered
    }

    /// Gives up on the open connections to PostgreSQL. The next ping that is answered makes new ones.
    pub fn cut(&self) {
        if let Pools::Postgres(postgres) = &self.pools {
            postgres.cut();
        }
    }

    async fn answers(&self) -> bool {
        if let Pools::Postgres(postgres) = &self.pools {
            let complain =
                |error: &anyhow::Error| tracing::warn!(error = format!("{error:#}"), "{CANNOT_OPEN}");
            return postgres.answers().await && postgres.mend().await.inspect_err(complain).is_ok();
        }
        let (mut db, query) = (self.read(), Query::select().expr(Expr::cust("1")).from("locks").take());
        matches!(tokio::time::timeout(PING_TIMEOUT, db.execute(&query)).await, Ok(Ok(_)))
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
            Pools::Postgres(postgres) => postgres.close().await,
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

fn begin_sqlite<'a>(pool: &'a SqlitePool, sql: &'static str) -> BoxFuture<'a, Result<Conn>> {
    Box::pin(async move { Ok(Conn { link: Link::Sqlite(pool.begin_with(sql).await?), cut: None }) })
}

fn begin_postgres(
    postgres: &Postgres,
    pool: fn(&Line) -> &PgPool,
    sql: &'static str,
) -> BoxFuture<'static, Result<Conn>> {
    let line = postgres.line();
    Box::pin(async move {
        let cut = Some(line.cut.clone());
        Ok(Conn { link: Link::Postgres(unless_cut(&cut, pool(&line).begin_with(sql)).await?), cut })
    })
}
