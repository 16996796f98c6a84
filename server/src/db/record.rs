//! Structs that are rows; `record!` declares them.

use sea_query::{Expr, ExprTrait, Func, LikeExpr, Query, SelectStatement, Value};
use sqlx::{FromRow, postgres::PgRow, sqlite::SqliteRow};

use super::{Conn, Scope, Tenant};

/// Anything that both databases can return.
pub trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Sync + Unpin {}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Sync + Unpin> Row for T {}

pub trait Record: Row {
    /// The kind of connection that may read and write it.
    type Owner;
    const TABLE: &'static str;

    /// The key comes first.
    fn columns() -> Vec<&'static str>;
    fn values(&self) -> Vec<Value>;

    fn select() -> SelectStatement {
        let columns = Self::columns().into_iter().map(|column| (Self::TABLE, column));
        Query::select().columns(columns).from(Self::TABLE).take()
    }

    /// `SELECT … WHERE condition`, to be refined and given to `Store::query`.
    fn matching(condition: Expr) -> SelectStatement {
        Self::select().and_where(condition).take()
    }
}

pub fn col(name: &'static str) -> Expr {
    Expr::col(name)
}

/// Whether a column contains what a person typed, in either case.
pub fn mentions(column: &'static str, typed: &str) -> Expr {
    let literal = typed.trim().replace(['\\', '\0'], "").replace('%', "\\%").replace('_', "\\_");
    let pattern = |literal: String| LikeExpr::new(format!("%{literal}%")).escape('\\');
    // SQLite changes the case of ASCII letters only, so other letters are also tried as they were typed.
    Func::lower(col(column)).like(pattern(literal.to_lowercase())).or(col(column).like(pattern(literal)))
}

/// A tenant's row, reached without a scope: by the engine, or through a secret that names it.
#[derive(Clone, sqlx::FromRow)]
pub struct Across<T> {
    #[sqlx(flatten)]
    pub row: T,
    #[sqlx(rename = "organization_id")]
    pub scope: Scope,
}

impl<T: Record<Owner = Tenant>> Record for Across<T> {
    type Owner = Conn;
    const TABLE: &'static str = T::TABLE;

    fn columns() -> Vec<&'static str> {
        [T::columns(), vec!["organization_id"]].concat()
    }

    fn values(&self) -> Vec<Value> {
        [self.row.values(), vec![self.scope.into()]].concat()
    }
}
