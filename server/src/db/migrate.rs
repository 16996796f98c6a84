//! Brings the schema up to date, and refuses one from a later release.

use anyhow::{Result, anyhow, ensure};
use sqlx::{
    ConnectOptions, Connection, PgConnection,
    migrate::{MigrateError, Migrator},
    sqlite::SqliteConnectOptions,
};

static SQLITE: Migrator = sqlx::migrate!("../migrations/sqlite");
static POSTGRES: Migrator = sqlx::migrate!("../migrations/postgres");

pub async fn sqlite(options: &SqliteConnectOptions) -> Result<()> {
    // With foreign keys on, rebuilding a table would cascade into its children.
    let mut connection = options.clone().foreign_keys(false).connect().await?;
    let version = "PRAGMA schema_version";
    let before: i64 = sqlx::query_scalar(version).fetch_one(&mut connection).await?;
    SQLITE.run_direct(None, &mut connection, false).await.map_err(explain)?;
    // The check reads every row, so an ordinary start goes without it.
    if before != sqlx::query_scalar::<_, i64>(version).fetch_one(&mut connection).await? {
        let orphans = sqlx::query("PRAGMA foreign_key_check").fetch_all(&mut connection).await?;
        ensure!(orphans.is_empty(), "after migrating, {} rows refer to rows that are missing", orphans.len());
    }
    Ok(connection.close().await?)
}

pub async fn postgres(mut connection: PgConnection) -> Result<()> {
    POSTGRES.run_direct(None, &mut connection, false).await.map_err(explain)?;
    Ok(connection.close().await?)
}

fn explain(error: MigrateError) -> anyhow::Error {
    match error {
        MigrateError::VersionMissing(version) => {
            anyhow!(
                "it has schema version {version}, from a newer Belfry; upgrade Belfry or restore a backup"
            )
        }
        other => other.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_databases_have_the_same_migrations() {
        let names = |migrator: &Migrator| {
            migrator.iter().map(|m| (m.version, m.description.clone())).collect::<Vec<_>>()
        };
        assert_eq!(names(&SQLITE), names(&POSTGRES));
    }
}
