//! Joins the app's logic to Tauri: the window, the tray and the commands that the console may call.

mod commands;
mod screen;
mod tray;
mod window;

use std::sync::Arc;

use tauri::{AppHandle, Manager};

use self::screen::Screen;
use crate::app::App;
use crate::origin::Origin;
use crate::vault::OsKeychain;

/// Ends the running app, for desktops that show no tray.
const QUIT_FLAG: &str = "--quit";

pub fn run(preset: Option<Origin>) -> tauri::Result<()> {
    let shell = tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(|shell, arguments, _| {
            if arguments.iter().any(|argument| argument == QUIT_FLAG) {
                shell.exit(0);
            } else {
                window::raise(shell);
            }
        }))
        .invoke_handler(tauri::generate_handler![
            commands::session,
            commands::choose_server,
            commands::api_request,
            commands::subscribe,
            commands::open_external,
        ])
        .setup(|shell| Ok(start(shell.handle(), preset)?))
        .build(tauri::generate_context!())?;

    // A running app has been told by now, and there is no reason to start one.
    if std::env::args_os().any(|argument| argument == QUIT_FLAG) {
        return Ok(());
    }
    shell.run(|_shell, _event| {
        #[cfg(target_os = "macos")]
        if let tauri::RunEvent::Reopen { .. } = _event {
            window::raise(_shell);
        }
    });
    Ok(())
}

fn start(shell: &AppHandle, preset: Option<Origin>) -> tauri::Result<()> {
    let screen = Arc::new(Screen::new(shell));
    shell.manage(App::new(shell.path().app_config_dir()?, preset, Arc::new(OsKeychain), screen.clone()));
    shell.manage(screen);

    // Alerts must not depend on the console loading.
    let handle = shell.clone();
    tauri::async_runtime::spawn(async move {
        if let Err(error) = handle.state::<App>().session().await {
            tracing::error!(?error, "could not start watching");
        }
    });

    window::create(shell)?;
    if let Err(error) = tray::create(shell) {
        tracing::warn!(%error, "no tray icon; launch the app again to bring its window back");
    }
    Ok(())
}
