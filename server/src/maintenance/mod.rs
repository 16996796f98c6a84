//! Planned work: windows in which services are expected to fail, and nobody is paged for them.

mod progress;
mod routes;
mod store;
mod timing;

use std::ops::Range;

use jiff::civil::Date;

use self::timing::Timing;
pub use self::{
    progress::{follow_services, ring},
    routes::routes,
    store::ending_within,
    timing::Repeat,
};
use crate::{
    clock::{self, MINUTE, Weekday},
    orgs,
    pages::{self, Page},
    prelude::*,
    services::{self, Service},
    text,
};

text_enum! {
    pub enum MaintenanceStatus {
        Scheduled = "scheduled",
        InProgress = "in_progress",
        Completed = "completed",
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    pub struct Maintenance in "maintenances" of Tenant {
        pub id: MaintenanceId,
        /// The page all of whose services it covers, when it names none.
        pub status_page_id: Option<PageId>,
        pub title: String,
        pub body: String,
        #[schema(value_type = Vec<ServiceId>)]
        pub service_ids: Stored<Vec<ServiceId>>,
        #[serde(flatten)]
        #[schema(value_type = Timing)]
        pub timing: Stored<Timing>,
        pub notify: bool,
        pub notice_minutes: i64,
        pub status: MaintenanceStatus,
        /// The window under way, or else the next, or else the last.
        pub window_starts_at: Time,
        pub window_ends_at: Time,
        /// Whether subscribers have been told of that window.
        pub is_announced: bool,
        pub created_at: Time,
        pub updated_at: Time,
    }
}

impl Subject for Maintenance {
    const KIND: &str = "maintenance";
    const ON_PAGES: bool = true;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.title)
    }
}

impl Maintenance {
    pub fn covers(&self, service: &Service) -> bool {
        match self.service_ids.is_empty() {
            true => self.status_page_id == Some(service.status_page_id),
            false => self.service_ids.contains(&service.id),
        }
    }

    /// Whether it belongs on `page`, given services that include all those shown there.
    pub fn is_on(&self, page: &Page, services: &[Service]) -> bool {
        let is_there = |service: &Service| {
            service.status_page_id == page.id && service.is_shown() && self.covers(service)
        };
        self.service_ids.is_empty() && self.status_page_id == Some(page.id) || services.iter().any(is_there)
    }

    pub fn window(&self) -> Range<Time> {
        self.window_starts_at..self.window_ends_at
    }

    fn notice_at(&self) -> Time {
        self.window_starts_at - MINUTE * self.notice_minutes as u32
    }

    /// Tells the windows of one that repeats apart. A single window keeps its id when it is moved.
    pub fn window_id(&self, start: Time) -> String {
        if self.timing.repeat == Repeat::Never {
            self.id.to_string()
        } else {
            format!("{}-{}", self.id, start.seconds())
        }
    }

    /// Its window and those that follow.
    pub fn windows(&self) -> impl Iterator<Item = Range<Time>> {
        let later = self.timing.windows_after(self.window_ends_at);
        let later = later.filter(|window| window.start > self.window_starts_at);
        std::iter::once(self.window())
            .chain(later.take_while(|_| self.status != MaintenanceStatus::Completed))
    }
}

inputs! {
    NewMaintenance, MaintenancePatch;
    required {
        title: String,
        /// The first window. Without an offset, as in `2026-03-01T03:00`, it is a time in `time_zone`.
        starts_at: String,
        ends_at: String,
    }
    optional {
        /// Markdown, shown to customers.
        body: String,
        /// With none, it covers the whole of `status_page_id`.
        service_ids: Vec<ServiceId>,
        /// Defaults to the default page.
        status_page_id: PageId,
        /// Defaults to the organization's.
        time_zone: String,
        repeat: Repeat,
        weekdays: Vec<Weekday>,
        /// Whether subscribers are told. Defaults to true.
        notify: bool,
        /// How long before each window they are told. Defaults to a day.
        notice_minutes: i64,
    }
    nullable {
        /// The last day on which a window may start, as in `2026-12-31`.
        repeat_until: String,
    }
}

pub async fn create(change: &mut Change, mut patch: MaintenancePatch) -> Result<Maintenance> {
    let (now, time_zone) = (change.now, orgs::current(change).await?.time_zone);
    let local = now.zoned(&clock::zone(&time_zone)).datetime();
    let timing = Timing {
        time_zone,
        starts_at: now,
        ends_at: now,
        local_start: local,
        local_end: local,
        repeat: Repeat::Never,
        weekdays: Vec::new(),
        repeat_until: None,
    };
    let mut maintenance = Maintenance {
        id: MaintenanceId::generate(),
        status_page_id: Some(pages::chosen(change, patch.status_page_id.take()).await?.id),
        title: String::new(),
        body: String::new(),
        service_ids: Stored::default(),
        timing: Stored(timing),
        notify: true,
        notice_minutes: 1440,
        status: MaintenanceStatus::Scheduled,
        window_starts_at: now,
        window_ends_at: now,
        is_announced: false,
        created_at: now,
        updated_at: now,
    };
    apply(change, &mut maintenance, patch).await?;
    change.insert(&maintenance).await?;
    progress::plan(change, &mut maintenance).await?;
    progress::settle(change, maintenance, "created").await
}

/// Whether another has its title and its times, and covers what it does.
pub async fn has_twin(db: &mut Tenant, maintenance: &Maintenance) -> Result<bool> {
    let namesakes: Vec<Maintenance> =
        db.all(sea_query::ExprTrait::eq(col("title"), &maintenance.title)).await?;
    let when = |Maintenance { timing, .. }: &Maintenance| {
        (timing.local_start, timing.repeat, timing.weekdays.clone())
    };
    let covers_all =
        |other: &Maintenance| maintenance.service_ids.iter().all(|id| other.service_ids.contains(id));
    Ok(namesakes
        .iter()
        .any(|other| other.id != maintenance.id && when(other) == when(maintenance) && covers_all(other)))
}

async fn update(change: &mut Change, id: MaintenanceId, patch: MaintenancePatch) -> Result<Maintenance> {
    let before: Maintenance = change.get(id).await?;
    let mut maintenance = before.clone();
    apply(change, &mut maintenance, patch).await?;
    // Another last day alone must not bring back a window that was skipped or ended early.
    let keeps_window = before.status != MaintenanceStatus::Completed
        && maintenance.timing.0
            == Timing { repeat_until: maintenance.timing.repeat_until, ..before.timing.0.clone() }
        && maintenance.timing.windows_after(before.window_starts_at).next().is_some();
    if maintenance.timing != before.timing && !keeps_window {
        progress::replan(change, &mut maintenance, &before).await?;
    } else if (&maintenance.service_ids, maintenance.status_page_id)
        != (&before.service_ids, before.status_page_id)
    {
        progress::cover_anew(change, &maintenance).await?;
    }
    change.withdraw_pages();
    progress::settle(change, maintenance, "updated").await
}

async fn apply(change: &mut Change, maintenance: &mut Maintenance, patch: MaintenancePatch) -> Result {
    text::set_checked(&mut maintenance.title, "title", patch.title, text::name)?;
    text::set_checked(&mut maintenance.body, "body", patch.body, text::body)?;
    text::set(&mut maintenance.notice_minutes, patch.notice_minutes);
    text::within("notice_minutes", maintenance.notice_minutes, 0..=43_200)?;
    text::set(&mut maintenance.notify, patch.notify);
    if let Some(ids) = patch.service_ids {
        maintenance.service_ids.0 =
            change.existing::<Service, _>("service_ids", ids, &maintenance.service_ids).await?;
    }
    if patch.status_page_id.is_some() {
        maintenance.status_page_id = Some(pages::chosen(change, patch.status_page_id).await?.id);
    }

    let timing = &mut maintenance.timing.0;
    let zone_before = timing.time_zone.clone();
    text::set_checked(&mut timing.time_zone, "time_zone", patch.time_zone, text::time_zone)?;
    for (field, given, local, instant) in [
        ("starts_at", patch.starts_at, &mut timing.local_start, &mut timing.starts_at),
        ("ends_at", patch.ends_at, &mut timing.local_end, &mut timing.ends_at),
    ] {
        // Another zone alone keeps the times on the clock, not the instants.
        if let Some(typed) = given.or((timing.time_zone != zone_before).then(|| local.to_string())) {
            (*local, *instant) = clock::read_local(field, &typed, &clock::zone(&timing.time_zone))?;
        }
    }
    text::set(&mut timing.repeat, patch.repeat);
    text::set(&mut timing.weekdays, patch.weekdays);
    timing.weekdays.sort();
    timing.weekdays.dedup();
    if let Some(typed) = patch.repeat_until {
        let date = typed.map(|typed| typed.trim().parse::<Date>()).transpose();
        timing.repeat_until =
            date.map_err(|_| Error::invalid("repeat_until", "Enter a date, such as 2026-12-31."))?;
    }
    timing.check()
}

async fn covered(db: &mut Tenant, maintenance: &Maintenance) -> Result<Vec<Service>> {
    match maintenance.status_page_id {
        Some(page) if maintenance.service_ids.is_empty() => services::on_page(db, page).await,
        _ => db.all_in("id", &maintenance.service_ids).await,
    }
}
