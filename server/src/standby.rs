//! What public pages need from PostgreSQL, kept in the data folder so that a server can start without it.
//!
//! The files are sealed, so one that is torn or from another installation is simply not read.

use std::{fs, io::Write, path::PathBuf};

use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;
use uuid::Uuid;

use crate::prelude::*;

/// One kind of file, each under an id.
#[derive(Clone, Copy)]
pub struct Shelf(pub &'static str);

/// A file that is written, and not yet in its place.
pub struct Draft(NamedTempFile, PathBuf);

impl Draft {
    pub fn put_in_place(self) -> Result {
        Ok(self.0.persist(self.1).map(drop).map_err(|failure| failure.error)?)
    }
}

impl Shelf {
    fn folder(self, app: &App) -> PathBuf {
        app.config.data_dir.join("standby").join(self.0)
    }

    pub fn draft(self, app: &App, id: Uuid, value: &impl Serialize) -> Result<Draft> {
        let folder = self.folder(app);
        crate::app::private_folder(&folder)?;
        let mut file = NamedTempFile::new_in(&folder)?;
        file.write_all(app.secrets.seal(id, value)?.as_bytes())?;
        Ok(Draft(file, folder.join(id.to_string())))
    }

    pub fn read<T: DeserializeOwned>(self, app: &App, id: Uuid) -> Option<T> {
        app.secrets.open(id, &fs::read_to_string(self.folder(app).join(id.to_string())).ok()?).ok()
    }

    pub fn remove(self, app: &App, id: Uuid) {
        match fs::remove_file(self.folder(app).join(id.to_string())) {
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                tracing::warn!(%error, %id, "a saved copy cannot be removed")
            }
            _ => {}
        }
    }

    /// Also clears away the drafts that a crash has left, so it is for when none is being written.
    pub fn list(self, app: &App) -> Vec<Uuid> {
        let id = |file: fs::DirEntry| {
            let id = file.file_name().to_str()?.parse().ok();
            id.or_else(|| fs::remove_file(file.path()).ok().and(None))
        };
        fs::read_dir(self.folder(app)).into_iter().flatten().flatten().filter_map(id).collect()
    }
}

/// A full disk costs the copies, and must stop nothing else.
pub async fn save(work: impl FnOnce() -> Result + Send + 'static) {
    if let Err(error) = tokio::task::spawn_blocking(work).await.map_err(Error::from).flatten() {
        tracing::warn!(%error, "copies for a start without the database cannot be saved");
    }
}
