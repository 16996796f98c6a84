//! Writes a file for the person, under a name that cannot leave its folder or replace another file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Anything else could be a program, which the web view has no business leaving on the disk.
const EXTENSIONS: &[&str] = &["csv", "ics", "json", "md", "txt", "yaml", "yml"];
/// At four bytes each, this leaves room within the 255 that file systems allow.
const MAX_STEM_CHARS: usize = 60;
const MAX_NAMESAKES: u32 = 1000;

pub fn save(folder: &Path, name: &str, text: &str) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let (stem, extension) = safe_name(name);
    for number in 1..=MAX_NAMESAKES {
        let suffix = if number == 1 { String::new() } else { format!(" ({number})") };
        let path = folder.join(format!("{stem}{suffix}.{extension}"));
        match File::create_new(&path) {
            Ok(mut file) => {
                // Half an export would pass for a whole one.
                file.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(&path)))?;
                return Ok(path);
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
    }
    Err(io::ErrorKind::AlreadyExists.into())
}

fn safe_name(name: &str) -> (String, &'static str) {
    let known = name.rsplit_once('.').and_then(|(stem, typed)| {
        Some((stem, *EXTENSIONS.iter().find(|known| known.eq_ignore_ascii_case(typed))?))
    });
    let (stem, extension) = known.unwrap_or((name, "txt"));
    let plain = |c: char| if c.is_alphanumeric() || " _".contains(c) { c } else { '-' };
    let stem: String = stem.chars().take(MAX_STEM_CHARS).map(plain).collect();
    let stem = match stem.trim_matches(['-', ' ']) {
        "" => "belfry".to_owned(),
        stem if is_windows_device(stem) => format!("belfry-{stem}"),
        stem => stem.to_owned(),
    };
    (stem, extension)
}

fn is_windows_device(stem: &str) -> bool {
    let letters = stem.trim_end_matches(char::is_numeric);
    ["con", "prn", "aux", "nul", "com", "lpt"].iter().any(|device| device.eq_ignore_ascii_case(letters))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_becomes_a_plain_document_in_the_folder() {
        let folder = tempfile::tempdir().unwrap();
        for (asked, given) in [
            ("Abonnés 2026-03.CSV", "Abonnés 2026-03.csv"),
            ("../up/one.json", "up-one.json"),
            ("C:\\run.bat", "C--run-bat.txt"),
            (".profile", "profile.txt"),
            ("COM1.csv", "belfry-COM1.csv"),
            ("", "belfry.txt"),
            (&"𝒜".repeat(300), &("𝒜".repeat(MAX_STEM_CHARS) + ".txt")),
        ] {
            assert_eq!(save(folder.path(), asked, "").unwrap(), folder.path().join(given));
        }
    }

    #[test]
    fn an_earlier_file_is_never_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["first", "second"].map(|text| save(folder.path(), "uptime.csv", text).unwrap());
        assert!(paths[1].ends_with("uptime (2).csv"));
        assert_eq!(paths.map(|path| fs::read_to_string(path).unwrap()), ["first", "second"]);
    }
}
