//! The mirror's folder. It lists the files that it has written, and touches no others.

use std::{
    fs,
    path::{Component, Path, PathBuf},
};

use anyhow::Context;

use super::crawl::Files;
use crate::clock::{self, Time};

pub const STALE_SLOT: &str = "<!--stale-->";
const LIST: &str = ".belfry-mirror";

pub struct Folder(pub PathBuf);

impl Folder {
    fn listed(&self) -> Vec<String> {
        let is_inside =
            |name: &&str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        fs::read_to_string(self.0.join(LIST))
            .unwrap_or_default()
            .lines()
            .filter(is_inside)
            .map(str::to_owned)
            .collect()
    }

    /// Whole or not at all, since a web server may be reading it.
    fn write(&self, name: &str, content: &[u8]) -> anyhow::Result<()> {
        let (path, draft) = (self.0.join(name), self.0.join(".belfry-draft"));
        let written =
            fs::create_dir_all(path.parent().unwrap_or(&self.0)).and_then(|()| fs::write(&draft, content));
        written
            .and_then(|()| fs::rename(&draft, &path))
            .with_context(|| format!("cannot write {}", path.display()))
    }

    /// Says whether that changed anything.
    pub fn hold(&self, files: &Files) -> anyhow::Result<bool> {
        let mut has_changed = false;
        for name in self.listed().into_iter().filter(|name| !files.contains_key(name)) {
            has_changed |= fs::remove_file(self.0.join(&name)).is_ok();
            Path::new(&name)
                .ancestors()
                .skip(1)
                .filter(|folder| *folder != Path::new(""))
                .for_each(|empty| drop(fs::remove_dir(self.0.join(empty))));
        }
        self.write(LIST, files.keys().map(|name| format!("{name}\n")).collect::<String>().as_bytes())?;
        for (name, content) in
            files.iter().filter(|(name, content)| fs::read(self.0.join(name)).ok().as_ref() != Some(content))
        {
            has_changed = true;
            self.write(name, content)?;
        }
        Ok(has_changed)
    }

    /// Shows the warning that each page carries for its script, with the time at which the page was last fetched.
    pub fn mark_stale(&self) -> anyhow::Result<bool> {
        let Ok(fetched_at) = fs::metadata(self.0.join(LIST)).and_then(|list| list.modified()) else {
            return Ok(false);
        };
        let time = Time::from(jiff::Timestamp::try_from(fetched_at)?).label(&clock::zone("UTC"));
        let mut has_changed = false;
        for name in self.listed().into_iter().filter(|name| name.ends_with(".html")) {
            let html = fs::read_to_string(self.0.join(&name)).unwrap_or_default();
            let warning = html.split_once("<template>").and_then(|(_, rest)| rest.split_once("</template>"));
            if let Some((warning, _)) = warning.filter(|_| html.contains(STALE_SLOT)) {
                has_changed = true;
                self.write(
                    &name,
                    html.replacen(STALE_SLOT, &warning.replace("{time}", &time), 1).as_bytes(),
                )?;
            }
        }
        Ok(has_changed)
    }
}
