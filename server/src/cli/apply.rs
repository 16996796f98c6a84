//! `belfry apply` and `belfry export`.

use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use reqwest::Method;
use serde_json::json;

use super::client::{Api, Exit, NOT_ALL_WELL};
use crate::{
    manifest::{Action, Applied, Manifest, variables},
    text,
};

const FILE_LIMIT: u64 = 20 << 20;

#[derive(clap::Args)]
pub struct Options {
    /// A belfry.yaml
    file: std::path::PathBuf,
    /// Only show what would change
    #[arg(long)]
    dry_run: bool,
    /// Delete what the file's sections do not list
    #[arg(long)]
    prune: bool,
    /// Exit with 3 if anything differs
    #[arg(long, requires = "dry_run")]
    exit_code: bool,
}

pub fn read_text(path: &Path) -> anyhow::Result<String> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    std::io::Read::read_to_end(&mut std::io::Read::take(file, FILE_LIMIT + 1), &mut bytes)
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(bytes.len() as u64 <= FILE_LIMIT, "{} is over 20 MiB. Split it.", path.display());
    text::decode_file(&bytes).with_context(|| {
        let valid = std::str::from_utf8(&bytes).err().map_or(0, |error| error.valid_up_to());
        let line = bytes[..valid].iter().filter(|byte| **byte == b'\n').count() + 1;
        format!(
            "{}:{line}: This is not UTF-8 text; it may be in a legacy code page. Save it as UTF-8.",
            path.display()
        )
    })
}

/// `file:12: …`, as editors and terminals link it.
pub fn located(detail: &str) -> String {
    detail.replacen(": Line ", ":", 1)
}

pub async fn run(options: Options, as_json: bool) -> anyhow::Result<()> {
    let text = read_text(&options.file)?;
    let variables = variables::from_environment(&text, true);
    let in_file = |detail: String| anyhow!(located(&format!("{}: {detail}", options.file.display())));
    // Mistakes of form need no server to be found.
    Manifest::read(&text, &variables).map_err(|error| in_file(error.detail))?;
    let request =
        json!({ "text": text, "variables": variables, "prune": options.prune, "dry_run": options.dry_run });
    let sent = Api::from_environment()?.post::<Applied>("/config/apply", &request).await;
    let applied =
        sent.map_err(|error| if error.is::<Exit>() { error } else { in_file(error.to_string()) })?;
    let count = applied.changes.iter().filter(|change| change.action != Action::Unlisted).count();
    if as_json {
        say!("{:#}", json!(applied));
    } else {
        print_changes(&applied);
        if !applied.missing_variables.is_empty() {
            eprintln!("Not set, so their stored values stay: {}", applied.missing_variables.join(", "));
        }
        match (count, options.dry_run) {
            (0, _) => say!("No changes."),
            (_, true) => say!("{count} to change. Nothing was applied."),
            (_, false) => say!("{count} changed."),
        }
    }
    if options.exit_code && count > 0 { Err(Exit(NOT_ALL_WELL, String::new()).into()) } else { Ok(()) }
}

pub fn print_changes(applied: &Applied) {
    for change in &applied.changes {
        let (mark, remark) = match change.action {
            Action::Create => ('+', ""),
            Action::Update => ('~', ""),
            Action::Delete => ('-', ""),
            Action::Unlisted => ('?', " (not in the file; --prune deletes it)"),
        };
        say!("{mark} {} {}{remark}", change.kind.as_str().replace('_', " "), change.name);
        change.fields.iter().for_each(|each| say!("    {}: {} -> {}", each.field, each.before, each.after));
        change.note.iter().for_each(|note| say!("    {note}"));
    }
}

pub async fn export(everything: bool) -> anyhow::Result<()> {
    let mut reply = Api::from_environment()?
        .send(Method::GET, if everything { "/export" } else { "/config" }, None)
        .await?;
    while let Some(chunk) = reply.chunk().await? {
        super::print(&chunk)?;
    }
    Ok(())
}
