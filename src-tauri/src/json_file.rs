//! Small JSON files that the app can start without. None of them holds a secret.

use std::path::Path;
use std::{fs, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// A damaged file must not keep the app from starting, so it counts as no file.
pub fn load<T: DeserializeOwned + Default>(file: &Path) -> T {
    fs::read(file).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?)).unwrap_or_else(|error| {
        if error.kind() != io::ErrorKind::NotFound {
            tracing::warn!(%error, file = %file.display(), "ignoring an unreadable file");
        }
        T::default()
    })
}

pub fn save(file: &Path, value: &impl Serialize) -> io::Result<()> {
    if let Some(folder) = file.parent() {
        fs::create_dir_all(folder)?;
    }
    // Renaming is atomic, so a crash leaves the old file or the new one.
    let draft = file.with_extension("tmp");
    fs::write(&draft, serde_json::to_vec_pretty(value)?)?;
    fs::rename(draft, file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_file_gives_the_default() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("numbers.json");
        fs::write(&file, "[1, 2").unwrap();
        assert!(load::<Vec<u8>>(&file).is_empty());
    }
}
