//! Reads a SQLite file that is not the server's, and leaves it as it is.

use std::path::Path;

use serde_json::{Map, Value};
use sqlx::{Column, ConnectOptions, Connection, Row, sqlite::SqliteConnectOptions};

pub fn is_sqlite(path: &Path) -> bool {
    let mut start = [0; 16];
    std::fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut start)).is_ok()
        && start == *b"SQLite format 3\0"
}

/// The rows of each query under its name, as JSON. A table that is not there is left out.
pub async fn read(path: &Path, queries: &[(&str, &'static str)]) -> anyhow::Result<Value> {
    // Opening it as a database in use would leave files beside it, and needs a folder that can be written.
    let is_in_use = Path::new(&format!("{}-wal", path.display())).exists();
    let mut connection =
        SqliteConnectOptions::new().filename(path).read_only(true).immutable(!is_in_use).connect().await?;
    let (mut snapshot, mut tables) = (connection.begin().await?, Map::new());
    for (name, sql) in queries {
        let rows = match sqlx::query(*sql).fetch_all(&mut *snapshot).await {
            Err(error) if error.to_string().contains("no such table") => continue,
            rows => rows?,
        };
        let object = |row: &sqlx::sqlite::SqliteRow| {
            let cell = |index| {
                let whole = row.try_get::<Option<i64>, _>(index).map(Value::from);
                whole
                    .or_else(|_| row.try_get::<f64, _>(index).map(Value::from))
                    .or_else(|_| row.try_get::<String, _>(index).map(Value::from))
            };
            row.columns()
                .iter()
                .map(|column| (column.name(), cell(column.ordinal()).unwrap_or_default()))
                .collect::<Value>()
        };
        tables.insert((*name).into(), rows.iter().map(object).collect());
    }
    Ok(tables.into())
}
