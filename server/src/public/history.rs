//! A page's past by month.

use askama::Template;
use jiff::{ToSpan, civil::Date};

use super::{
    cards::{self, Happening},
    site::Site,
    visit::{EVER, Visit},
};
use crate::{clock, incidents::End, maintenance::MaintenanceStatus, prelude::*};

const MONTH_LIMIT: u64 = 500;

#[derive(Template)]
#[template(path = "pages/history.html")]
pub struct Month {
    site: Site,
    first_day: Date,
    days: Vec<(String, Vec<Happening>)>,
    is_cut_short: bool,
    /// The nearest months that have something to show.
    earlier: Option<Date>,
    later: Option<Date>,
}

/// The month that starts on `first_day`, or else this one. Other months exist only if something happened in them.
pub async fn month(visit: &mut Visit, site: Site, first_day: Option<Date>) -> Result<Month> {
    let month_of = |time: Time| time.zoned(&site.zone).date().first_of_month();
    let this_month = month_of(visit.now);
    let first_day = first_day.unwrap_or(this_month);
    let (start, end) = (
        clock::midnight(first_day, &site.zone)?,
        clock::midnight(first_day.checked_add(1.month())?, &site.zone)?,
    );

    let services = visit.services().await?;
    let mut maintenances = visit.maintenances(&services, EVER).await?;
    maintenances.retain(|maintenance| maintenance.status == MaintenanceStatus::Completed);
    let mut others: Vec<_> = maintenances.iter().map(|maintenance| maintenance.window_starts_at).collect();
    maintenances.retain(|maintenance| (start..end).contains(&maintenance.window_starts_at));
    let incidents = visit.started(start..end, End::Newest, MONTH_LIMIT).await?;
    if incidents.is_empty() && maintenances.is_empty() && first_day != this_month {
        return Err(Error::not_found("month"));
    }
    for (within, from) in [(EVER.start..start, End::Newest), (end..EVER.end, End::Oldest)] {
        others.extend(visit.started(within, from, 1).await?.pop().map(|incident| incident.started_at));
    }
    let months = || others.iter().map(|time| month_of(*time)).chain([this_month]);
    Ok(Month {
        first_day,
        is_cut_short: incidents.len() as u64 == MONTH_LIMIT,
        days: cards::by_day(&visit.views(incidents).await?, &maintenances, visit.page.id, &site),
        earlier: months().filter(|month| *month < first_day).max(),
        later: months().filter(|month| *month > first_day).min(),
        site,
    })
}
