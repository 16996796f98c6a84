//! Queries on pages.

use sea_query::{ExprTrait, Order};

use super::Page;
use crate::prelude::*;

/// The default page first, then the others as they were created.
pub async fn all(db: &mut Tenant) -> Result<Vec<Page>> {
    db.query(Page::select().order_by("is_default", Order::Desc).order_by("id", Order::Asc).take()).await
}

pub async fn default(db: &mut Tenant) -> Result<Page> {
    db.first(col("is_default").eq(true)).await?.ok_or_else(|| Error::not_found("status page"))
}

pub async fn by_slug(db: &mut Tenant, slug: &str) -> Result<Option<Page>> {
    db.first(col("slug").eq(slug)).await
}

pub async fn clear_default(db: &mut Tenant) -> Result {
    db.update::<Page>(col("is_default").eq(true), vec![("is_default", false.into())]).await.map(drop)
}

pub async fn every_public(db: &mut Conn) -> Result<Vec<Across<Page>>> {
    db.all(col("is_public").eq(true)).await
}

pub async fn by_domain(db: &mut Conn, domain: &str) -> Result<Option<Across<Page>>> {
    db.first(col("custom_domain").eq(domain).and(col("domain_verified_at").is_not_null())).await
}

pub async fn proven_domains(db: &mut Conn) -> Result<Vec<String>> {
    let pages: Vec<Across<Page>> = db.all(col("domain_verified_at").is_not_null()).await?;
    Ok(pages.into_iter().filter_map(|page| page.row.custom_domain).collect())
}

/// The pages that were given a domain after `time` and have not proven it.
pub async fn unproven_since(db: &mut Conn, time: Time) -> Result<Vec<Across<Page>>> {
    db.all(
        col("custom_domain")
            .is_not_null()
            .and(col("domain_verified_at").is_null())
            .and(col("domain_set_at").gt(time)),
    )
    .await
}
