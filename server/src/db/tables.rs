//! Every table and row, as the database itself lists them, so that a new table is never forgotten.

use std::collections::BTreeMap;

use futures_util::{StreamExt, stream::BoxStream};
use sea_query::{ExprTrait, Query, Value};
use sqlx::Row as _;
use uuid::Uuid;

use super::{
    Conn, Scope, col,
    conn::{Link, on_either},
    record::Row,
};
use crate::error::Result;

/// The schema's own bookkeeping, and what only a running server means anything by.
const NOT_DATA: [&str; 3] = ["_sqlx_migrations", "locks", "nodes"];

pub struct Table {
    pub name: String,
    /// Each with its declared type, in the order of their names.
    pub columns: BTreeMap<String, String>,
}

impl Conn {
    async fn ask<T: Row>(&mut self, sqlite: &'static str, postgres: &'static str) -> Result<Vec<T>> {
        Ok(match &mut self.link {
            Link::SqlitePool(pool) => sqlx::query_as(sqlite).fetch_all(&*pool).await?,
            Link::Sqlite(transaction) => sqlx::query_as(sqlite).fetch_all(&mut **transaction).await?,
            Link::PostgresPool(pool) => sqlx::query_as(postgres).fetch_all(&*pool).await?,
            Link::Postgres(transaction) => sqlx::query_as(postgres).fetch_all(&mut **transaction).await?,
        })
    }

    /// Each comes after those that it refers to.
    pub async fn tables(&mut self) -> Result<Vec<Table>> {
        let columns: Vec<(String, String, String)> = self
            .ask(
                "SELECT t.name, c.name, lower(c.type) FROM sqlite_master t, pragma_table_info(t.name) c
                 WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%'",
                "SELECT table_name::text, column_name::text, data_type::text FROM information_schema.columns
                 WHERE table_schema = current_schema()",
            )
            .await?;
        let references: Vec<(String, String)> = self
            .ask(
                "SELECT t.name, k.`table` FROM sqlite_master t, pragma_foreign_key_list(t.name) k WHERE t.type = 'table'",
                "SELECT conrelid::regclass::text, confrelid::regclass::text FROM pg_constraint WHERE contype = 'f'",
            )
            .await?;
        let mut waiting = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (table, column, kind) in
            columns.into_iter().filter(|(table, ..)| !NOT_DATA.contains(&table.as_str()))
        {
            waiting.entry(table).or_default().insert(column, kind);
        }
        let mut tables = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |name: &&String| {
                !references.iter().any(|(from, to)| from == *name && to != *name && waiting.contains_key(to))
            };
            let name = waiting
                .keys()
                .find(is_ready)
                .cloned()
                .ok_or_else(|| anyhow::anyhow!("tables refer to each other in a circle"))?;
            tables.extend(waiting.remove_entry(&name).map(|(name, columns)| Table { name, columns }));
        }
        Ok(tables)
    }

    /// All of a table's rows, or one tenant's, as values that either database takes.
    pub fn rows<'a>(
        &'a mut self,
        table: &'a Table,
        tenant: Option<Scope>,
    ) -> BoxStream<'a, Result<Vec<Value>>> {
        let mut query = Query::select();
        query.columns(table.columns.keys().cloned()).from(table.name.clone());
        query.and_where_option(tenant.map(|tenant| col("organization_id").eq(tenant)));
        let (sql, values) = self.build(&query);
        on_either!(&mut self.link, |executor| {
            let rows = sqlx::query_with(sql, values).fetch(executor).map(|row| {
                let row = row?;
                let cell = |(index, kind): (usize, &String)| {
                    Ok(match kind.as_str() {
                        "bigint" => row.try_get::<Option<i64>, _>(index)?.into(),
                        "boolean" => row.try_get::<Option<bool>, _>(index)?.into(),
                        "double precision" | "real" => row.try_get::<Option<f64>, _>(index)?.into(),
                        "blob" | "uuid" => row.try_get::<Option<Uuid>, _>(index)?.into(),
                        _ => row.try_get::<Option<String>, _>(index)?.into(),
                    })
                };
                table.columns.values().enumerate().map(cell).collect()
            });
            rows.boxed()
        })
    }
}
