//! Notifications on Linux and the BSDs, where a body can be markup and a notification can be withdrawn.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::sync::mpsc;

use futures_lite::future::{block_on, or};
use notify_rust::{Hint, Notification, NotificationHandle};
use tokio::sync::oneshot;

use super::{AwaitChoice, Choice, bell};
use crate::alerts::{Alert, Topic};
use crate::icons;

pub struct Center {
    cache: PathBuf,
    /// The notifications that await an answer.
    showing: HashMap<Topic, Showing>,
}

/// Dropping it withdraws the notification.
struct Showing {
    keep: oneshot::Sender<()>,
    /// Hangs up once the notification is gone.
    gone: mpsc::Receiver<()>,
}

impl Center {
    pub fn new(cache: PathBuf) -> Self {
        Self { cache, showing: HashMap::new() }
    }

    pub fn show(
        &mut self,
        alert: &Alert,
        mut notification: Notification,
    ) -> notify_rust::error::Result<AwaitChoice> {
        // Asked each time, since the server can be replaced.
        let capabilities = notify_rust::get_capabilities().ok();
        let can = |what: &str| capabilities.as_ref().map(|all| all.iter().any(|one| one == what));
        // The summary is always text. Without an answer, escaping is the safe side.
        if can("body-markup") != Some(false) {
            notification.body(&alert.body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"));
        }
        if let Some(icon) = self.file(&format!("{:?}.png", alert.look), icons::png(alert.look)) {
            notification.icon(&icon);
        }
        match alert.sound.and_then(|sound| self.file(&format!("{sound:?}.wav"), bell::wav(sound))) {
            Some(file) if can("sound") == Some(true) => drop(notification.hint(Hint::SoundFile(file))),
            // Before showing, so that a page is heard even if it cannot be seen.
            Some(file) => bell::play(file),
            None => drop(notification.hint(Hint::SuppressSound(true))),
        }
        let shown = notification.show()?;

        let ((keep, kept), (here, gone)) = (oneshot::channel(), mpsc::channel());
        self.showing.retain(|_, showing| !showing.keep.is_closed());
        self.showing.insert(alert.topic.clone(), Showing { keep, gone });
        Ok(Box::new(move || {
            let _here = here;
            block_on(await_choice(shown, kept))
        }))
    }

    pub fn withdraw(&mut self, topic: &Topic) {
        self.showing.remove(topic);
    }

    pub fn clear(&mut self) {
        for (_, Showing { keep, gone }) in self.showing.drain() {
            drop(keep);
            gone.recv().ok();
        }
    }

    pub fn is_working(&self) -> bool {
        notify_rust::get_server_information().is_ok()
    }

    /// Servers take icons and sounds by path, and a cache may be emptied at any time.
    fn file(&self, name: &str, bytes: &[u8]) -> Option<String> {
        let path = self.cache.join(name.to_lowercase());
        if !fs::metadata(&path).is_ok_and(|file| file.len() == bytes.len() as u64) {
            let written = fs::create_dir_all(&self.cache).and_then(|()| fs::write(&path, bytes));
            written.inspect_err(|error| tracing::warn!(%error, name, "an alert goes without")).ok()?;
        }
        path.into_os_string().into_string().ok()
    }
}

async fn await_choice(shown: NotificationHandle, kept: oneshot::Receiver<()>) -> Option<Choice> {
    let (mut choice, mut is_closed) = (None, false);
    let response = shown.wait_for_action_async(|response| {
        choice = Choice::of(response);
        is_closed = choice.is_none();
    });
    or(response, async { kept.await.unwrap_or(()) }).await;
    // Some servers leave it up after a click, where a second one would do nothing.
    if !is_closed {
        shown.close_async().await;
    }
    choice
}
