//! Queries on incidents, and on their links to services and pages.

use std::{
    collections::{BTreeSet, HashSet},
    ops::Range,
};

use sea_query::{Expr, ExprTrait, Order, Query, SelectStatement};

use super::{Incident, IncidentUpdate, timeline::TimelineEntry};
use crate::{db::mentions, prelude::*};

record! {
    pub struct ServiceLink in "incident_services" of Tenant {
        pub incident_id: IncidentId,
        pub service_id: ServiceId,
    }
}

record! {
    pub struct PageLink in "incident_pages" of Tenant {
        pub incident_id: IncidentId,
        pub status_page_id: PageId,
    }
}

fn linked<L: Record>(condition: Expr) -> Expr {
    col("id").in_subquery(Query::select().column("incident_id").from(L::TABLE).and_where(condition).take())
}

pub fn filtered(
    is_open: Option<bool>,
    service: Option<ServiceId>,
    monitor: Option<MonitorId>,
    history_start: Time,
) -> SelectStatement {
    Incident::matching(col("resolved_at").is_null().or(col("resolved_at").gte(history_start)))
        .and_where_option(
            is_open.map(
                |open| if open { col("resolved_at").is_null() } else { col("resolved_at").is_not_null() },
            ),
        )
        .and_where_option(service.map(|service| linked::<ServiceLink>(col("service_id").eq(service))))
        .and_where_option(monitor.map(|monitor| col("monitor_id").eq(monitor)))
        .take()
}

fn shown_on(page: PageId) -> Expr {
    let link = col("incident_id").equals((Incident::TABLE, "id")).and(col("status_page_id").eq(page));
    col("is_public").eq(true).and(Expr::exists(PageLink::matching(link)))
}

/// The open incidents, newest first: all of them, or those that `page` shows.
pub async fn open(db: &mut Tenant, page: Option<PageId>) -> Result<Vec<Incident>> {
    let mut query = Incident::matching(col("resolved_at").is_null());
    db.query(query.and_where_option(page.map(shown_on)).order_by("started_at", Order::Desc).take()).await
}

/// The last `limit` incidents to be resolved after `since`: of all, or of those that `page` shows.
pub async fn recently_resolved(
    db: &mut Tenant,
    page: Option<PageId>,
    since: Time,
    limit: u64,
) -> Result<Vec<Incident>> {
    let mut query = Incident::matching(col("resolved_at").gte(since));
    db.query(
        query.and_where_option(page.map(shown_on)).order_by("resolved_at", Order::Desc).limit(limit).take(),
    )
    .await
}

pub enum End {
    Oldest,
    Newest,
}

/// Up to `limit` of the incidents on `page` that started within a time, taken from one end of it.
pub async fn started_within(
    db: &mut Tenant,
    page: PageId,
    within: Range<Time>,
    history_start: Time,
    from: End,
    limit: u64,
) -> Result<Vec<Incident>> {
    let mut query = filtered(None, None, None, history_start);
    query
        .and_where(shown_on(page))
        .and_where(col("started_at").gte(within.start).and(col("started_at").lt(within.end)));
    let order = match from {
        End::Oldest => Order::Asc,
        End::Newest => Order::Desc,
    };
    db.query(query.order_by("started_at", order.clone()).order_by("id", order).limit(limit).take()).await
}

pub async fn open_for_monitor(db: &mut Tenant, monitor: MonitorId) -> Result<Option<IncidentId>> {
    Ok(open_from(db, Source::Monitor(monitor)).await?.map(|incident| incident.id))
}

pub async fn monitors_with_open(db: &mut Conn, monitors: &[MonitorId]) -> Result<HashSet<MonitorId>> {
    let open = Across::<Incident>::matching(col("resolved_at").is_null());
    let open: Vec<Across<Incident>> = db.query_in(open, "monitor_id", monitors).await?;
    Ok(open.iter().filter_map(|incident| incident.row.monitor_id).collect())
}

pub async fn service_links(db: &mut Tenant, incidents: &[IncidentId]) -> Result<Vec<ServiceLink>> {
    db.query_in(ServiceLink::select().order_by("service_id", Order::Asc).take(), "incident_id", incidents)
        .await
}

pub async fn ids_for_service(db: &mut Tenant, service: ServiceId) -> Result<Vec<IncidentId>> {
    Ok(db
        .all::<ServiceLink>(col("service_id").eq(service))
        .await?
        .iter()
        .map(|link| link.incident_id)
        .collect())
}

pub async fn set_services(db: &mut Tenant, incident_id: IncidentId, services: &[ServiceId]) -> Result {
    db.delete_where::<ServiceLink>(col("incident_id").eq(incident_id)).await?;
    db.insert_all(&Vec::from_iter(services.iter().map(|&service_id| ServiceLink { incident_id, service_id })))
        .await
}

pub async fn set_pages(db: &mut Tenant, incident_id: IncidentId, pages: BTreeSet<PageId>) -> Result {
    db.delete_where::<PageLink>(col("incident_id").eq(incident_id)).await?;
    db.insert_all(&Vec::from_iter(
        pages.into_iter().map(|status_page_id| PageLink { incident_id, status_page_id }),
    ))
    .await
}

/// Newest first.
pub async fn updates(db: &mut Tenant, incidents: &[IncidentId]) -> Result<Vec<IncidentUpdate>> {
    db.query_in(IncidentUpdate::select().order_by("id", Order::Desc).take(), "incident_id", incidents).await
}

pub fn timeline(incident: IncidentId) -> SelectStatement {
    TimelineEntry::matching(col("incident_id").eq(incident))
}

pub async fn update_by_key(
    db: &mut Tenant,
    incident: IncidentId,
    key: &str,
) -> Result<Option<IncidentUpdate>> {
    db.first(col("incident_id").eq(incident).and(col("request_key").eq(key))).await
}

pub fn updates_within(history_start: Time) -> SelectStatement {
    let shown = filtered(None, None, None, history_start).clear_selects().column("id").take();
    IncidentUpdate::matching(col("incident_id").in_subquery(shown))
}

pub async fn page_ids(db: &mut Tenant, incident: IncidentId) -> Result<Vec<PageId>> {
    Ok(db
        .all::<PageLink>(col("incident_id").eq(incident))
        .await?
        .iter()
        .map(|link| link.status_page_id)
        .collect())
}

/// The incidents that were open at some point within a time, oldest first, each with its services:
/// all of them, or those that `page` shows. Past `limit`, the oldest are left out.
pub async fn overlapping(
    db: &mut Tenant,
    page: Option<PageId>,
    within: Range<Time>,
    limit: u64,
) -> Result<Vec<(Incident, Vec<ServiceId>)>> {
    let mut query = filtered(None, None, None, within.start);
    query.and_where(col("started_at").lt(within.end)).and_where_option(page.map(shown_on));
    let incidents: Vec<Incident> =
        db.query(query.order_by("started_at", Order::Desc).limit(limit).take()).await?;
    let links = service_links(db, &Vec::from_iter(incidents.iter().map(|incident| incident.id))).await?;
    let mut services = super::view::grouped(links.iter().map(|link| (link.incident_id, link.service_id)));
    Ok(incidents
        .into_iter()
        .rev()
        .map(|incident| {
            let own = services.remove(&incident.id).unwrap_or_default();
            (incident, own)
        })
        .collect())
}

/// What opened an incident.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Monitor(MonitorId),
    Alert(IntegrationId, &'a str),
}

fn opened_by(source: Source) -> Expr {
    match source {
        Source::Monitor(id) => col("monitor_id").eq(id),
        Source::Alert(integration, key) => {
            col("integration_id").eq(integration).and(col("dedup_key").eq(key))
        }
    }
}

pub async fn resolved_since(db: &mut Tenant, source: Source<'_>, since: Time) -> Result<Option<IncidentId>> {
    let mut query = Incident::matching(opened_by(source).and(col("resolved_at").gte(since)));
    Ok(db
        .query::<Incident>(query.order_by("resolved_at", Order::Desc).limit(1).take())
        .await?
        .pop()
        .map(|incident| incident.id))
}

pub async fn open_from(db: &mut Tenant, source: Source<'_>) -> Result<Option<Incident>> {
    db.first(opened_by(source).and(col("resolved_at").is_null())).await
}

pub async fn count_open_alerts(db: &mut Tenant, integration: IntegrationId) -> Result<i64> {
    db.count::<Incident>(col("integration_id").eq(integration).and(col("resolved_at").is_null())).await
}

pub async fn open_for_service(db: &mut Tenant, service: ServiceId) -> Result<Vec<Incident>> {
    db.query(filtered(Some(true), Some(service), None, Time(0))).await
}

pub async fn last_attempt(
    db: &mut Tenant,
    incident: IncidentId,
    delivery: DeliveryId,
) -> Result<Option<TimelineEntry>> {
    Ok(db
        .query(
            timeline(incident)
                .and_where(col("delivery_id").eq(delivery))
                .order_by("id", Order::Desc)
                .limit(1)
                .take(),
        )
        .await?
        .pop())
}

pub fn narrow(query: &mut SelectStatement, search: Option<&str>, severity: Option<super::Severity>) {
    query.and_where_option(search.map(|typed| mentions("title", typed).or(mentions("cause", typed))));
    query.and_where_option(severity.map(|severity| col("severity").eq(severity)));
}

pub async fn has_twin(db: &mut Tenant, title: &str, started_at: Time) -> Result<bool> {
    Ok(db.first::<Incident>(col("started_at").eq(started_at).and(col("title").eq(title))).await?.is_some())
}
