//! Holds a little of the disk while the server is stopped. SQLite deletes its shared-memory file when it
//! closes, and cannot even read on a disk that has no room for a new one.

use std::path::PathBuf;

use crate::config::Config;

/// That file's size for all but the busiest of logs.
const SIZE: usize = 32 << 10;

/// The room is free for as long as this lives.
pub struct Released(Option<PathBuf>);

pub fn release(config: &Config) -> Released {
    let file = config.database_url.is_none().then(|| config.data_dir.join("reserve"));
    let _ = file.as_ref().map(std::fs::remove_file);
    Released(file)
}

impl Drop for Released {
    fn drop(&mut self) {
        // Random, since a file system may compress zeros to nothing.
        let _ = self.0.as_ref().map(|file| std::fs::write(file, crate::secrets::random::<SIZE>()));
    }
}
