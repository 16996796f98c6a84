//! Copies one database into another of either kind, and reads it back to compare.

use anyhow::ensure;
use aws_lc_rs::digest::{SHA256, digest};
use futures_util::{StreamExt, TryStreamExt};
use sea_query::{Expr, Query, Value};

use super::{Db, tables::Table};

/// Far below either database's limit on the values of one statement.
const BATCH: usize = 128;

pub struct Copied {
    pub tables: usize,
    pub rows: u64,
}

/// A count, and a sum of the rows' hashes, which does not depend on their order.
#[derive(Default, PartialEq)]
struct Tally(u64, u128);

impl Tally {
    fn add(&mut self, row: &[Value]) {
        let hash = digest(&SHA256, format!("{row:?}").as_bytes());
        let start = hash.as_ref().first_chunk().expect("a hash has 32 bytes");
        *self = Self(self.0 + 1, self.1.wrapping_add(u128::from_be_bytes(*start)));
    }
}

impl Db {
    /// Replaces all that `target` has with this one as it was at one moment. It is kept only if every row reads back the same.
    pub async fn copy_to(&self, target: &Db) -> anyhow::Result<Copied> {
        let (mut from, mut to) = (self.snapshot().await?, target.write().await?);
        let (sources, targets) = (from.tables().await?, to.tables().await?);
        for table in
            targets.iter().rev().filter(|table| sources.iter().any(|source| source.name == table.name))
        {
            to.execute(Query::delete().from_table(table.name.clone())).await?;
        }
        let mut copied = Copied { tables: 0, rows: 0 };
        // PostgreSQL's schema may hold other programs' tables, which are none of ours.
        let pairs = sources
            .iter()
            .filter_map(|source| Some((source, targets.iter().find(|target| target.name == source.name)?)));
        for (source, target) in pairs {
            let (mut sent, mut stored) = (Tally::default(), Tally::default());
            let mut batches = from.rows(source, None).chunks(BATCH);
            while let Some(batch) = batches.next().await {
                let mut insert = insert_into(source);
                for row in batch {
                    let row = row?;
                    sent.add(&row);
                    insert.values_panic(row.into_iter().map(Expr::val));
                }
                to.execute(&insert).await?;
            }
            let mut rows = to.rows(target, None);
            while let Some(row) = rows.try_next().await? {
                stored.add(&row);
            }
            ensure!(
                sent == stored,
                "the copy of {} differs from its source, so nothing was kept",
                source.name
            );
            (copied.tables, copied.rows) = (copied.tables + 1, copied.rows + sent.0);
        }
        to.commit().await?;
        Ok(copied)
    }
}

fn insert_into(table: &Table) -> sea_query::InsertStatement {
    Query::insert().into_table(table.name.clone()).columns(table.columns.keys().cloned()).take()
}
