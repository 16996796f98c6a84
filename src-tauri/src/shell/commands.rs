//! Everything that the web view can ask for. A new command also goes in `build.rs` and `capabilities/`.
//!
//! All are `async`, which keeps them off the thread that draws the window.

use std::sync::Arc;

use tauri::State;
use tauri::ipc::Channel;

use super::screen::Screen;
use crate::api::{ApiReply, ApiRequest};
use crate::app::{App, Session};
use crate::error::{Error, Result};
use crate::origin::web_link;
use crate::outlet::Message;

#[tauri::command]
pub async fn session(app: State<'_, App>) -> Result<Session> {
    app.session().await
}

#[tauri::command]
pub async fn choose_server(app: State<'_, App>, address: String) -> Result<Session> {
    app.choose_server(&address).await
}

#[tauri::command]
pub async fn api_request(app: State<'_, App>, request: ApiRequest) -> Result<ApiReply> {
    app.client().await?.forward(request).await
}

#[tauri::command]
pub async fn subscribe(screen: State<'_, Arc<Screen>>, channel: Channel<Message>) -> Result<()> {
    screen.subscribe(channel);
    Ok(())
}

#[tauri::command]
pub async fn open_external(url: String) -> Result<()> {
    let url = web_link(&url).ok_or(Error::ForbiddenLink)?;
    open::that_detached(url.as_str()).map_err(Error::Browser)
}
