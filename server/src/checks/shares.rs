//! A fixed amount of something, shared so that no tenant can take it all.

use std::{collections::HashMap, sync::Arc};

use parking_lot::Mutex;

use crate::prelude::*;

/// A tenant may hold as much as is left for the others: the first to be greedy gets half, the next a quarter.
#[derive(Clone)]
pub struct Shares(Arc<Mutex<Ledger>>);

struct Ledger {
    free: usize,
    held: HashMap<OrganizationId, usize>,
}

/// Given back when dropped.
pub struct Share {
    shares: Shares,
    tenant: OrganizationId,
    amount: usize,
}

impl Shares {
    pub fn new(total: usize) -> Self {
        Self(Arc::new(Mutex::new(Ledger { free: total, held: HashMap::new() })))
    }

    pub fn empty(&self, tenant: OrganizationId) -> Share {
        Share { shares: self.clone(), tenant, amount: 0 }
    }
}

impl Share {
    /// Says whether it now holds at least `amount`.
    pub fn grow_to(&mut self, amount: usize) -> bool {
        let more = amount.saturating_sub(self.amount);
        if more > 0 {
            let mut ledger = self.shares.0.lock();
            let held = ledger.held.get(&self.tenant).copied().unwrap_or_default() + more;
            if held + more > ledger.free {
                return false;
            }
            ledger.held.insert(self.tenant, held);
            ledger.free -= more;
            self.amount = amount;
        }
        true
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        if self.amount > 0 {
            let mut ledger = self.shares.0.lock();
            ledger.free += self.amount;
            if let Some(held) = ledger.held.remove(&self.tenant).filter(|held| *held > self.amount) {
                ledger.held.insert(self.tenant, held - self.amount);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_greedy_tenant_leaves_as_much_as_it_takes() {
        let shares = Shares::new(64);
        let take_all = || {
            let mut share = shares.empty(OrganizationId::generate());
            (1..).take_while(|amount| share.grow_to(*amount)).count();
            share
        };
        let greedy = [take_all(), take_all(), take_all()];
        assert_eq!(greedy.each_ref().map(|share| share.amount), [32, 16, 8]);
        drop(greedy);
        assert_eq!(take_all().amount, 32);
        assert!(shares.0.lock().held.is_empty());
    }
}
