//! An empty database for each test, and a way into it that bypasses the server.

use std::path::Path;

use sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection};

pub struct Database {
    pub url: String,
}

pub enum Direct {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

impl Database {
    /// PostgreSQL databases are left behind; `scripts/test` throws the whole cluster away.
    pub async fn create(folder: &Path) -> Self {
        let Ok(cluster) = std::env::var("BELFRY_TEST_POSTGRES_URL") else {
            return Self { url: format!("sqlite:{}", folder.join("belfry.db").display()) };
        };
        let name = format!("test_{}", uuid::Uuid::now_v7().simple());
        let mut url = url::Url::parse(&cluster).unwrap();
        url.set_path(&name);
        Self { url: cluster }.connect().await.run(&format!("CREATE DATABASE {name}")).await;
        Self { url: url.into() }
    }

    pub fn is_postgres(&self) -> bool {
        self.url.starts_with("postgres")
    }

    pub async fn connect(&self) -> Direct {
        if self.is_postgres() {
            Direct::Postgres(PgConnection::connect(&self.url).await.unwrap())
        } else {
            Direct::Sqlite(SqliteConnection::connect(&self.url).await.unwrap())
        }
    }

    /// The one text column that `query` selects.
    pub async fn texts(&self, query: &'static str) -> Vec<String> {
        match self.connect().await {
            Direct::Sqlite(mut connection) => {
                sqlx::query_scalar(query).fetch_all(&mut connection).await.unwrap()
            }
            Direct::Postgres(mut connection) => {
                sqlx::query_scalar(query).fetch_all(&mut connection).await.unwrap()
            }
        }
    }

    /// On PostgreSQL: ends the next transaction that waits for a lock, as a failover would.
    pub async fn end_a_waiter(&self) {
        let end = "SELECT pg_terminate_backend(pid)::text FROM pg_stat_activity
                   WHERE datname = current_database() AND wait_event_type = 'Lock'";
        super::eventually("a transaction to wait", async || self.texts(end).await.pop()).await;
    }

    /// On PostgreSQL: ends every connection, and refuses new ones for good.
    pub async fn shut(&self) {
        let mut url = url::Url::parse(&self.url).unwrap();
        let name = url.path()[1..].to_owned();
        url.set_path("postgres");
        let mut admin = Self { url: url.into() }.connect().await;
        admin.run(&format!("ALTER DATABASE {name} ALLOW_CONNECTIONS false")).await;
        admin
            .run(&format!(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
            ))
            .await;
    }

    /// Makes the engine's writes wait until the returned connection runs `COMMIT`.
    pub async fn stall(&self) -> Direct {
        let mut direct = self.connect().await;
        direct
            .run(if self.is_postgres() {
                "BEGIN; LOCK TABLE locks IN EXCLUSIVE MODE"
            } else {
                "BEGIN IMMEDIATE"
            })
            .await;
        direct
    }
}

impl Direct {
    /// On PostgreSQL: holds up an organization's changes until this connection runs `COMMIT`.
    pub async fn block(&mut self, slugs: &str) {
        self.run(&format!("BEGIN; SELECT 1 FROM organizations WHERE slug ~ '{slugs}' FOR NO KEY UPDATE"))
            .await;
    }

    pub async fn run(&mut self, sql: &str) {
        let sql = sqlx::raw_sql(AssertSqlSafe(sql));
        match self {
            Self::Sqlite(connection) => sql.execute(connection).await.map(drop).unwrap(),
            Self::Postgres(connection) => sql.execute(connection).await.map(drop).unwrap(),
        }
    }
}
