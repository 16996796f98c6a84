//! The real outlet: messages go to the console and alerts to the operating system.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use tauri::ipc::Channel;
use tauri::{AppHandle, Manager};

use super::window;
use crate::alerts::Alert;
use crate::alerts::native::{Notifier, Outcome};
use crate::outlet::{Connections, Message, Outlet};

pub struct Screen {
    console: Arc<Mutex<Console>>,
    notifier: Notifier,
}

#[derive(Default)]
struct Console {
    channel: Option<Channel<Message>>,
    /// Kept for a console that loads, or reloads, after the streams have connected.
    connections: Connections,
    /// The alerts of the start can be clicked before the console has loaded.
    pending_route: Option<String>,
}

impl Console {
    fn send(&mut self, message: Message) {
        match &message {
            Message::Connections(connections) => self.connections = connections.clone(),
            Message::Navigate { route } if self.channel.is_none() => self.pending_route = Some(route.clone()),
            _ => {}
        }
        if let Some(channel) = &self.channel
            && let Err(error) = channel.send(message)
        {
            tracing::warn!(%error, "could not reach the console");
        }
    }
}

impl Screen {
    pub fn new(shell: &AppHandle) -> Self {
        let console = Arc::<Mutex<Console>>::default();
        let icon = write_icon(shell).inspect_err(|error| tracing::warn!(%error, "alerts will have no icon"));
        let on_outcome = {
            let (shell, console) = (shell.clone(), console.clone());
            move |outcome| match outcome {
                Outcome::Clicked(alert) => {
                    console.lock().send(Message::Navigate { route: alert.route });
                    window::raise(&shell);
                }
                Outcome::NotShown => window::ask_for_attention(&shell),
            }
        };
        Self { console, notifier: Notifier::start(icon.ok(), on_outcome) }
    }

    /// Replaces the channel of an earlier page load.
    pub fn subscribe(&self, channel: Channel<Message>) {
        let mut console = self.console.lock();
        console.channel = Some(channel);
        let connections = console.connections.clone();
        console.send(Message::Connections(connections));
        if let Some(route) = console.pending_route.take() {
            console.send(Message::Navigate { route });
        }
    }
}

impl Outlet for Screen {
    fn publish(&self, message: Message) {
        self.console.lock().send(message);
    }

    fn alert(&self, alert: Alert) {
        self.notifier.show(alert);
    }
}

/// Notification servers take an icon by path, and the app may not be installed in an icon theme.
fn write_icon(shell: &AppHandle) -> tauri::Result<PathBuf> {
    let folder = shell.path().app_cache_dir()?;
    fs::create_dir_all(&folder)?;
    let file = folder.join("icon.png");
    fs::write(&file, include_bytes!("../../../icons/128x128.png"))?;
    Ok(file)
}
