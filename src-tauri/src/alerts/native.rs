//! Shows alerts through the operating system's notifications.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;

use notify_rust::{Notification, NotificationResponse};

use super::Alert;

/// Each notification that awaits a click holds a thread and, on Linux, a bus connection.
/// Past this many, further ones are still shown but cannot be clicked.
const MAX_AWAITED: usize = 32;

pub enum Outcome {
    Clicked(Alert),
    /// The system has no notification service, or it refused.
    NotShown,
}

pub struct Notifier(mpsc::Sender<Alert>);

impl Notifier {
    /// One thread shows the alerts in order, because the platform's calls block.
    pub fn start(icon: Option<PathBuf>, on_outcome: impl Fn(Outcome) + Send + Sync + 'static) -> Self {
        let (sender, alerts) = mpsc::channel();
        let on_outcome = Arc::new(on_outcome);
        thread::spawn(move || {
            for alert in alerts {
                let mut notification = describe(&alert);
                if let Some(icon) = icon.as_deref().and_then(|icon| icon.to_str()) {
                    notification.icon(icon);
                }
                match notification.show() {
                    // Every waiting thread holds one reference, and this thread another.
                    Ok(shown) if Arc::strong_count(&on_outcome) <= MAX_AWAITED => {
                        let on_outcome = on_outcome.clone();
                        thread::spawn(move || {
                            let waited = shown.wait_for_response(|response: &NotificationResponse| {
                                if !matches!(response, NotificationResponse::Closed(_)) {
                                    on_outcome(Outcome::Clicked(alert));
                                }
                            });
                            if let Err(error) = waited {
                                tracing::warn!(%error, "lost track of a notification");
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

fn describe(alert: &Alert) -> Notification {
    let mut notification = Notification::new();
    notification.appname("Belfry").summary(&alert.title).body(&alert.body).action("default", "Open");

    // A freedesktop summary is always text; the body is markup if the server says so. Ask each time,
    // since the server can be replaced, and assume markup when it does not answer.
    #[cfg(all(unix, not(target_os = "macos")))]
    if notify_rust::get_capabilities().map_or(true, |all| all.iter().any(|one| one == "body-markup")) {
        notification.body(&alert.body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"));
    }

    if alert.urgent {
        notification.timeout(notify_rust::Timeout::Never);
        #[cfg(not(target_os = "macos"))]
        notification.urgency(notify_rust::Urgency::Critical);
    }
    notification
}
