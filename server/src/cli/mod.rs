//! The command line. Each command is a file here.

/// Prints a line. A reader that has seen enough, as `head` does, is no reason to stop halfway through a task.
macro_rules! say {
    ($($words:tt)*) => {
        $crate::cli::print(format!("{}\n", format_args!($($words)*)).as_bytes()).expect("standard output takes text")
    };
}

mod admin;
mod apply;
mod backup;
mod client;
mod demo;
mod import;
mod incident;
mod maintenance;
mod mirror;
mod probe;
mod reserve;
mod serve;
mod status;

use std::{
    io::{IsTerminal, Write},
    path::PathBuf,
    process::ExitCode,
};

use anyhow::Context;
use clap::{CommandFactory, Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::http;

#[derive(Parser)]
#[command(
    name = "belfry",
    version,
    about,
    after_help = "Settings come from BELFRY_* environment variables or a .env file. Commands that talk to a server read \
                  BELFRY_URL and BELFRY_TOKEN."
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Print JSON, from status, incident, maintenance, apply and import
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Run the server (the default)
    Serve,
    /// Run a throw-away server with a sample company and a target that you can break
    Demo,
    /// Run checks from this machine for the server at BELFRY_URL, with the token in BELFRY_TOKEN
    Probe,
    /// Show the services and open incidents. Exits with 3 if anything is wrong
    Status,
    /// Open, update, acknowledge or resolve an incident
    #[command(subcommand)]
    Incident(incident::Task),
    /// Start or end a maintenance window
    #[command(subcommand)]
    Maintenance(maintenance::Task),
    /// Bring monitors, pages, channels and history from another system
    Import(import::Options),
    /// Make the configuration match a belfry.yaml
    Apply(apply::Options),
    /// Print the configuration as a belfry.yaml
    Export {
        /// Print all of the organization's data instead, as JSON
        #[arg(long)]
        all: bool,
    },
    /// Keep a static copy of a public page in a folder
    Mirror(mirror::Options),
    /// Write the whole database to a file, also while the server runs
    Backup {
        file: PathBuf,
        /// Replace the file if it exists
        #[arg(long)]
        force: bool,
    },
    /// Fill the database from a backup, with the server stopped
    Restore {
        file: PathBuf,
        /// Replace what the database has
        #[arg(long)]
        force: bool,
    },
    /// Move to another database
    #[command(subcommand)]
    Db(backup::Task),
    /// Reset a password, or name the server's operator
    #[command(subcommand)]
    Admin(admin::Task),
    /// Print the API's OpenAPI document
    Openapi,
    /// Print the JSON Schema of belfry.yaml
    Schema,
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Err(error) = run(arguments.command.unwrap_or(Command::Serve), arguments.json) else {
        return ExitCode::SUCCESS;
    };
    if !error.to_string().is_empty() {
        eprintln!("belfry: {error:#}");
    }
    error.downcast_ref::<client::Exit>().map_or(ExitCode::FAILURE, |exit| exit.0.into())
}

fn run(command: Command, as_json: bool) -> anyhow::Result<()> {
    load_env_file()?;
    crate::egress::install_tls_provider();
    let runtime = tokio::runtime::Runtime::new()?;
    match command {
        Command::Serve => runtime.block_on(serve::run()),
        Command::Demo => runtime.block_on(demo::run()),
        Command::Probe => runtime.block_on(probe::run()),
        Command::Status => runtime.block_on(status::run(as_json)),
        Command::Incident(task) => runtime.block_on(incident::run(task, as_json)),
        Command::Maintenance(task) => runtime.block_on(maintenance::run(task, as_json)),
        Command::Import(options) => runtime.block_on(import::run(options, as_json)),
        Command::Apply(options) => runtime.block_on(apply::run(options, as_json)),
        Command::Export { all } => runtime.block_on(apply::export(all)),
        Command::Mirror(options) => runtime.block_on(mirror::run(options)),
        Command::Backup { file, force } => runtime.block_on(backup::backup(file, force)),
        Command::Restore { file, force } => runtime.block_on(backup::restore(file, force)),
        Command::Db(task) => runtime.block_on(backup::run(task)),
        Command::Schema => Ok(print(format!("{:#}\n", *crate::manifest::SCHEMA).as_bytes())?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "belfry", &mut script);
            Ok(print(&script)?)
        }
        Command::Admin(task) => runtime.block_on(admin::run(task)),
        Command::Openapi => Ok(print(http::document().as_bytes())?),
    }
}

fn print(bytes: &[u8]) -> std::io::Result<()> {
    match std::io::stdout().write_all(bytes) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Reads `.env` in the working folder, as any editor may have saved it. The environment wins over it.
fn load_env_file() -> anyhow::Result<()> {
    let bytes = match std::fs::read(".env") {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(()),
        read => read.context("cannot read .env")?,
    };
    let text = crate::text::decode_file(&bytes).context(".env is not UTF-8 text: save it as UTF-8")?;
    dotenvy::from_read(text.as_bytes()).map_err(|error| match error {
        // The line is not repeated whole, since it may hold a secret.
        dotenvy::Error::LineParse(line, _) => {
            let number = text
                .lines()
                .position(|whole| whole.contains(line.lines().next().unwrap_or_default()))
                .unwrap_or(0)
                + 1;
            anyhow::anyhow!(
                ".env, line {number}: write NAME=value, with quotes around a value that has spaces"
            )
        }
        other => other.into(),
    })
}

fn start_logging(is_json: bool, default_level: &str) -> anyhow::Result<()> {
    let levels = std::env::var("BELFRY_LOG").unwrap_or_else(|_| format!("warn,belfry={default_level}"));
    let filter =
        EnvFilter::try_new(levels).context("BELFRY_LOG: use a level, such as debug or belfry=debug")?;
    let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr);
    if is_json {
        logs.json().flatten_event(true).init();
    } else {
        logs.with_target(false).with_ansi(std::io::stderr().is_terminal()).init();
    }
    Ok(())
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}

fn allow_many_sockets() {
    if let Err(error) = rlimit::increase_nofile_limit(u64::MAX) {
        tracing::warn!(%error, "cannot raise the limit on open files");
    }
}
