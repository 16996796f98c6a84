//! `belfry import`: converts on this machine, with this user's variables, and sends the result in parts.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, anyhow, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use super::{
    apply::{located, print_changes, read_text},
    client::Api,
};
use crate::{
    db::foreign,
    egress,
    importers::{self, Conversion, Source, kuma, statuspage},
    manifest::{self, Applied, Fate, Kind, Manifest, Note, Secrecy, variables},
    yaml,
};

#[derive(clap::Args)]
pub struct Options {
    from: Source,
    /// A file, a folder of files, or the address of a Statuspage page
    source: String,
    /// Print the belfry.yaml and the report, and send nothing. Needs no server
    #[arg(long)]
    dry_run: bool,
    /// Let the monitors run at once, instead of arriving paused
    #[arg(long)]
    start: bool,
}

pub async fn run(options: Options, as_json: bool) -> anyhow::Result<()> {
    let conversion = convert(options.from, &options.source).await?;
    let Conversion { document, notes, missing_variables, .. } =
        if options.start { conversion } else { conversion.paused() };
    let mut document = Manifest::of(document)?.document;
    if options.dry_run {
        manifest::conceal(&mut document, Secrecy::Credentials);
        super::print(yaml::write(&document).as_bytes())?;
        print_notes(&notes);
        return Ok(());
    }
    let (api, parts) = (Api::from_environment()?, manifest::parts(document)?);
    let mut applied = Applied { changes: Vec::new(), notes, missing_variables };
    let bar = ProgressBar::new(parts.len() as u64)
        .with_style(ProgressStyle::with_template("Importing {wide_bar} {percent}%")?);
    bar.tick();
    let mut outcome = Ok(());
    for part in parts {
        match api
            .post("/imports", &json!({ "source": Source::Belfry, "document": part, "start": options.start }))
            .await
        {
            Ok(part) => applied.absorb(part),
            Err(error) => {
                outcome = Err(error);
                break;
            }
        }
        bar.inc(1);
    }
    bar.finish_and_clear();
    // Also after a failure, since what was added stays, and a signing secret is shown only once.
    if as_json {
        say!("{:#}", json!(applied));
    } else if outcome.is_ok() || !applied.changes.is_empty() {
        print_changes(&applied);
        print_notes(&applied.notes);
        let is_paused = !options.start && applied.changes.iter().any(|change| change.kind == Kind::Monitor);
        say!(
            "{} added.{}",
            applied.changes.len(),
            if is_paused { " The monitors are paused: resume them in the console." } else { "" }
        );
    }
    outcome
}

fn print_notes(notes: &[Note]) {
    for (fate, heading) in [(Fate::LeftOut, "Left out:"), (Fate::Changed, "Changed:")] {
        for (index, note) in notes.iter().filter(|note| note.outcome == fate).enumerate() {
            if index == 0 {
                eprintln!("{heading}");
            }
            eprintln!("  {}: {}", note.item, note.reason);
        }
    }
}

async fn convert(from: Source, source: &str) -> anyhow::Result<Conversion> {
    let mut path = PathBuf::from(source);
    if from == Source::Kuma && path.is_dir() {
        path.push("kuma.db");
    }
    let files = if from == Source::Statuspage && !path.exists() && !source.ends_with(".json")
        || source.contains("://")
    {
        ensure!(
            from == Source::Statuspage,
            "only a Statuspage page is read from an address. Save the file first."
        );
        fetch(source).await?
    } else if foreign::is_sqlite(&path) {
        let tables = foreign::read(&path, &kuma::QUERIES)
            .await
            .with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(
            from == Source::Kuma && tables["monitor"].is_array(),
            "{} is a database, but not Uptime Kuma's",
            path.display()
        );
        let mut conversion = Conversion::new();
        kuma::convert(&tables, &mut conversion);
        return Ok(conversion);
    } else {
        let endings: &[_] = if from == Source::Statuspage { &["json"] } else { &["yaml", "yml"] };
        let paths = if path.is_dir() { files_in(&path, endings, 8)? } else { vec![path] };
        ensure!(!paths.is_empty(), "{source} has no .{} file", endings[0]);
        paths
            .iter()
            .map(|path| Ok((path.display().to_string(), read_text(path)?)))
            .collect::<anyhow::Result<_>>()?
    };
    let variables = files
        .iter()
        .flat_map(|(_, text)| variables::from_environment(text, from == Source::Belfry))
        .collect();
    importers::convert(from, &files, &variables).map_err(|error| anyhow!(located(&error.detail)))
}

fn files_in(folder: &Path, endings: &[&str], depth: usize) -> anyhow::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        match path.extension().and_then(|ending| ending.to_str()) {
            // Kubernetes keeps a second copy of each file in a folder that starts with a dot.
            _ if path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.')) => {}
            _ if path.is_dir() && depth > 0 => found.extend(files_in(&path, endings, depth - 1)?),
            Some(ending) if endings.contains(&ending.to_lowercase().as_str()) => found.push(path),
            _ => {}
        }
    }
    found.sort();
    Ok(found)
}

async fn fetch(typed: &str) -> anyhow::Result<Vec<(String, String)>> {
    let client =
        reqwest::Client::builder().user_agent(egress::USER_AGENT).timeout(Duration::from_secs(30)).build()?;
    let mut files = Vec::new();
    for url in statuspage::addresses(&egress::Policy::PRIVATE.parse_url("SOURCE", typed)?) {
        let reply =
            client.get(url.clone()).send().await.map_err(egress::Failure::from).context(url.clone())?;
        ensure!(reply.status().is_success(), "{url}: {}.", statuspage::no_api(reply.status()));
        files
            .push((url.into(), String::from_utf8_lossy(&egress::read_capped(reply, 20 << 20).await?).into()));
    }
    Ok(files)
}
