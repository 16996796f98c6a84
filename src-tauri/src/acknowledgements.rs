//! Acknowledgements pressed on notifications, kept on disk until the server has them.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use tokio::sync::watch;

use crate::json_file;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Acknowledgement {
    pub organization: String,
    /// Who pressed it, so that it is never sent in the name of whoever signs in next.
    pub member_id: String,
    pub incident: String,
}

pub struct Acknowledgements {
    file: PathBuf,
    unsent: watch::Sender<Vec<Acknowledgement>>,
}

impl Acknowledgements {
    pub fn load(file: PathBuf) -> Self {
        Self { unsent: watch::Sender::new(json_file::load(&file)), file }
    }

    pub fn unsent(&self) -> watch::Receiver<Vec<Acknowledgement>> {
        self.unsent.subscribe()
    }

    pub fn add(&self, pressed: Vec<Acknowledgement>) {
        self.change(|all| {
            all.retain(|earlier| !pressed.contains(earlier));
            all.extend(pressed);
        });
    }

    pub fn remove(&self, done: &Acknowledgement) {
        self.change(|all| all.retain(|other| other != done));
    }

    fn change(&self, edit: impl FnOnce(&mut Vec<Acknowledgement>)) {
        self.unsent.send_modify(|all| {
            edit(all);
            if let Err(error) = json_file::save(&self.file, all) {
                tracing::warn!(%error, "unsent acknowledgements will not outlive this run");
            }
        });
    }
}
