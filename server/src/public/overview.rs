//! A page's front: the banner, what is open, the services with their bars, and the recent past.

use std::time::Duration;

use askama::Template;
use jiff::ToSpan;

use super::{
    banner::Banner,
    cards::{self, Happening, IncidentCard, MaintenanceCard},
    chart::{self, Chart},
    site::Site,
    visit::{Present, Visit},
};
use crate::{
    clock::days,
    incidents::{self, Incident},
    prelude::*,
    services::{Service, ServiceStatus},
    uptime::{self, Uptime},
};

const RECENT_DAYS: u64 = 14;
const RECENT_LIMIT: u64 = 30;
/// Past this many services, groups in which all is well start folded.
const FOLD_BEYOND: usize = 12;
const INCIDENTS_PER_BAR: usize = 4;

#[derive(Template)]
#[template(path = "pages/overview.html")]
pub struct Overview {
    site: Site,
    banner: Banner,
    open: Vec<IncidentCard>,
    under_way: Vec<MaintenanceCard>,
    planned: Vec<MaintenanceCard>,
    groups: Vec<Group>,
    is_long: bool,
    recent: Vec<(String, Vec<Happening>)>,
    recent_days: u64,
}

struct Group {
    name: Option<String>,
    /// The worst of its services'.
    status: ServiceStatus,
    services: Vec<ServiceRow>,
}

struct ServiceRow {
    service: Service,
    uptime: String,
    bars: Vec<Bar>,
    chart: Option<Chart>,
}

struct Bar {
    status: ServiceStatus,
    label: String,
    /// Only a day on which something happened has more to say.
    detail: Option<String>,
    incidents: Vec<(IncidentId, String)>,
}

pub async fn load(visit: &mut Visit, site: Site) -> Result<Overview> {
    let (now, page, history_start) = (visit.now, visit.page.id, visit.history_start());
    let Present { banner, services, open, maintenances } = visit.present().await?;
    let since = history_start.max(now - days(RECENT_DAYS));
    let resolved = incidents::recently_resolved(&mut visit.db, Some(page), since, RECENT_LIMIT).await?;
    let (resolved, completed) = (
        visit.views(resolved).await?,
        visit.maintenances(&services, since..now + Duration::from_millis(1)).await?,
    );

    let today = now.zoned(&site.zone).date();
    let uptimes =
        uptime::report(&mut visit.db, &services, today.saturating_sub(89.days())..=today, &site.zone, now)
            .await?;
    let troubles = incidents::overlapping(
        &mut visit.db,
        Some(page),
        history_start.max(now - days(91))..now + days(1),
        1000,
    )
    .await?;
    let mut groups = Vec::new();
    for (service, uptime) in services.iter().cloned().zip(uptimes) {
        let own = troubles
            .iter()
            .filter(|(_, services)| services.contains(&service.id))
            .map(|(incident, _)| incident);
        let row = ServiceRow {
            uptime: uptime.uptime_percent.map_or(site.words.no_uptime.to_string(), |percent| {
                site.words.uptime.with(site.words.percentage(percent))
            }),
            bars: bars(&uptime, &own.collect::<Vec<_>>(), &site, now),
            chart: if service.show_response_time { chart::load(visit, service.id).await? } else { None },
            service,
        };
        add_to_group(&mut groups, row);
    }
    let (under_way, planned) = maintenances
        .iter()
        .map(|each| MaintenanceCard::new(each, &services, &site))
        .partition(|card| card.is_under_way);
    Ok(Overview {
        banner,
        open: open.iter().map(|view| IncidentCard::new(view, page, &site)).collect(),
        under_way,
        planned,
        groups,
        is_long: services.len() > FOLD_BEYOND,
        recent: cards::by_day(&resolved, &completed, page, &site),
        recent_days: now.since(since).as_secs() / days(1).as_secs(),
        site,
    })
}

/// A group stands where its first service does. Neighbours without a group share a box.
fn add_to_group(groups: &mut Vec<Group>, row: ServiceRow) {
    let (name, status) = (row.service.group_name.clone(), row.service.status);
    let searched = if name.is_some() { 0 } else { groups.len().saturating_sub(1) };
    match groups[searched..].iter_mut().find(|group| group.name == name) {
        Some(group) => {
            group.status = group.status.max(status);
            group.services.push(row);
        }
        None => groups.push(Group { name, status, services: vec![row] }),
    }
}

fn bars(uptime: &Uptime, incidents: &[&Incident], site: &Site, now: Time) -> Vec<Bar> {
    let words = site.words;
    let date = |time: Time| time.zoned(&site.zone).date();
    // One that ends at midnight is not the next day's.
    let last = |incident: &Incident| {
        (incident.resolved_at.unwrap_or(now) - Duration::from_millis(1)).max(incident.started_at)
    };
    let spans: Vec<_> = incidents
        .iter()
        .map(|incident| (date(incident.started_at)..=date(last(incident)), *incident))
        .collect();
    let bar = |day: &uptime::UptimeDay| {
        let that_day = spans.iter().filter(|(dates, _)| dates.contains(&day.date)).take(INCIDENTS_PER_BAR);
        let incidents: Vec<_> = that_day.map(|(_, incident)| (incident.id, incident.title.clone())).collect();
        let figure =
            day.uptime_percent.map_or(words.no_data.to_string(), |percent| words.percentage(percent));
        let mut detail = day.status.label(words).to_owned();
        if day.downtime_seconds > 0 {
            detail += &format!(
                " · {}",
                words.downtime.with(words.length(Duration::from_secs(day.downtime_seconds as u64)))
            );
        }
        Bar {
            status: day.status,
            label: format!("{}: {figure}", words.day(day.date)),
            detail: (day.status > ServiceStatus::Operational || !incidents.is_empty()).then_some(detail),
            incidents,
        }
    };
    uptime.days.iter().map(bar).collect()
}
