//! The one window, which closing only puts away, and which shows nothing but the embedded console.

use std::time::Duration;

use tauri::async_runtime::spawn;
use tauri::webview::NewWindowResponse;
use tauri::{
    AppHandle, Manager, UserAttentionType, WebviewUrl, WebviewWindow, WebviewWindowBuilder, WindowEvent,
};
use tauri_plugin_window_state::{AppHandleExt, StateFlags};
use url::Url;

use super::tray;

const LABEL: &str = "main";
pub const REMEMBERED: StateFlags = StateFlags::SIZE.union(StateFlags::POSITION).union(StateFlags::MAXIMIZED);
/// At login, the panel that holds the tray may start after the app.
const PANEL_PATIENCE: Duration = Duration::from_secs(5);
/// In the C locale WebKitGTK gives "C" as the language. That is no language tag, and a library that
/// hands it to `Intl` as it loads would leave the window blank.
const MEND_LANGUAGE: &str = r#"
    try { Intl.getCanonicalLocales(navigator.language); }
    catch { Object.defineProperty(navigator, "language", { value: "en-US" }); }
"#;

pub fn create(shell: &AppHandle, in_background: bool) -> tauri::Result<()> {
    let window = WebviewWindowBuilder::new(shell, LABEL, WebviewUrl::default())
        .title("Belfry")
        .visible(!in_background)
        .inner_size(1200.0, 800.0)
        .min_inner_size(720.0, 480.0)
        .center()
        .prevent_overflow()
        // Tauri's handler for dropped files would swallow the console's own drag and drop on Windows.
        .disable_drag_drop_handler()
        .initialization_script(MEND_LANGUAGE)
        .on_navigation(is_console)
        .on_new_window(|_, _| NewWindowResponse::Deny)
        .build()?;

    if in_background {
        spawn(keep_reachable(shell.clone()));
    }
    let shell = shell.clone();
    window.on_window_event(move |event| match event {
        WindowEvent::CloseRequested { api, .. } => {
            api.prevent_close();
            remember(&shell);
            spawn(put_away(shell.clone()));
        }
        // The plugin saves only on quitting, and an app that runs until logout is killed instead.
        WindowEvent::Focused(false) => remember(&shell),
        _ => {}
    });
    Ok(())
}

fn remember(shell: &AppHandle) {
    if let Err(error) = shell.save_window_state(REMEMBERED) {
        tracing::warn!(%error, "could not save the window's place");
    }
}

/// Without a tray, a hidden window would leave no sign of the app and no way back to it.
async fn put_away(shell: AppHandle) {
    let action = if tray::is_visible(&shell).await { WebviewWindow::hide } else { WebviewWindow::minimize };
    with_window(&shell, action);
}

async fn keep_reachable(shell: AppHandle) {
    tokio::time::sleep(PANEL_PATIENCE).await;
    if !tray::is_visible(&shell).await {
        with_window(&shell, |window| {
            if window.is_visible()? {
                return Ok(());
            }
            window.minimize()?;
            window.show()
        });
    }
}

pub fn raise(shell: &AppHandle) {
    with_window(shell, |window| {
        window.show()?;
        window.unminimize()?;
        window.set_focus()
    });
}

/// The last resort when a notification cannot be shown.
pub fn ask_for_attention(shell: &AppHandle) {
    with_window(shell, |window| {
        window.show()?;
        window.request_user_attention(Some(UserAttentionType::Critical))
    });
}

fn with_window(shell: &AppHandle, action: impl FnOnce(&WebviewWindow) -> tauri::Result<()>) {
    if let Some(window) = shell.get_webview_window(LABEL)
        && let Err(error) = action(&window)
    {
        tracing::warn!(%error, "the window did not respond");
    }
}

fn is_console(url: &Url) -> bool {
    let embedded =
        if cfg!(windows) { ("http", Some("tauri.localhost")) } else { ("tauri", Some("localhost")) };
    (url.scheme(), url.host_str()) == embedded && url.port().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_stays_on_the_embedded_console() {
        let console =
            if cfg!(windows) { "http://tauri.localhost/#/pages" } else { "tauri://localhost/#/pages" };
        assert!(is_console(&console.parse().unwrap()));
        for elsewhere in
            ["https://example.com", "http://localhost", "http://tauri.localhost:8765", "file:///"]
        {
            assert!(!is_console(&elsewhere.parse().unwrap()), "{elsewhere}");
        }
    }
}
