//! `/reports`.

use axum::response::Response;
use jiff::civil::Date;

use super::{ReportFigures, UptimeReport};
use crate::{
    clock,
    http::handler::*,
    pages,
    spreadsheet::{self, optional},
    uptime,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_uptime_report))
        .routes(routes!(export_uptime))
        .routes(routes!(export_incidents))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Question {
    /// Defaults to the default page.
    status_page_id: Option<PageId>,
    /// The first day, in the page's zone. Defaults to 29 days before `to`.
    #[param(value_type = Option<String>, format = Date)]
    from: Option<Date>,
    /// The last day, included. Defaults to today.
    #[param(value_type = Option<String>, format = Date)]
    to: Option<Date>,
    /// In percent. Defaults to the page's.
    sla_target: Option<f64>,
}

async fn answer(access: &Access, question: Question) -> Result<UptimeReport> {
    let (mut db, now) = (access.snapshot().await?, access.app.now());
    let mut page = pages::chosen(&mut db, question.status_page_id).await?;
    page.sla_target = pages::sla_target(question.sla_target)?.or(page.sla_target);
    let days = uptime::days_between(
        question.from,
        question.to,
        now.zoned(&clock::zone(&page.time_zone)).date(),
        30,
    )?;
    super::report(&mut db, &page, days, access.history_start(), now).await
}

/// Report a page's uptime against its target, with times to acknowledge and resolve
#[utoipa::path(get, path = "/reports/uptime", tag = "reports", params(Question), responses((status = 200, body = UptimeReport)))]
async fn get_uptime_report(access: Access, Query(question): Query<Question>) -> Result<Json<UptimeReport>> {
    answer(&access, question).await.map(Json)
}

/// Export the report's services as CSV
#[utoipa::path(get, path = "/reports/uptime.csv", tag = "reports", params(Question), responses((status = 200, body = String, content_type = "text/csv")))]
async fn export_uptime(access: Access, Query(question): Query<Question>) -> Result<Response> {
    let report = answer(&access, question).await?;
    let header = "service from to time_zone uptime_percent sla_target meets_target downtime_seconds \
                  allowed_downtime_seconds incidents mean_seconds_to_acknowledge mean_seconds_to_resolve";
    let row = |name: &str, figures: &ReportFigures| {
        vec![
            name.into(),
            report.from.to_string(),
            report.to.to_string(),
            report.time_zone.clone(),
            optional(figures.uptime_percent),
            optional(report.sla_target),
            optional(figures.meets_target),
            figures.downtime_seconds.to_string(),
            optional(figures.allowed_downtime_seconds),
            figures.incident_count.to_string(),
            optional(figures.mean_seconds_to_acknowledge),
            optional(figures.mean_seconds_to_resolve),
        ]
    };
    let rows = report.services.iter().map(|service| row(&service.name, &service.figures));
    let name = format!("uptime-{}-to-{}.csv", report.from, report.to);
    spreadsheet::download(&name, header, rows.chain([row("All services", &report.total)]))
}

/// Export the report's incidents as CSV
#[utoipa::path(get, path = "/reports/incidents.csv", tag = "reports", params(Question), responses((status = 200, body = String, content_type = "text/csv")))]
async fn export_incidents(access: Access, Query(question): Query<Question>) -> Result<Response> {
    let report = answer(&access, question).await?;
    let header = "title severity is_public services started_at seconds_to_acknowledge seconds_to_resolve";
    let rows = report.incidents.iter().map(|incident| {
        let services =
            report.services.iter().filter(|service| incident.service_ids.contains(&service.service_id));
        vec![
            incident.title.clone(),
            incident.severity.as_str().into(),
            incident.is_public.to_string(),
            services.map(|service| service.name.as_str()).collect::<Vec<_>>().join(", "),
            incident.started_at.timestamp().to_string(),
            optional(incident.seconds_to_acknowledge),
            optional(incident.seconds_to_resolve),
        ]
    });
    spreadsheet::download(&format!("incidents-{}-to-{}.csv", report.from, report.to), header, rows)
}
