//! The one window, which hides when closed and never shows anything but the embedded console.

use tauri::webview::NewWindowResponse;
use tauri::{
    AppHandle, Manager, UserAttentionType, WebviewUrl, WebviewWindow, WebviewWindowBuilder, WindowEvent,
};
use url::Url;

const LABEL: &str = "main";

pub fn create(shell: &AppHandle) -> tauri::Result<()> {
    let window = WebviewWindowBuilder::new(shell, LABEL, WebviewUrl::default())
        .title("Belfry")
        .inner_size(1200.0, 800.0)
        .min_inner_size(720.0, 480.0)
        .center()
        .prevent_overflow()
        // Tauri's handler for dropped files would swallow the console's own drag and drop on Windows.
        .disable_drag_drop_handler()
        .on_navigation(is_console)
        .on_new_window(|_, _| NewWindowResponse::Deny)
        .build()?;

    let shell = shell.clone();
    window.on_window_event(move |event| {
        if let WindowEvent::CloseRequested { api, .. } = event {
            api.prevent_close();
            with_window(&shell, WebviewWindow::hide);
        }
    });
    Ok(())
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
