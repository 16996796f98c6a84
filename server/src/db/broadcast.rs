//! Messages between the nodes that share a PostgreSQL database, delivered on commit.

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use sqlx::postgres::PgListener;
use tokio::time::timeout;
use uuid::Uuid;

use super::{
    Conn, Db, PING_TIMEOUT, Pools,
    conn::{Link, unless_cut},
    pool,
    postgres::silence,
};
use crate::error::Result;

const CHANNEL: &str = "belfry";
/// PostgreSQL refuses a notification of this many bytes.
const PAYLOAD_LIMIT: usize = 8000;
/// A listener that has heard nothing for this long asks whether its connection still works.
const QUIET: Duration = Duration::from_secs(5);

impl Conn {
    pub async fn broadcast<T: Serialize + Sync>(&mut self, sender: Uuid, messages: &[T]) -> Result {
        let Link::Postgres(transaction) = &mut self.link else { return Ok(()) };
        let mut batches = Vec::from_iter(messages.chunks(64));
        while let Some(batch) = batches.pop() {
            let payload = serde_json::to_string(&(sender, batch))?;
            if payload.len() >= PAYLOAD_LIMIT && batch.len() > 1 {
                batches.extend(batch.chunks(batch.len() / 2));
                continue;
            }
            let query = sqlx::query("SELECT pg_notify($1, $2)").bind(CHANNEL).bind(payload);
            unless_cut(&self.cut, query.execute(&mut **transaction)).await?;
        }
        Ok(())
    }
}

impl Db {
    /// Hands other nodes' messages to `receive` until the connection is lost. With SQLite there are none.
    /// `begun` is called once none can be missed any more.
    pub async fn listen<T: DeserializeOwned>(&self, begun: impl FnOnce(), receive: impl Fn(T)) -> Result {
        let Pools::Postgres(postgres) = &self.pools else { return std::future::pending().await };
        let own = pool(1).connect_lazy_with(postgres.options.clone());
        let hear = async {
            let mut listener = PgListener::connect_with(&own).await?;
            listener.eager_reconnect(false);
            listener.listen(CHANNEL).await?;
            begun();
            loop {
                let notification = match timeout(QUIET, listener.try_recv()).await {
                    Ok(Ok(Some(notification))) => notification,
                    Ok(Ok(None) | Err(sqlx::Error::Database(_))) => return Ok(()),
                    Ok(Err(error)) => return Err(error),
                    Err(_quiet) => {
                        let again = sqlx::query("LISTEN belfry").execute(&mut listener);
                        timeout(PING_TIMEOUT, again).await.map_err(|_| silence())??;
                        continue;
                    }
                };
                // A later release may send messages that this one does not know; polling covers them.
                if let Ok((sender, messages)) = serde_json::from_str::<(Uuid, Vec<T>)>(notification.payload())
                    && sender != self.node
                {
                    messages.into_iter().for_each(&receive);
                }
            }
        };
        Ok(postgres.line().cut.run_until_cancelled(hear).await.unwrap_or(Ok(()))?)
    }
}
