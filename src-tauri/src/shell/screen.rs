//! The real outlet: messages go to the console, alerts to the operating system, the overview to the tray.

use std::sync::Arc;

use parking_lot::Mutex;
use tauri::ipc::Channel;
use tauri::{AppHandle, Manager};
use tokio::sync::watch;

use super::window;
use crate::alerts::native::{Choice, Notifier, Outcome};
use crate::alerts::{Alert, Topic};
use crate::app::App;
use crate::outlet::{Connections, Message, Outlet};
use crate::overview::Overview;

pub struct Screen {
    shell: AppHandle,
    console: Mutex<Console>,
    notifier: Notifier,
    overview: watch::Sender<Overview>,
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
    pub fn new(shell: &AppHandle) -> tauri::Result<Self> {
        let handle = shell.clone();
        let notifier = Notifier::start(shell.path().app_cache_dir()?, move |outcome| match outcome {
            Outcome::Chosen(Choice::Open, alert) => handle.state::<Arc<Self>>().open(alert.route),
            Outcome::Chosen(Choice::Acknowledge, alert) => {
                handle.state::<App>().acknowledgements.add(alert.acknowledges);
            }
            Outcome::NotShown => window::ask_for_attention(&handle),
        });
        let overview = watch::Sender::new(Overview::signed_out());
        Ok(Self { shell: shell.clone(), console: Mutex::default(), notifier, overview })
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

    /// Brings up the window at a route of the console.
    pub fn open(&self, route: String) {
        self.publish(Message::Navigate { route });
        window::raise(&self.shell);
    }

    pub fn overviews(&self) -> watch::Receiver<Overview> {
        self.overview.subscribe()
    }

    pub fn clear_alerts(&self) {
        self.notifier.clear();
    }
}

impl Outlet for Screen {
    fn publish(&self, message: Message) {
        self.console.lock().send(message);
    }

    fn alert(&self, alert: Alert) {
        self.notifier.show(alert);
    }

    fn withdraw(&self, topic: Topic) {
        self.notifier.withdraw(topic);
    }

    fn can_alert(&self) -> bool {
        self.notifier.is_working()
    }

    fn overview(&self, overview: Overview) {
        self.overview.send_if_modified(|shown| std::mem::replace(shown, overview) != *shown);
    }
}
