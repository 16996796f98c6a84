//! Joins the app's logic to Tauri: the window, the tray and the commands that the console may call.

mod commands;
mod screen;
mod tray;
mod window;

use std::sync::Arc;

use tauri::async_runtime::{block_on, spawn};
use tauri::{AppHandle, Manager, RunEvent};

use self::screen::Screen;
use crate::app::App;
use crate::origin::Origin;
use crate::vault::OsKeychain;

/// Ends the running app, for desktops that show no tray.
const QUIT_FLAG: &str = "--quit";
/// Starts without putting the window in the person's way, as at login.
const BACKGROUND_FLAG: &str = "--background";

pub fn run(preset: Option<Origin>) -> tauri::Result<()> {
    let shell = tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(|shell, arguments, _| {
            let has = |flag| arguments.iter().any(|argument| argument == flag);
            if has(QUIT_FLAG) {
                shell.exit(0);
            } else if !has(BACKGROUND_FLAG) {
                window::raise(shell);
            }
        }))
        .plugin(tauri_plugin_autostart::Builder::new().arg(BACKGROUND_FLAG).build())
        .plugin(tauri_plugin_window_state::Builder::new().with_state_flags(window::REMEMBERED).build())
        .invoke_handler(tauri::generate_handler![
            commands::session,
            commands::choose_server,
            commands::sso_provider,
            commands::authorize_sso,
            commands::redeem_sso,
            commands::cancel_sso,
            commands::api_request,
            commands::subscribe,
            commands::open_external,
            commands::save_file,
            commands::preferences,
            commands::change_preference,
            commands::show_test_alert,
        ])
        .setup(|shell| Ok(start(shell.handle(), preset)?))
        .build(tauri::generate_context!())?;

    // A running app has been told by now, and there is no reason to start one.
    if was_given(QUIT_FLAG) {
        return Ok(());
    }
    shell.run(|shell, event| match event {
        RunEvent::Exit => {
            block_on(shell.state::<App>().stop());
            shell.state::<Arc<Screen>>().clear_alerts();
        }
        #[cfg(target_os = "macos")]
        RunEvent::Reopen { .. } => window::raise(shell),
        _ => {}
    });
    Ok(())
}

fn was_given(flag: &str) -> bool {
    std::env::args_os().any(|argument| argument == flag)
}

fn start(shell: &AppHandle, preset: Option<Origin>) -> tauri::Result<()> {
    let screen = Arc::new(Screen::new(shell)?);
    shell.manage(App::new(shell.path().app_config_dir()?, preset, Arc::new(OsKeychain), screen.clone()));
    shell.manage(screen.clone());

    // Alerts must not depend on the console loading.
    let (handle, in_background) = (shell.clone(), was_given(BACKGROUND_FLAG));
    spawn(async move { handle.state::<App>().run(in_background).await });

    if let Err(error) = tray::create(shell, screen.overviews()) {
        tracing::warn!(%error, "no tray icon; closing the window will minimize it");
    }
    window::create(shell, in_background)
}
