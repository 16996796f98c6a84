//! Shows alerts through the operating system's notifications.

#[cfg_attr(any(windows, target_os = "macos"), path = "mac_windows.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "freedesktop.rs")]
mod system;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;

use notify_rust::{Notification, Timeout};

use super::Alert;

/// Each notification that awaits a click holds a thread and, on Linux, a bus connection.
/// Past this many, further ones are still shown but cannot be clicked or withdrawn.
const MAX_AWAITED: usize = 32;

/// Blocks until a notification is gone, and says whether it was clicked.
type AwaitClick = Box<dyn FnOnce() -> bool + Send>;

pub enum Outcome {
    Clicked(Alert),
    /// The system has no notification service, or it refused.
    NotShown,
}

pub struct Notifier(mpsc::Sender<Alert>);

impl Notifier {
    /// One thread shows the alerts in order, because the platform's calls block.
    pub fn start(icon: Option<PathBuf>, on_outcome: impl Fn(Outcome) + Send + Sync + 'static) -> Self {
        let (sender, alerts) = mpsc::channel::<Alert>();
        let on_outcome = Arc::new(on_outcome);
        thread::spawn(move || {
            let mut center = system::Center::default();
            let icon = icon.as_deref().and_then(|icon| icon.to_str()).unwrap_or_default();
            for alert in alerts {
                match center.show(&alert, describe(&alert, icon)) {
                    // Every waiting thread holds one reference, and this thread another.
                    Ok(await_click) if Arc::strong_count(&on_outcome) <= MAX_AWAITED => {
                        let on_outcome = on_outcome.clone();
                        thread::spawn(move || {
                            if await_click() {
                                on_outcome(Outcome::Clicked(alert));
                            }
                        });
                    }
                    Ok(_) => {}
                    Err(error) => {
                        tracing::error!(%error, "could not show a notification");
                        on_outcome(Outcome::NotShown);
                    }
                }
            }
        });
        Self(sender)
    }

    pub fn show(&self, alert: Alert) {
        if self.0.send(alert).is_err() {
            tracing::error!("the notification thread has stopped");
        }
    }
}

fn describe(alert: &Alert, icon: &str) -> Notification {
    let mut notification = Notification::new();
    notification.appname("Belfry").icon(icon).summary(&alert.title).body(&alert.body);
    notification.action("default", "Open");
    if alert.urgent {
        notification.timeout(Timeout::Never);
        #[cfg(not(target_os = "macos"))]
        notification.urgency(notify_rust::Urgency::Critical);
    }
    notification
}
