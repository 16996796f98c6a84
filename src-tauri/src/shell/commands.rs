//! Everything that the web view can ask for. A new command also goes in `build.rs` and `capabilities/`.
//!
//! All are `async`, which keeps them off the thread that draws the window.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tauri::ipc::{Channel, InvokeBody, Request};
use tauri::{AppHandle, Manager, State};
use tauri_plugin_autostart::AutoLaunchManager;
use url::Url;

use super::screen::Screen;
use super::window;
use crate::alerts::Alert;
use crate::api::{ApiReply, ApiRequest};
use crate::app::{App, Session};
use crate::downloads;
use crate::error::{Error, Result};
use crate::origin::web_link;
use crate::outlet::{Message, Outlet};
use crate::preferences::{Preferences, QuietHours};

#[tauri::command]
pub async fn session(app: State<'_, App>) -> Result<Session> {
    app.session().await
}

#[tauri::command]
pub async fn choose_server(app: State<'_, App>, address: String) -> Result<Session> {
    app.choose_server(&address).await
}

#[tauri::command]
pub async fn sso_provider(app: State<'_, App>, address: String) -> Result<Option<String>> {
    app.sso_provider(&address).await
}

/// Returns once the browser is back, or with false once the person has cancelled.
#[tauri::command]
pub async fn authorize_sso(shell: AppHandle, app: State<'_, App>) -> Result<bool> {
    let outcome = app.client().await?.authorize_sso(open_in_browser).await;
    if matches!(outcome, Ok(true) | Err(Error::SsoRefused(_))) {
        window::raise(&shell);
    }
    outcome
}

#[tauri::command]
pub async fn redeem_sso(app: State<'_, App>, code: Option<String>) -> Result<ApiReply> {
    app.client().await?.redeem_sso(code).await
}

#[tauri::command]
pub async fn cancel_sso(app: State<'_, App>) -> Result<()> {
    app.client().await?.cancel_sso();
    Ok(())
}

/// Takes bytes and not JSON, in which an upload would be millions of numbers.
#[tauri::command]
pub async fn api_request(app: State<'_, App>, request: Request<'_>) -> Result<ApiReply> {
    let request = match request.body() {
        InvokeBody::Raw(frame) => ApiRequest::from_frame(frame),
        // Tauri falls back to that when its own protocol fails.
        InvokeBody::Json(numbers) => {
            Vec::deserialize(numbers).ok().and_then(|frame| ApiRequest::from_frame(&frame))
        }
    };
    app.client().await?.forward(request.ok_or(Error::ForbiddenRequest)?).await
}

#[tauri::command]
pub async fn subscribe(screen: State<'_, Arc<Screen>>, channel: Channel<Message>) -> Result<()> {
    screen.subscribe(channel);
    Ok(())
}

#[tauri::command]
pub async fn open_external(url: String) -> Result<()> {
    open_in_browser(&web_link(&url).ok_or(Error::ForbiddenLink)?)
}

fn open_in_browser(url: &Url) -> Result<()> {
    open::that_detached(url.as_str()).map_err(Error::Browser)
}

#[tauri::command]
pub async fn save_file(shell: AppHandle, name: String, text: String) -> Result<PathBuf> {
    let paths = shell.path();
    // A Linux desktop need not have named one.
    let folder = paths.download_dir().or_else(|_| paths.home_dir().map(|home| home.join("Downloads")));
    folder
        .map_err(std::io::Error::other)
        .and_then(|folder| downloads::save(&folder, &name, &text))
        .map_err(Error::SaveFile)
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct AllPreferences {
    /// The system keeps this one, and the person can change it there too.
    start_at_login: bool,
    #[serde(flatten)]
    saved: Preferences,
}

/// Mirrored by `PreferenceChange` in `ui/src/platform/types.ts`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum PreferenceChange {
    StartAtLogin(bool),
    Sound(bool),
    QuietHours(Option<QuietHours>),
    MuteMinutes(u16),
}

#[tauri::command]
pub async fn preferences(app: State<'_, App>, login: State<'_, AutoLaunchManager>) -> Result<AllPreferences> {
    Ok(AllPreferences { start_at_login: login.is_enabled().unwrap_or(false), saved: app.preferences.get() })
}

#[tauri::command]
pub async fn change_preference(
    app: State<'_, App>,
    login: State<'_, AutoLaunchManager>,
    change: PreferenceChange,
) -> Result<AllPreferences> {
    match change {
        PreferenceChange::StartAtLogin(is_on) => {
            let changed = if is_on { login.enable() } else { login.disable() };
            changed.map_err(|error| Error::StartAtLogin(error.to_string()))
        }
        PreferenceChange::Sound(is_on) => app.preferences.change(|all| all.sound = is_on),
        PreferenceChange::QuietHours(hours) => app.preferences.change(|all| all.quiet_hours = hours),
        PreferenceChange::MuteMinutes(minutes) => app.preferences.change(|all| all.mute(minutes)),
    }?;
    preferences(app, login).await
}

#[tauri::command]
pub async fn show_test_alert(app: State<'_, App>, screen: State<'_, Arc<Screen>>) -> Result<()> {
    screen.alert(app.preferences.get().soften(Alert::test()));
    let screen = Arc::clone(&screen);
    let is_shown = tokio::task::spawn_blocking(move || screen.can_alert()).await.unwrap_or(false);
    if is_shown { Ok(()) } else { Err(Error::NoNotifications) }
}
