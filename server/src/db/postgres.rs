//! The connections to PostgreSQL, which can go silent without closing, and which other nodes share.

use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

use parking_lot::RwLock;
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool, postgres::PgConnectOptions};
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::{Conn, PING_TIMEOUT, conn::Link, migrate, pool};
use crate::error::Result;

const POOL_SIZE: u32 = 16;
/// Starts the `application_name` of a server's connections. Its id follows.
const NODE_PREFIX: &str = "belfry node ";
/// A connection that was in use more recently is not tested before it is used again.
const TEST_AFTER: Duration = Duration::from_secs(1);

pub struct Postgres {
    pub options: PgConnectOptions,
    line: RwLock<Line>,
    was_reached: AtomicBool,
    /// Apart from the pools, so that a busy database is not taken for an absent one.
    sentinel: tokio::sync::Mutex<Option<PgConnection>>,
}

/// Connections that are given up together when the database stops answering, and replaced when it is back.
#[derive(Clone)]
pub struct Line {
    pub pool: PgPool,
    /// For leases, which must be renewed even while the whole pool waits for a lock.
    pub reserved: PgPool,
    pub cut: CancellationToken,
}

impl Line {
    fn to(options: &PgConnectOptions) -> Self {
        let lazy = |size| {
            pool(size)
                .test_before_acquire(false)
                .before_acquire(|connection: &mut PgConnection, usage| {
                    Box::pin(async move {
                        if usage.idle_for > TEST_AFTER {
                            connection.ping().await?;
                        }
                        Ok(true)
                    })
                })
                .connect_lazy_with(options.clone())
        };
        Self { pool: lazy(POOL_SIZE), reserved: lazy(1), cut: CancellationToken::new() }
    }

    async fn close(self) {
        self.pool.close().await;
        self.reserved.close().await;
    }
}

impl Postgres {
    /// It can be used once `mend` has succeeded.
    pub fn new(options: PgConnectOptions, node: Option<Uuid>) -> Self {
        let name = node.map_or("belfry".into(), |node| format!("{NODE_PREFIX}{node}"));
        let options = options.disable_statement_logging().application_name(&name);
        let line = Line::to(&options);
        line.cut.cancel();
        Self { line: line.into(), was_reached: false.into(), sentinel: None.into(), options }
    }

    pub fn line(&self) -> Line {
        self.line.read().clone()
    }

    /// Ends every statement that is waiting, and refuses new ones at once.
    pub fn cut(&self) {
        self.line.read().cut.cancel();
    }

    /// Opens a new line if the last was cut.
    pub async fn mend(&self) -> anyhow::Result<()> {
        if self.line.read().cut.is_cancelled() {
            let connecting = tokio::time::timeout(PING_TIMEOUT, self.options.connect()).await;
            let mut connection = connecting.map_err(|_| silence())??;
            // The database may never have heard that this node's earlier connections are gone, and keep their locks.
            let orphans = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid <> pg_backend_pid()
                           AND application_name = current_setting('application_name') AND starts_with(application_name, $1)";
            let ending = sqlx::query(orphans).bind(NODE_PREFIX).execute(&mut connection);
            tokio::time::timeout(PING_TIMEOUT, ending).await.map_err(|_| silence())??;
            // Only once: in a rolling upgrade, a running node carries on under the newer schema.
            if self.was_reached.load(Relaxed) {
                let _ = connection.close().await;
            } else {
                migrate::postgres(connection).await?;
            }
            self.was_reached.store(true, Relaxed);
            let old = std::mem::replace(&mut *self.line.write(), Line::to(&self.options));
            tokio::spawn(tokio::time::timeout(PING_TIMEOUT, old.close()));
        }
        Ok(())
    }

    pub async fn answers(&self) -> bool {
        let mut sentinel = self.sentinel.lock().await;
        let kept = sentinel.take();
        let ask = async {
            if let Some(mut connection) = kept
                && connection.ping().await.is_ok()
            {
                return Some(connection);
            }
            self.options.connect().await.ok()
        };
        if !self.line().pool.is_closed() {
            *sentinel = tokio::time::timeout(PING_TIMEOUT, ask).await.ok().flatten();
        }
        sentinel.is_some()
    }

    pub async fn close(&self) {
        let _ = tokio::time::timeout(PING_TIMEOUT, self.line().close()).await;
        if let Some(connection) = self.sentinel.lock().await.take() {
            let _ = connection.close().await;
        }
    }
}

pub fn silence() -> sqlx::Error {
    std::io::Error::new(std::io::ErrorKind::TimedOut, "the database does not answer").into()
}

impl Conn {
    /// Ends the transactions that other nodes than `live` have left open, which frees their locks and
    /// means that a frozen node cannot commit them when it wakes. A node that is only just joining has no old ones.
    pub async fn fence_off(&mut self, live: &[Uuid]) -> Result {
        let Link::Postgres(transaction) = &mut self.link else { return Ok(()) };
        let names = Vec::from_iter(live.iter().map(|node| format!("{NODE_PREFIX}{node}")));
        let sql = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                   WHERE datname = current_database() AND usename = current_user AND xact_start < now() - interval '5 s'
                   AND starts_with(application_name, $1) AND application_name <> ALL($2)";
        let query = sqlx::query(sql).bind(NODE_PREFIX).bind(names);
        let ended =
            super::conn::unless_cut(&self.cut, query.execute(&mut **transaction)).await?.rows_affected();
        if ended > 0 {
            tracing::warn!(ended, "ended the transactions of a node that has gone silent");
        }
        Ok(())
    }
}
