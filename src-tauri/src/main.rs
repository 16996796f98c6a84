//! Belfry's desktop app. Only `shell` knows about Tauri; the rest runs, and is tested, without a window.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod acknowledgements;
mod alerts;
mod api;
mod app;
mod downloads;
mod error;
mod icons;
mod json_file;
mod origin;
mod outlet;
mod overview;
mod preferences;
mod shell;
mod stream;
#[cfg(test)]
mod testing;
mod vault;

use std::env;
use std::io::{IsTerminal, stderr};
use std::process::ExitCode;

use tracing_subscriber::EnvFilter;

fn main() -> ExitCode {
    let filter = EnvFilter::try_from_env("BELFRY_LOG").unwrap_or_else(|_| "belfry_desktop=info".into());
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_ansi(stderr().is_terminal())
        .with_writer(stderr)
        .init();

    let preset = env::var("BELFRY_URL").ok().filter(|url| !url.trim().is_empty());
    let Ok(preset) = preset.map(|url| url.parse()).transpose() else {
        eprintln!("BELFRY_URL must be a server's address, such as https://status.example.com.");
        return ExitCode::FAILURE;
    };
    match shell::run(preset) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Belfry could not start: {error}");
            ExitCode::FAILURE
        }
    }
}
