//! Notifications on macOS and Windows, where all text is plain and the library cannot withdraw one.

use std::path::PathBuf;

use notify_rust::{Notification, NotificationResponse};

use super::{AwaitChoice, Choice};
use crate::alerts::{Alert, Sound, Topic};

pub struct Center {
    last_was_shown: bool,
}

impl Center {
    pub fn new(_cache: PathBuf) -> Self {
        // Otherwise they appear under another app's name. It fails unless Belfry is installed as a bundle.
        #[cfg(target_os = "macos")]
        if let Err(error) = notify_rust::set_application("app.belfry.desktop") {
            tracing::warn!(%error, "notifications will not carry Belfry's name");
        }
        Self { last_was_shown: true }
    }

    pub fn show(
        &mut self,
        alert: &Alert,
        mut notification: Notification,
    ) -> notify_rust::error::Result<AwaitChoice> {
        if let Some(sound) = alert.sound {
            notification.sound_name(match (sound, cfg!(windows)) {
                (Sound::Chime, true) => "Default",
                (Sound::Alarm, true) => "Reminder",
                (Sound::Chime, false) => "Glass",
                (Sound::Alarm, false) => "Sosumi",
            });
        }
        // On macOS it appears only once this handle is waited on or dropped.
        let shown = notification.show();
        self.last_was_shown = shown.is_ok();
        let shown = shown?;
        Ok(Box::new(move || {
            let mut choice = None;
            let waited =
                shown.wait_for_response(|response: &NotificationResponse| choice = Choice::of(response));
            if let Err(error) = waited {
                tracing::warn!(%error, "lost track of a notification");
            }
            choice
        }))
    }

    /// It stays until it is dismissed. Acknowledging on it late changes nothing on the server.
    pub fn withdraw(&mut self, _: &Topic) {}

    pub fn clear(&mut self) {}

    /// Neither system can be asked through the library, so the last attempt has to do.
    pub fn is_working(&self) -> bool {
        self.last_was_shown
    }
}
