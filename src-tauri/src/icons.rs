//! The icon of each state, for the tray and for notifications. `scripts/icons` draws them.

use crate::overview::Look;

pub fn png(look: Look) -> &'static [u8] {
    match look {
        Look::Ok => include_bytes!("../../icons/state/ok.png"),
        Look::Maintenance => include_bytes!("../../icons/state/maintenance.png"),
        Look::Degraded => include_bytes!("../../icons/state/degraded.png"),
        Look::Partial => include_bytes!("../../icons/state/partial.png"),
        Look::Major => include_bytes!("../../icons/state/major.png"),
        Look::Offline => include_bytes!("../../icons/state/offline.png"),
    }
}
