//! `/dashboard`: the console's first screen in one call.

use crate::{
    http::handler::*,
    incidents::{self, IncidentView},
    mail::MailDelivery,
    members::Belonging,
    monitors::{self, MonitorCounts, MonitorView},
    orgs,
    pages::{self, PageView},
    services::{self, Service, ServiceStatus},
    subscribers,
};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_dashboard))
}

#[derive(Serialize, ToSchema)]
struct Dashboard {
    organization: Belonging,
    /// The worst status of any service.
    status: ServiceStatus,
    pages: Vec<PageView>,
    services: Vec<Service>,
    monitor_counts: MonitorCounts,
    /// Up to 50 that are down or being re-checked.
    failing_monitors: Vec<MonitorView>,
    open_incidents: Vec<IncidentView>,
    /// The last 10 to be resolved.
    recent_incidents: Vec<IncidentView>,
    /// Confirmed ones, on all pages.
    subscriber_count: i64,
    mail_delivery: MailDelivery,
    /// As `Last-Event-ID`, follows `/events` from exactly this picture.
    last_event_id: String,
}

/// Get everything that the console's first screen shows
#[utoipa::path(get, path = "/dashboard", tag = "dashboard", responses((status = 200, body = Dashboard)))]
async fn get_dashboard(access: Access) -> Result<Json<Dashboard>> {
    let (app, db) = (&access.app, &mut access.snapshot().await?);
    let organization = orgs::current(db).await?;
    let services = services::all(db).await?;
    let (monitor_counts, failing_monitors) = monitors::overview(app, db).await?;
    let open = incidents::open(db, None).await?;
    let recent = incidents::recently_resolved(db, None, access.history_start(), 10).await?;
    Ok(Json(Dashboard {
        organization: access.belonging.clone(),
        status: services.iter().map(|service| service.status).max().unwrap_or(ServiceStatus::Operational),
        pages: pages::all(db).await?.into_iter().map(|page| page.view(app, &organization)).collect(),
        services,
        monitor_counts,
        failing_monitors,
        open_incidents: incidents::views(app, db, open).await?,
        recent_incidents: incidents::views(app, db, recent).await?,
        subscriber_count: subscribers::count_confirmed(db).await?,
        mail_delivery: app.mailer.delivery(),
        last_event_id: orgs::last_event(db).await?.to_string(),
    }))
}
