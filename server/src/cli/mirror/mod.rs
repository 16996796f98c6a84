//! `belfry mirror`: keeps a static copy of a public page in a folder, for hosting somewhere else.

mod crawl;
mod folder;

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::{Context, ensure};

use self::{
    crawl::{Crawler, Seen},
    folder::Folder,
};
use crate::{clock::MINUTE, egress::Policy};

const POLL_EVERY: Duration = Duration::from_secs(2);
/// A shorter absence is a restart, and not worth a warning.
const STALE_AFTER: Duration = Duration::from_secs(20);

#[derive(clap::Args)]
pub struct Options {
    /// The address of the public page
    url: String,
    folder: PathBuf,
    /// Write it once and end, instead of following its changes
    #[arg(long)]
    once: bool,
    /// A shell command to run after each change, such as an upload
    #[arg(long, value_name = "COMMAND")]
    then: Option<String>,
}

pub async fn run(options: Options) -> anyhow::Result<()> {
    super::start_logging(false, "info")?;
    let (mut crawler, folder) =
        (Crawler::new(Policy::PRIVATE.parse_url("URL", &options.url)?)?, Folder(options.folder));
    let stop = super::stop_signal()?;
    let follow = async {
        let (mut heard_at, mut crawled_at, mut is_owed) = (Instant::now(), Instant::now(), false);
        let mut last_trouble = String::new();
        loop {
            // The front page shows most changes at once. The rest, such as to an old incident, wait for this.
            let seen = crawler.look(crawled_at.elapsed() > MINUTE).await;
            heard_at = if seen.is_ok() { Instant::now() } else { heard_at };
            is_owed |= match &seen {
                Ok(Seen::Same) => false,
                Ok(Seen::Files(files)) => {
                    crawled_at = Instant::now();
                    folder.hold(files)?
                }
                Ok(Seen::Withdrawn) => folder.hold(&Default::default())?,
                Err(_) => (options.once || heard_at.elapsed() > STALE_AFTER) && folder.mark_stale()?,
            };
            let mut outcome = seen.and_then(|seen| {
                ensure!(
                    !matches!(seen, Seen::Withdrawn),
                    "the page is locked or not public, so the mirror is empty"
                );
                Ok(())
            });
            if is_owed {
                tracing::info!(folder = %folder.0.display(), "the mirror has changed");
                let published = publish(options.then.clone()).await;
                (is_owed, outcome) = (published.is_err(), outcome.and(published));
            }
            if options.once {
                return outcome;
            }
            let trouble = outcome.err().map_or(String::new(), |error| format!("{error:#}"));
            if !trouble.is_empty() && trouble != last_trouble {
                tracing::warn!(error = trouble, "trying again");
            }
            last_trouble = trouble;
            tokio::time::sleep(POLL_EVERY).await;
        }
    };
    tokio::select! {
        outcome = follow => outcome,
        () = stop => Ok(()),
    }
}

async fn publish(command: Option<String>) -> anyhow::Result<()> {
    let Some(command) = command else { return Ok(()) };
    let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["sh", "-c"] };
    let ended = tokio::task::spawn_blocking(move || {
        std::process::Command::new(shell).args([flag, &command]).status()
    });
    let status = ended.await?.context("--then")?;
    ensure!(status.success(), "--then: {status}");
    Ok(())
}
