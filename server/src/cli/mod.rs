//! The command line. Each command is a file here.

mod admin;
mod demo;
mod probe;
mod serve;

use std::{
    io::{IsTerminal, Write},
    process::ExitCode,
};

use anyhow::Context;
use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::http;

#[derive(Parser)]
#[command(
    name = "belfry",
    version,
    about,
    after_help = "Settings come from BELFRY_* environment variables or a .env file."
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run the server (the default)
    Serve,
    /// Run a throw-away server with a sample company and a target that you can break
    Demo,
    /// Run checks from this machine for the server at BELFRY_URL, with the token in BELFRY_TOKEN
    Probe,
    /// Reset a password, or name the server's operator
    #[command(subcommand)]
    Admin(admin::Task),
    /// Print the API's OpenAPI document
    Openapi,
}

pub fn main() -> ExitCode {
    match run(Arguments::parse().command.unwrap_or(Command::Serve)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("belfry: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> anyhow::Result<()> {
    load_env_file()?;
    let _ = rustls::crypto::aws_lc_rs::default_provider().install_default();
    let runtime = tokio::runtime::Runtime::new()?;
    match command {
        Command::Serve => runtime.block_on(serve::run()),
        Command::Demo => runtime.block_on(demo::run()),
        Command::Probe => runtime.block_on(probe::run()),
        Command::Admin(task) => runtime.block_on(admin::run(task)),
        Command::Openapi => Ok(std::io::stdout().write_all(http::document().as_bytes())?),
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
