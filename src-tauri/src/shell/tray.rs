//! The tray icon, which shows the worst current state, and its menu.

use std::sync::Arc;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use tauri::image::Image;
use tauri::menu::{Menu, MenuBuilder, MenuItem};
use tauri::tray::TrayIconBuilder;
use tauri::{AppHandle, Manager, Wry};
use tokio::sync::watch;

use super::screen::Screen;
use super::window;
use crate::app::App;
use crate::icons;
use crate::overview::{Look, Overview};

const TRAY: &str = "belfry";

// The ids of menu items. Two are followed by a value.
const OPEN: &str = "open";
const QUIT: &str = "quit";
const ROUTE: &str = "route";
const MUTE: &str = "mute";

pub fn create(shell: &AppHandle, mut overviews: watch::Receiver<Overview>) -> tauri::Result<()> {
    let first = overviews.borrow().clone();
    TrayIconBuilder::with_id(TRAY)
        .icon(icon(first.look)?)
        .menu(&menu(shell, &first, None)?)
        .on_menu_event(|shell, event| choose(shell, event.id.as_ref()))
        .build(shell)?;

    let mut preferences = shell.state::<App>().preferences.subscribe();
    let shell = shell.clone();
    tauri::async_runtime::spawn(async move {
        let mut shown = first.look;
        loop {
            let overview = overviews.borrow_and_update().clone();
            let muted_until = preferences.borrow_and_update().muted_until;
            // Some trays blink when given an icon, even the same one.
            let is_new_look = std::mem::replace(&mut shown, overview.look) != overview.look;
            let handle = shell.clone();
            let queued = shell.run_on_main_thread(move || {
                if let Err(error) = draw(&handle, &overview, is_new_look, muted_until) {
                    tracing::warn!(%error, "could not update the tray");
                }
            });
            let changed = tokio::select! {
                changed = overviews.changed() => changed,
                changed = preferences.changed() => changed,
            };
            if queued.is_err() || changed.is_err() {
                return;
            }
        }
    });
    Ok(())
}

/// Whether the person can see the icon, and so get a hidden window back.
pub async fn is_visible(shell: &AppHandle) -> bool {
    shell.tray_by_id(TRAY).is_some() && has_host().await
}

#[cfg(any(windows, target_os = "macos"))]
async fn has_host() -> bool {
    true
}

/// Making an icon succeeds even on a desktop that shows none, such as plain GNOME.
#[cfg(not(any(windows, target_os = "macos")))]
async fn has_host() -> bool {
    const WATCHER: &str = "org.kde.StatusNotifierWatcher";
    let ask = async {
        let bus = zbus::Connection::session().await?;
        let watcher = zbus::Proxy::new(&bus, WATCHER, "/StatusNotifierWatcher", WATCHER).await?;
        watcher.get_property::<bool>("IsStatusNotifierHostRegistered").await
    };
    matches!(tokio::time::timeout(std::time::Duration::from_secs(1), ask).await, Ok(Ok(true)))
}

fn draw(
    shell: &AppHandle,
    overview: &Overview,
    is_new_look: bool,
    muted_until: Option<Timestamp>,
) -> tauri::Result<()> {
    let Some(tray) = shell.tray_by_id(TRAY) else { return Ok(()) };
    if is_new_look {
        tray.set_icon(Some(icon(overview.look)?))?;
    }
    tray.set_tooltip(Some(format!("Belfry · {}", overview.headline)))?;
    tray.set_menu(Some(menu(shell, overview, muted_until)?))
}

fn icon(look: Look) -> tauri::Result<Image<'static>> {
    Image::from_bytes(icons::png(look))
}

fn menu(shell: &AppHandle, overview: &Overview, muted_until: Option<Timestamp>) -> tauri::Result<Menu<Wry>> {
    // A lone ampersand would mark a shortcut.
    let escape = |text: &str| text.replace('&', "&&");
    let fact = |text: &str| MenuItem::new(shell, escape(text), false, None::<&str>);

    let mut menu = MenuBuilder::new(shell).item(&fact(&overview.headline)?);
    for link in &overview.incidents {
        menu = menu.text(format!("{ROUTE} {}", link.route), escape(&link.label));
    }
    if !overview.on_call.is_empty() {
        menu = menu.separator();
    }
    for line in &overview.on_call {
        menu = menu.item(&fact(line)?);
    }
    menu = match muted_until {
        Some(end) => {
            let end = end.to_zoned_datetime(TimeZone::system());
            let state = fact(&format!("Muted until {}, except pages for you", end.strftime("%H:%M")))?;
            menu.separator().item(&state).text(format!("{MUTE} 0"), "Unmute")
        }
        None => menu
            .separator()
            .text(format!("{MUTE} 30"), "Mute for 30 minutes")
            .text(format!("{MUTE} 120"), "Mute for 2 hours"),
    };
    menu.separator().text(OPEN, "Open Belfry").text(QUIT, "Quit").build()
}

fn choose(shell: &AppHandle, id: &str) {
    match id.split_once(' ').unwrap_or((id, "")) {
        (OPEN, _) => window::raise(shell),
        (QUIT, _) => shell.exit(0),
        (ROUTE, route) => shell.state::<Arc<Screen>>().open(route.to_owned()),
        (MUTE, minutes) => {
            let minutes = minutes.parse().unwrap_or(0);
            if let Err(error) = shell.state::<App>().preferences.change(|all| all.mute(minutes)) {
                tracing::warn!(%error);
            }
        }
        _ => {}
    }
}
