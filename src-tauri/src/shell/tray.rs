//! The tray icon, which shows that the app is still watching and is the way to quit it.

use tauri::AppHandle;
use tauri::menu::MenuBuilder;
use tauri::tray::TrayIconBuilder;

use super::window;

const OPEN: &str = "open";
const QUIT: &str = "quit";

pub fn create(shell: &AppHandle) -> tauri::Result<()> {
    let menu = MenuBuilder::new(shell).text(OPEN, "Open Belfry").separator().text(QUIT, "Quit").build()?;
    TrayIconBuilder::with_id("belfry")
        .icon(tauri::include_image!("../icons/128x128.png"))
        .tooltip("Belfry")
        .menu(&menu)
        .on_menu_event(|shell, event| match event.id.as_ref() {
            OPEN => window::raise(shell),
            QUIT => shell.exit(0),
            _ => {}
        })
        .build(shell)?;
    Ok(())
}
