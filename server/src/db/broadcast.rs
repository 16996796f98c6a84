//! Messages between the nodes that share a PostgreSQL database, delivered on commit.

use serde::{Serialize, de::DeserializeOwned};
use sqlx::postgres::PgListener;
use uuid::Uuid;

use super::{Conn, Db, Pools, conn::Link};
use crate::error::Result;

const CHANNEL: &str = "belfry";
/// PostgreSQL refuses a notification of this many bytes.
const PAYLOAD_LIMIT: usize = 8000;

impl Conn {
    pub async fn broadcast<T: Serialize + Sync>(&mut self, sender: Uuid, messages: &[T]) -> Result {
        let Link::Postgres(transaction) = &mut self.0 else { return Ok(()) };
        let mut batches = Vec::from_iter(messages.chunks(64));
        while let Some(batch) = batches.pop() {
            let payload = serde_json::to_string(&(sender, batch))?;
            if payload.len() >= PAYLOAD_LIMIT && batch.len() > 1 {
                batches.extend(batch.chunks(batch.len() / 2));
                continue;
            }
            sqlx::query("SELECT pg_notify($1, $2)")
                .bind(CHANNEL)
                .bind(payload)
                .execute(&mut **transaction)
                .await?;
        }
        Ok(())
    }
}

impl Db {
    /// Hands other nodes' messages to `receive` until the connection fails. With SQLite there are none.
    pub async fn listen<T: DeserializeOwned>(&self, receive: impl Fn(T)) -> Result {
        let Pools::Postgres(pool) = &self.pools else { return std::future::pending().await };
        let mut listener = PgListener::connect_with(pool).await?;
        listener.listen(CHANNEL).await?;
        loop {
            let notification = listener.recv().await?;
            // A later release may send messages that this one does not know; polling covers them.
            if let Ok((sender, messages)) = serde_json::from_str::<(Uuid, Vec<T>)>(notification.payload())
                && sender != self.node
            {
                messages.into_iter().for_each(&receive);
            }
        }
    }
}
