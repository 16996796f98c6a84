//! Notifications on Linux and the BSDs, where a body can be markup and a notification can be withdrawn.

use std::collections::HashMap;

use futures_lite::future::{block_on, or};
use notify_rust::{Notification, NotificationHandle, NotificationResponse};
use tokio::sync::oneshot;

use super::AwaitClick;
use crate::alerts::Alert;

#[derive(Default)]
pub struct Center {
    /// By incident, the way to withdraw its notification while that awaits a click.
    showing: HashMap<String, oneshot::Sender<()>>,
}

impl Center {
    pub fn show(
        &mut self,
        alert: &Alert,
        mut notification: Notification,
    ) -> notify_rust::error::Result<AwaitClick> {
        // The summary is always text.
        if body_is_markup() {
            notification.body(&alert.body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"));
        }
        let shown = notification.show()?;

        // Otherwise "down" would stay on the screen long after "resolved" had faded.
        let (withdraw, withdrawn) = oneshot::channel();
        self.showing.retain(|_, withdraw| !withdraw.is_closed());
        if let Some(id) = &alert.incident_id
            && let Some(outdated) = self.showing.insert(id.clone(), withdraw)
        {
            outdated.send(()).ok();
        }
        Ok(Box::new(move || block_on(await_click(shown, withdrawn))))
    }
}

async fn await_click(shown: NotificationHandle, withdrawn: oneshot::Receiver<()>) -> bool {
    let (mut clicked, mut closed) = (false, false);
    let response = shown.wait_for_action_async(|response| {
        closed = matches!(response, NotificationResponse::Closed(_));
        clicked = !closed;
    });
    let withdrawal = async {
        // An alert that is about no one incident is never withdrawn.
        if withdrawn.await.is_err() {
            std::future::pending().await
        }
    };
    or(response, withdrawal).await;
    // Some servers leave it up after a click, where a second one would do nothing.
    if !closed {
        shown.close_async().await;
    }
    clicked
}

/// Asked each time, since the server can be replaced. Without an answer, escaping is the safe side.
fn body_is_markup() -> bool {
    notify_rust::get_capabilities().map_or(true, |all| all.iter().any(|one| one == "body-markup"))
}
