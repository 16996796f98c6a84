//! Queries on status spans and watch gaps.

use std::collections::BTreeSet;

use sea_query::{ExprTrait, Order};
use uuid::Uuid;

use super::tally::Layer;
use crate::{prelude::*, services::ServiceStatus};

record! {
    pub struct Span in "status_spans" of Tenant {
        pub id: Uuid,
        pub service_id: ServiceId,
        /// The incident that declared it, if one did.
        pub incident_id: Option<IncidentId>,
        pub maintenance_id: Option<MaintenanceId>,
        pub status: ServiceStatus,
        pub started_at: Time,
        pub ended_at: Option<Time>,
    }
}

impl Span {
    pub fn layer(&self) -> Layer {
        match (self.incident_id, self.status) {
            (Some(_), status) => Layer::Declared(status),
            (None, ServiceStatus::UnderMaintenance) => Layer::Maintenance,
            (None, status) => Layer::Measured(status),
        }
    }
}

record! {
    pub struct Gap in "watch_gaps" of Conn {
        pub shard: i64,
        pub started_at: Time,
        pub ended_at: Time,
    }
}

pub async fn open(db: &mut Tenant, service: ServiceId) -> Result<Vec<Span>> {
    db.all(col("service_id").eq(service).and(col("ended_at").is_null())).await
}

pub async fn last_measured(db: &mut Tenant, service: ServiceId) -> Result<Option<Span>> {
    if let Some(span) =
        open(db, service).await?.into_iter().find(|span| matches!(span.layer(), Layer::Measured(_)))
    {
        return Ok(Some(span));
    }
    let mut ended = Span::matching(col("service_id").eq(service).and(col("incident_id").is_null()));
    ended.and_where(col("status").ne(ServiceStatus::UnderMaintenance));
    Ok(db.query(ended.order_by("ended_at", Order::Desc).limit(1).take()).await?.pop())
}

pub async fn declared(db: &mut Tenant, incident: IncidentId) -> Result<Vec<Span>> {
    db.all(col("incident_id").eq(incident)).await
}

pub async fn open_for_maintenance(db: &mut Tenant, maintenance: MaintenanceId) -> Result<Vec<Span>> {
    db.all(col("maintenance_id").eq(maintenance).and(col("ended_at").is_null())).await
}

pub async fn delete_declared(db: &mut Tenant, incident: IncidentId) -> Result {
    db.delete_where::<Span>(col("incident_id").eq(incident)).await.map(drop)
}

pub async fn overlapping(
    db: &mut Tenant,
    services: &[ServiceId],
    start: Time,
    end: Time,
) -> Result<Vec<Span>> {
    // Two queries rather than an OR, so that each is a range of the index and old history is never read.
    let mut spans = Vec::new();
    for reaches in [col("ended_at").is_null(), col("ended_at").gt(start)] {
        spans.extend(
            db.query_in::<Span, _>(
                Span::matching(reaches.and(col("started_at").lt(end))),
                "service_id",
                services,
            )
            .await?,
        );
    }
    Ok(spans)
}

pub async fn gaps(db: &mut Conn, shards: BTreeSet<i64>, start: Time, end: Time) -> Result<Vec<Gap>> {
    let within = Gap::matching(col("ended_at").gt(start).and(col("started_at").lt(end)));
    db.query_in(within, "shard", &Vec::from_iter(shards)).await
}

pub async fn last_gap(db: &mut Conn, shard: i64) -> Result<Option<Gap>> {
    Ok(db
        .query(Gap::matching(col("shard").eq(shard)).order_by("ended_at", Order::Desc).limit(1).take())
        .await?
        .pop())
}
