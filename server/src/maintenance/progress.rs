//! Moves a maintenance along: the notice, the start, the end, and on to the next window.

use super::{
    Maintenance,
    MaintenanceStatus::{Completed, InProgress, Scheduled},
    Repeat, covered,
};
use crate::{
    monitors, pages,
    prelude::*,
    services,
    subscribers::{self, MaintenanceNews, News, Stage},
    timers::{self, Task},
    uptime,
};

pub async fn ring(change: &mut Change, id: MaintenanceId) -> Result {
    let Some(maintenance) = change.find(id).await? else { return Ok(()) };
    settle(change, maintenance, "advanced").await.map(drop)
}

/// Picks the window that a new timing makes current. One that is wholly past is recorded as history.
pub async fn plan(change: &mut Change, maintenance: &mut Maintenance) -> Result {
    let (now, timing) = (change.now, &maintenance.timing);
    let window = timing.windows_after(now).next().or_else(|| timing.windows_after(Time(0)).last());
    let window = window.unwrap_or(timing.starts_at..timing.ends_at);
    let goes_on = maintenance.status == InProgress && window.contains(&now);
    maintenance.is_announced &= goes_on || maintenance.status == Scheduled && maintenance.window() == window;
    (maintenance.window_starts_at, maintenance.window_ends_at) = (window.start, window.end);
    if goes_on {
        return cover_anew(change, maintenance).await;
    }
    maintenance.status = Scheduled;
    cover(change, maintenance, now, false).await
}

/// As `plan`. Those who expect the old window hear that it is off, unless they hear of the new one at once.
pub async fn replan(change: &mut Change, maintenance: &mut Maintenance, before: &Maintenance) -> Result {
    plan(change, maintenance).await?;
    let is_told_now = (maintenance.notice_at()..maintenance.window_ends_at).contains(&change.now);
    if !maintenance.is_announced && !is_told_now {
        call_off(change, before).await?;
    }
    Ok(())
}

/// Lets the windows under way on whole pages take in, or let go of, a service that has come or moved.
pub async fn follow_services(change: &mut Change) -> Result {
    let now = change.now;
    for maintenance in super::ending_within(change, now..Time(i64::MAX)).await? {
        if maintenance.status == InProgress && maintenance.service_ids.is_empty() {
            cover_anew(change, &maintenance).await?;
        }
    }
    Ok(())
}

/// Follows a change of services in the middle of a window.
pub async fn cover_anew(change: &mut Change, maintenance: &Maintenance) -> Result {
    cover(change, maintenance, change.now, maintenance.status == InProgress).await
}

/// Ends at `time` whatever it has put under maintenance, and if `is_on` starts anew from then.
async fn cover(change: &mut Change, maintenance: &Maintenance, time: Time, is_on: bool) -> Result {
    let released = uptime::end_maintenance(change, maintenance.id, time).await?;
    let mut held = Vec::new();
    if is_on {
        held.extend(covered(change, maintenance).await?.iter().map(|service| service.id));
        uptime::begin_maintenance(change, maintenance.id, &held, time).await?;
    }
    for service in released.iter().chain(&held) {
        services::refresh_status(change, *service).await?;
    }
    for service in released {
        monitors::report_outages(change, service).await?;
    }
    Ok(())
}

/// Does all that is due, stores the maintenance, and sets the timer for what comes next.
pub async fn settle(change: &mut Change, mut maintenance: Maintenance, verb: &str) -> Result<Maintenance> {
    let now = change.now;
    // Those of a window that repeats hear of it ahead, and not three times a night.
    let is_single = maintenance.timing.repeat == Repeat::Never;
    let next = loop {
        let (window, notice_at) = (maintenance.window(), maintenance.notice_at());
        match maintenance.status {
            Scheduled if window.start <= now => {
                maintenance.status = InProgress;
                cover(change, &maintenance, window.start, true).await?;
                if now < window.end && (is_single || !maintenance.is_announced) {
                    tell(change, &mut maintenance, Stage::Started).await?;
                }
            }
            Scheduled if maintenance.is_announced || !maintenance.notify => break Some(window.start),
            Scheduled if notice_at <= now => tell(change, &mut maintenance, Stage::Scheduled).await?,
            Scheduled => break Some(notice_at),
            InProgress if window.end <= now => {
                if is_single && maintenance.is_announced {
                    tell(change, &mut maintenance, Stage::Completed).await?;
                }
                leave_window(change, &mut maintenance, window.end).await?;
            }
            InProgress => break Some(window.end),
            Completed => break None,
        }
    };
    if let Some(due_at) = next {
        timers::set(
            change,
            format!("maintenance/{}", maintenance.id),
            due_at,
            Task::Maintenance { id: maintenance.id },
        )
        .await?;
    }
    maintenance.updated_at = now;
    change.save(&maintenance).await?;
    change.changed(verb, &maintenance).await?;
    Ok(maintenance)
}

/// Ends its window at `time`, or skips one that has not begun, and turns to the next.
async fn leave_window(change: &mut Change, maintenance: &mut Maintenance, time: Time) -> Result {
    let next = maintenance.timing.windows_after(maintenance.window_ends_at.max(change.now)).next();
    // Where one window runs into the next, nobody is paged in between.
    let goes_on = time >= maintenance.window_ends_at && next.as_ref().is_some_and(|next| next.start <= time);
    if !goes_on {
        cover(change, maintenance, time, false).await?;
    }
    match next {
        Some(next) => {
            (maintenance.window_starts_at, maintenance.window_ends_at) = (next.start, next.end);
            (maintenance.status, maintenance.is_announced) = (Scheduled, false);
        }
        None => {
            maintenance.window_ends_at = time.clamp(maintenance.window_starts_at, maintenance.window_ends_at);
            maintenance.status = Completed;
        }
    }
    Ok(())
}

/// Ends the window under way now, or skips the next one.
pub async fn cut_short(change: &mut Change, id: MaintenanceId) -> Result<Maintenance> {
    let mut maintenance: Maintenance = change.get(id).await?;
    match maintenance.status {
        Completed => return Err(Error::conflict("This maintenance is over already.")),
        Scheduled if maintenance.windows().nth(1).is_none() => {
            return Err(Error::conflict(
                "This is its last window, and it has not begun. Delete the maintenance instead.",
            ));
        }
        _ => call_off(change, &maintenance).await?,
    }
    leave_window(change, &mut maintenance, change.now).await?;
    settle(change, maintenance, "ended").await
}

/// Its past windows stay in the services' uptime.
pub async fn delete(change: &mut Change, id: MaintenanceId) -> Result {
    let maintenance: Maintenance = change.get(id).await?;
    call_off(change, &maintenance).await?;
    cover(change, &maintenance, change.now, false).await?;
    change.delete::<Maintenance>(id).await?;
    change.withdraw_pages();
    change.deleted(&maintenance).await
}

/// Tells those who expect a window that it is over, or will not happen.
async fn call_off(change: &mut Change, maintenance: &Maintenance) -> Result {
    let mut told = maintenance.clone();
    match maintenance.status {
        Scheduled if maintenance.is_announced => tell(change, &mut told, Stage::Cancelled).await,
        InProgress if maintenance.is_announced => {
            told.window_ends_at = change.now;
            tell(change, &mut told, Stage::Completed).await
        }
        _ => Ok(()),
    }
}

async fn tell(change: &mut Change, maintenance: &mut Maintenance, stage: Stage) -> Result {
    if !maintenance.notify {
        return Ok(());
    }
    maintenance.is_announced = true;
    let services = covered(change, maintenance).await?;
    let mut pages = pages::all(change).await?;
    pages.retain(|page| page.is_served() && maintenance.is_on(page, &services));
    let news = MaintenanceNews {
        id: maintenance.id,
        stage,
        title: maintenance.title.clone(),
        body: maintenance.body.clone(),
        service_ids: maintenance.service_ids.to_vec(),
        starts_at: maintenance.window_starts_at,
        ends_at: maintenance.window_ends_at,
    };
    subscribers::tell(change, &pages, None, News::Maintenance(news)).await
}
