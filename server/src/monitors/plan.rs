//! Monitors under a plan's limits.

use super::{Monitor, store, store_edit};
use crate::{plans::Quota, prelude::*, services::Service};

/// The monitors of a service that the plan has not paused.
async fn of_running_service(change: &mut Change, id: ServiceId) -> Result<Vec<Monitor>> {
    let service: Service = change.get(id).await.map_err(|error| error.about("service_id"))?;
    if service.paused_reason.is_some() {
        let page: crate::pages::Page = change.get(service.status_page_id).await?;
        let quota = if page.paused_reason.is_some() { Quota::Pages } else { Quota::ServicesPerPage };
        change.plan().refuse_paused(quota, service.paused_reason.as_ref())?;
    }
    change.query(store::filtered(Some(id))).await
}

/// For a monitor that is created on a service or moved to it. Paused monitors count too.
pub async fn ensure_room(change: &mut Change, service: ServiceId) -> Result {
    let monitors = of_running_service(change, service).await?;
    change.plan().room(Quota::MonitorsPerService, monitors.len() as i64)
}

pub async fn ensure_may_resume(change: &mut Change, monitor: &Monitor) -> Result {
    let monitors = of_running_service(change, monitor.service_id).await?;
    change
        .plan()
        .room(Quota::MonitorsPerService, monitors.iter().filter(|other| other.is_running()).count() as i64)
}

/// The oldest active monitors of a service keep running, so pausing one by hand lets the next one run.
pub async fn apply_plan(change: &mut Change, service: &Service) -> Result {
    let mut monitors: Vec<Monitor> = change.query(store::filtered(Some(service.id))).await?;
    monitors.sort_by_key(|monitor| (!monitor.is_active, monitor.id));
    for (rank, before) in monitors.iter().enumerate() {
        let mut monitor = Monitor {
            paused_reason: service
                .paused_reason
                .clone()
                .or(change.plan().pause_reason(Quota::MonitorsPerService, rank)),
            effective_interval_seconds: before.interval_seconds.max(change.plan().min_interval()),
            ..before.clone()
        };
        if (&monitor.paused_reason, monitor.effective_interval_seconds)
            != (&before.paused_reason, before.effective_interval_seconds)
        {
            store_edit(change, before, &mut monitor).await?;
        }
    }
    Ok(())
}
