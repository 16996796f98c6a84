//! Declares the commands that a capability may grant, and rebuilds the app when the console changes.

use std::path::Path;

use tauri_build::{AppManifest, Attributes};

const CONSOLE: &str = "../ui/dist";
const COMMANDS: &[&str] = &[
    "session",
    "choose_server",
    "sso_provider",
    "authorize_sso",
    "redeem_sso",
    "cancel_sso",
    "api_request",
    "subscribe",
    "open_external",
    "save_file",
    "preferences",
    "change_preference",
    "show_test_alert",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={CONSOLE}");
    println!("cargo::rerun-if-changed=../icons");
    if !Path::new(CONSOLE).join("index.html").exists() {
        return Err("the console is not built: run scripts/start, or `npm ci && npm run build` in ui/".into());
    }
    tauri_build::try_build(Attributes::new().app_manifest(AppManifest::new().commands(COMMANDS)))?;
    Ok(())
}
