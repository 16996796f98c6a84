//! Notifications on macOS and Windows, where all text is plain.

use notify_rust::{Notification, NotificationResponse};

use super::AwaitClick;
use crate::alerts::Alert;

#[derive(Default)]
pub struct Center {}

impl Center {
    pub fn show(&mut self, _: &Alert, notification: Notification) -> notify_rust::error::Result<AwaitClick> {
        // On macOS it appears only once this handle is waited on or dropped.
        let shown = notification.show()?;
        Ok(Box::new(move || {
            let mut clicked = false;
            let waited = shown.wait_for_response(|response: &NotificationResponse| {
                clicked = !matches!(response, NotificationResponse::Closed(_));
            });
            if let Err(error) = waited {
                tracing::warn!(%error, "lost track of a notification");
            }
            clicked
        }))
    }
}
