//! `/export`: all of an organization's data in one file.

use axum::{body::Body, http::header, response::IntoResponse};
use futures_util::TryStreamExt;
use serde_json::{Value, json};
use tokio::io::{AsyncSeekExt, AsyncWriteExt, BufWriter};
use tokio_util::io::ReaderStream;

use crate::{http::handler::*, manifest, members, orgs};

/// Work under way and the server's own bookkeeping.
const LEFT_OUT: [&str; 6] =
    ["billing_marks", "certificates", "events", "expiry_warnings", "outbox", "timers"];

pub fn routes() -> Routes {
    Routes::new().routes(routes!(export_everything))
}

/// Get all of the organization's data as one JSON file, without its secrets
#[utoipa::path(get, path = "/export", tag = "configuration", responses((status = 200, body = Object, content_type = "application/json")))]
async fn export_everything(access: Access<Configure>) -> Result<impl IntoResponse> {
    // Each holds one of the few connections for reading.
    static TURN: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());
    access.app.limits.transfer.spend(access.belonging.id)?;
    let _turn = TURN.lock().await;
    // Through a file, so that neither its size nor a slow client holds memory or the database.
    let mut file =
        BufWriter::new(tokio::fs::File::from_std(tempfile::tempfile_in(&access.app.config.data_dir)?));
    let (mut db, scope) = (access.snapshot().await?, access.scope());
    let head = json!({
        "format": 1,
        "exported_at": access.app.now(),
        "organization": orgs::current(&mut db).await?,
        "members": members::all(&mut db).await?,
        "configuration": manifest::export(&access.app, &mut db).await?,
    });
    let head = head.to_string();
    file.write_all(&head.as_bytes()[..head.len() - 1]).await?;
    let mut tables = db.shared().tables().await?;
    tables.retain(|table| {
        table.columns.contains_key("organization_id") && !LEFT_OUT.contains(&table.name.as_str())
    });
    file.write_all(b",\"tables\":{").await?;
    for (index, table) in tables.iter().enumerate() {
        file.write_all(format!("{}\n\"{}\":[", if index == 0 { "" } else { "," }, table.name).as_bytes())
            .await?;
        let (mut rows, mut separator) = (db.shared().rows(table, Some(scope)), "");
        while let Some(row) = rows.try_next().await? {
            let cells = table.columns.keys().zip(row).filter(|(column, _)| !is_left_out(column));
            let object: Value =
                cells.map(|(column, cell)| (column.as_str(), to_json(column, cell))).collect();
            file.write_all(format!("{}\n{object}", std::mem::replace(&mut separator, ",")).as_bytes())
                .await?;
        }
        file.write_all(b"]").await?;
    }
    file.write_all(b"}}\n").await?;
    file.rewind().await?;
    let name = format!("attachment; filename=\"belfry-{}.json\"", access.belonging.slug);
    let headers = [(header::CONTENT_TYPE, "application/json".into()), (header::CONTENT_DISPOSITION, name)];
    Ok((headers, Body::from_stream(ReaderStream::new(file.into_inner()))))
}

fn is_left_out(column: &str) -> bool {
    column.starts_with("sealed_") || column.ends_with("hash") || column == "organization_id"
}

fn to_json(column: &str, cell: sea_query::Value) -> Value {
    use sea_query::Value::*;
    match cell {
        BigInt(Some(time)) if column.ends_with("_at") || column.ends_with("_since") => {
            json!(crate::clock::Time(time))
        }
        BigInt(number) => json!(number),
        Double(number) => json!(number),
        Bool(flag) => json!(flag),
        Uuid(id) => json!(id),
        String(text) => json!(text),
        other => unreachable!("no column is read as {other:?}"),
    }
}
