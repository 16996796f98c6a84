//! Queries on services.

use sea_query::{ExprTrait, Order, SelectStatement};

use super::Service;
use crate::prelude::*;

pub fn filtered(page: Option<PageId>) -> SelectStatement {
    Service::select().and_where_option(page.map(|page| col("status_page_id").eq(page))).take()
}

fn in_order(page: Option<PageId>) -> SelectStatement {
    filtered(page).order_by("position", Order::Asc).order_by("id", Order::Asc).take()
}

pub async fn all(db: &mut Tenant) -> Result<Vec<Service>> {
    db.query(in_order(None)).await
}

pub async fn on_page(db: &mut Tenant, page: PageId) -> Result<Vec<Service>> {
    db.query(in_order(Some(page))).await
}

pub async fn next_position(db: &mut Tenant, page: PageId) -> Result<i64> {
    let last: Vec<Service> =
        db.query(filtered(Some(page)).order_by("position", Order::Desc).limit(1).take()).await?;
    Ok(last.first().map_or(0, |service| service.position + 1))
}

pub async fn slug_is_taken(db: &mut Tenant, service: &Service) -> Result<bool> {
    let namesake = col("status_page_id").eq(service.status_page_id).and(col("slug").eq(&service.slug));
    Ok(db.count::<Service>(namesake.and(col("id").ne(service.id))).await? > 0)
}

pub async fn count_on_page(db: &mut Tenant, page: PageId) -> Result<i64> {
    db.count::<Service>(col("status_page_id").eq(page)).await
}
