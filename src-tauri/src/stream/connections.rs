//! Keeps the state of every organization's stream, and tells the console of each change.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::outlet::{Connection, Connections, Message, Outlet};

pub struct Board {
    outlet: Arc<dyn Outlet>,
    connections: Mutex<Connections>,
}

impl Board {
    pub fn new(outlet: Arc<dyn Outlet>) -> Self {
        Self { outlet, connections: Mutex::default() }
    }

    pub fn is_live(&self, organization: &str) -> bool {
        self.connections.lock().streams.get(organization) == Some(&Connection::Live)
    }

    pub fn add(&self, organization: &str) {
        self.change(|all| {
            all.streams.insert(organization.to_owned(), Connection::Connecting);
        });
    }

    /// Ignores an organization that has been removed, whose task can take a moment to stop.
    pub fn set(&self, organization: &str, state: Connection) {
        self.change(|all| {
            if let Some(current) = all.streams.get_mut(organization) {
                *current = state;
            }
        });
    }

    pub fn remove(&self, organization: &str) {
        self.change(|all| {
            all.streams.remove(organization);
        });
    }

    pub fn set_others(&self, state: Connection) {
        self.change(|all| all.others = state);
    }

    /// Publishes under the lock, so that the console's last message is the newest.
    fn change(&self, edit: impl FnOnce(&mut Connections)) {
        let mut connections = self.connections.lock();
        let before = connections.clone();
        edit(&mut connections);
        if *connections != before {
            self.outlet.publish(Message::Connections(connections.clone()));
        }
    }
}
