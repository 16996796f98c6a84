//! The command line. Each command is a file here.

mod admin;
mod demo;
mod serve;

use std::{
    io::{IsTerminal, Write},
    process::ExitCode,
};

use anyhow::Context;
use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::{config::Config, http};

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
    let runtime = tokio::runtime::Runtime::new()?;
    match command {
        Command::Serve => runtime.block_on(serve::run()),
        Command::Demo => runtime.block_on(demo::run()),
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

fn start_logging(config: &Config, default_level: &str) -> anyhow::Result<()> {
    let levels = std::env::var("BELFRY_LOG").unwrap_or_else(|_| format!("warn,belfry={default_level}"));
    let filter =
        EnvFilter::try_new(levels).context("BELFRY_LOG: use a level, such as debug or belfry=debug")?;
    let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr);
    if config.json_logs {
        logs.json().flatten_event(true).init();
    } else {
        logs.with_target(false).with_ansi(std::io::stderr().is_terminal()).init();
    }
    Ok(())
}
