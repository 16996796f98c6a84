//! Lets each tenant wait for something scarce with one task at a time, so that tenants get it in turn.

use std::{
    collections::HashMap,
    sync::{Arc, Weak},
};

use parking_lot::Mutex;
use tokio::sync::OwnedMutexGuard;

use crate::ids::OrganizationId;

pub type Turn = OwnedMutexGuard<()>;

#[derive(Default)]
pub struct Turns(Mutex<HashMap<OrganizationId, Weak<tokio::sync::Mutex<()>>>>);

impl Turns {
    pub async fn take(&self, tenant: OrganizationId) -> Turn {
        self.queue_of(tenant).lock_owned().await
    }

    fn queue_of(&self, tenant: OrganizationId) -> Arc<tokio::sync::Mutex<()>> {
        let mut queues = self.0.lock();
        queues.get(&tenant).and_then(Weak::upgrade).unwrap_or_else(|| {
            if queues.len() == queues.capacity() {
                queues.retain(|_, queue| queue.strong_count() > 0);
            }
            let queue = Arc::default();
            queues.insert(tenant, Arc::downgrade(&queue));
            queue
        })
    }
}
