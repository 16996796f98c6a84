//! Reading and writing records. On a `Tenant`, the organization is added to every statement.

use sea_query::{Asterisk, Expr, ExprTrait, Func, OnConflict, Order, Query, SelectStatement, Value};

use super::{Conn, Record, Scope, Tenant, col};
use crate::error::{Error, Result};

/// The most rows or ids in one statement.
const BATCH: usize = 128;

pub trait Store: Sized {
    fn parts(&mut self) -> (&mut Conn, Option<Scope>);

    async fn query<T: Record<Owner = Self>>(&mut self, mut query: SelectStatement) -> Result<Vec<T>> {
        let (conn, scope) = self.parts();
        conn.fetch(query.and_where_option(fence::<T>(scope))).await
    }

    async fn all<T: Record<Owner = Self>>(&mut self, condition: Expr) -> Result<Vec<T>> {
        self.query(T::matching(condition)).await
    }

    /// The rows of `query` whose `column` is one of `values`, however many those are.
    async fn query_in<T: Record<Owner = Self>, V: Into<Value> + Copy>(
        &mut self,
        query: SelectStatement,
        column: &'static str,
        values: &[V],
    ) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        for batch in batches(values) {
            let among =
                Expr::col((T::TABLE, column)).is_in(batch.iter().map(|value| Into::<Value>::into(*value)));
            rows.extend(self.query(query.clone().and_where(among).take()).await?);
        }
        Ok(rows)
    }

    async fn all_in<T: Record<Owner = Self>, V: Into<Value> + Copy>(
        &mut self,
        column: &'static str,
        values: &[V],
    ) -> Result<Vec<T>> {
        self.query_in(T::select(), column, values).await
    }

    async fn first<T: Record<Owner = Self>>(&mut self, condition: Expr) -> Result<Option<T>> {
        Ok(self.query(T::matching(condition).limit(1).take()).await?.pop())
    }

    async fn find<T: Record<Owner = Self>>(&mut self, key: impl Into<Value>) -> Result<Option<T>> {
        self.first(has_key::<T>(key)).await
    }

    /// The row with this key, or a 404 that names its kind.
    async fn get<T: Record<Owner = Self>>(&mut self, key: impl Into<Value>) -> Result<T> {
        self.find(key).await?.ok_or_else(missing::<T>)
    }

    /// Checks the ids that a request gave for `field`, and returns them without repeats. Those in
    /// `held` were stored before, and pass even if their object has been deleted since.
    async fn existing<T: Record<Owner = Self>, V: Into<Value> + Copy + Ord>(
        &mut self,
        field: &str,
        mut ids: Vec<V>,
        held: &[V],
    ) -> Result<Vec<V>> {
        ids.sort();
        ids.dedup();
        let new: Vec<_> = ids.iter().copied().filter(|id| !held.contains(id)).collect();
        if self.all_in::<T, _>("id", &new).await?.len() < new.len() {
            return Err(missing::<T>().about(field));
        }
        Ok(ids)
    }

    async fn count<T: Record<Owner = Self>>(&mut self, condition: Expr) -> Result<i64> {
        let (conn, scope) = self.parts();
        let mut query = Query::select();
        query
            .expr(Func::count(Expr::col(Asterisk)))
            .from(T::TABLE)
            .and_where(condition)
            .and_where_option(fence::<T>(scope));
        Ok(conn.fetch::<(i64,)>(&query).await?[0].0)
    }

    /// How many rows share the most common value of `column`.
    async fn largest_group<T: Record<Owner = Self>>(&mut self, column: &'static str) -> Result<i64> {
        let (conn, scope) = self.parts();
        let mut query = Query::select();
        query
            .expr_as(Func::count(Expr::col(Asterisk)), "size")
            .from(T::TABLE)
            .and_where_option(fence::<T>(scope));
        query.group_by_col(column).order_by("size", Order::Desc).limit(1);
        Ok(conn.fetch::<(i64,)>(&query).await?.pop().map_or(0, |row| row.0))
    }

    async fn insert<T: Record<Owner = Self>>(&mut self, row: &T) -> Result {
        self.insert_all(std::slice::from_ref(row)).await
    }

    async fn insert_all<T: Record<Owner = Self>>(&mut self, rows: &[T]) -> Result {
        write_rows(self.parts(), rows, None).await
    }

    /// Inserts rows, overwriting those that have the same `key`.
    async fn upsert_all<T: Record<Owner = Self>>(&mut self, key: &[&'static str], rows: &[T]) -> Result {
        // Assigning an indexed column rewrites its index even when the value is the same.
        let rest =
            T::columns().into_iter().filter(|column| !key.contains(column) && *column != "organization_id");
        let mut overwrite = OnConflict::columns(key.iter().copied());
        overwrite.update_columns(rest).action_and_where_option(fence::<T>(self.parts().1));
        write_rows(self.parts(), rows, Some(overwrite)).await
    }

    /// Inserts a row, or overwrites the one with its key.
    async fn put<T: Record<Owner = Self>>(&mut self, row: &T) -> Result {
        self.upsert_all(&T::columns()[..1], std::slice::from_ref(row)).await
    }

    /// Writes every column of a row that exists.
    async fn save<T: Record<Owner = Self>>(&mut self, row: &T) -> Result {
        let mut values = row.values();
        let key = values.remove(0);
        self.update::<T>(has_key::<T>(key), T::columns().into_iter().skip(1).zip(values).collect())
            .await
            .map(drop)
    }

    async fn update<T: Record<Owner = Self>>(
        &mut self,
        condition: Expr,
        values: Vec<(&'static str, Value)>,
    ) -> Result<u64> {
        let (conn, scope) = self.parts();
        let mut query = Query::update();
        query.table(T::TABLE).values(values.into_iter().map(|(column, value)| (column, Expr::val(value))));
        conn.execute(query.and_where(condition).and_where_option(fence::<T>(scope))).await
    }

    async fn delete<T: Record<Owner = Self>>(&mut self, key: impl Into<Value>) -> Result {
        self.delete_where::<T>(has_key::<T>(key)).await.map(drop)
    }

    async fn delete_where<T: Record<Owner = Self>>(&mut self, condition: Expr) -> Result<u64> {
        let (conn, scope) = self.parts();
        conn.execute(
            Query::delete().from_table(T::TABLE).and_where(condition).and_where_option(fence::<T>(scope)),
        )
        .await
    }
}

impl Store for Conn {
    fn parts(&mut self) -> (&mut Conn, Option<Scope>) {
        (self, None)
    }
}

impl Store for Tenant {
    fn parts(&mut self) -> (&mut Conn, Option<Scope>) {
        let scope = self.scope();
        (self.shared(), Some(scope))
    }
}

fn missing<T: Record>() -> Error {
    Error::not_found(&T::TABLE.replace("ies", "y").trim_end_matches('s').replace('_', " "))
}

fn fence<T: Record>(scope: Option<Scope>) -> Option<Expr> {
    scope.map(|scope| Expr::col((T::TABLE, "organization_id")).eq(scope))
}

fn has_key<T: Record>(key: impl Into<Value>) -> Expr {
    col(T::columns()[0]).eq(key.into())
}

async fn write_rows<T: Record>(
    (conn, scope): (&mut Conn, Option<Scope>),
    rows: &[T],
    conflict: Option<OnConflict>,
) -> Result {
    for batch in batches(rows) {
        let mut query = Query::insert();
        query.into_table(T::TABLE).columns(T::columns().into_iter().chain(scope.map(|_| "organization_id")));
        for row in batch {
            query.values_panic(row.values().into_iter().chain(scope.map(Value::from)).map(Expr::val));
        }
        if let Some(conflict) = &conflict {
            query.on_conflict(conflict.clone());
        }
        conn.execute(&query).await?;
    }
    Ok(())
}

/// Cuts `items` into lengths that are powers of two, so that a few prepared statements serve any number.
fn batches<T>(mut items: &[T]) -> Vec<&[T]> {
    let mut batches = Vec::new();
    while !items.is_empty() {
        let (batch, rest) = items.split_at(1 << Ord::min(items.len(), BATCH).ilog2());
        batches.push(batch);
        items = rest;
    }
    batches
}
