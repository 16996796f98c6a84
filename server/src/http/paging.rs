//! Lists, paged by id so that concurrent changes neither repeat nor skip an item.

use sea_query::{Expr, ExprTrait, Order, SelectStatement};
use utoipa::IntoParams;
use uuid::Uuid;

use crate::{prelude::*, text};

#[derive(Serialize, ToSchema)]
pub struct List<T> {
    pub items: Vec<T>,
    /// Pass it as `cursor` to get the next items. Null at the end.
    pub next_cursor: Option<String>,
}

impl<T> List<T> {
    pub fn whole(items: Vec<T>) -> Self {
        Self { items, next_cursor: None }
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> List<U> {
        List { items: self.items.into_iter().map(convert).collect(), next_cursor: self.next_cursor }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    #[param(minimum = 1, maximum = 500, default = 100)]
    limit: Option<i64>,
    cursor: Option<String>,
}

impl Paging {
    pub async fn oldest_first<S: Store, T: Record<Owner = S>>(
        &self,
        db: &mut S,
        query: SelectStatement,
    ) -> Result<List<T>> {
        self.fetch(db, query, Order::Asc).await
    }

    pub async fn newest_first<S: Store, T: Record<Owner = S>>(
        &self,
        db: &mut S,
        query: SelectStatement,
    ) -> Result<List<T>> {
        self.fetch(db, query, Order::Desc).await
    }

    async fn fetch<S: Store, T: Record<Owner = S>>(
        &self,
        db: &mut S,
        mut query: SelectStatement,
        order: Order,
    ) -> Result<List<T>> {
        let limit = text::within("limit", self.limit.unwrap_or(100), 1..=500)? as usize;
        let id = (T::TABLE, "id");
        if let Some(cursor) = self.cursor.as_deref().filter(|cursor| !cursor.is_empty()) {
            let last: Uuid = cursor
                .parse()
                .map_err(|_| Error::invalid("cursor", "Use the next_cursor of an earlier reply."))?;
            query.and_where(if order == Order::Asc {
                Expr::col(id).gt(last)
            } else {
                Expr::col(id).lt(last)
            });
        }
        let mut items: Vec<T> = db.query(query.order_by(id, order).limit(limit as u64 + 1).take()).await?;
        let more = items.len() > limit;
        items.truncate(limit);
        let last = items.last().filter(|_| more).map(|item| item.values().remove(0).unwrap::<Uuid>());
        Ok(List { next_cursor: last.map(|id| id.simple().to_string()), items })
    }
}
