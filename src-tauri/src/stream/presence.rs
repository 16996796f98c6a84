//! Tells the server that a page sent to this computer would be seen. Without that, it tries another way.

use std::convert::Infallible;

use tokio::task::spawn_blocking;
use tokio::time::timeout;

use super::desk::Desk;

pub async fn run(desk: &Desk) -> Infallible {
    let mut covered = desk.covered.subscribe();
    loop {
        covered.mark_unchanged();
        // While a stream is down there is nothing to take back: the server saw it close, or lets it lapse.
        if desk.is_covered() {
            let outlet = desk.watch.outlet.clone();
            let can_alert = spawn_blocking(move || outlet.can_alert()).await.unwrap_or(false);
            desk.watch.client.report_presence(can_alert && desk.is_covered()).await;
        }
        timeout(desk.watch.timing.presence, covered.changed()).await.ok();
    }
}
