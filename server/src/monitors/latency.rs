//! Response times over the last month. The periods under way are counted in the monitor's state,
//! which every check rewrites anyway; one that ends becomes a row, in a ring that needs no pruning.

use std::{collections::BTreeMap, ops::Range, time::Duration};

use super::{
    histogram::Histogram,
    state::{State, StoredResult},
    store,
};
use crate::{checks::CheckStatus, prelude::*};

pub const ROLLUP_KEY: &[&str] = &["monitor_id", "slot"];

struct Ring {
    period_ms: i64,
    slots: Range<i64>,
}

/// Five minutes for 26 hours, hours for 8 days, and six hours for 32 days.
const RINGS: [Ring; 3] = [
    Ring { period_ms: 300_000, slots: 0..312 },
    Ring { period_ms: 3_600_000, slots: 312..504 },
    Ring { period_ms: 21_600_000, slots: 504..632 },
];

impl Ring {
    fn reach(&self) -> Duration {
        Duration::from_millis((self.period_ms * (self.slots.end - self.slots.start)) as u64)
    }
}

record! {
    pub struct Rollup in "latency_rollups" of Tenant {
        pub monitor_id: MonitorId,
        pub slot: i64,
        started_at: Time,
        counts: Stored<Histogram>,
    }
}

/// For each ring, when its present period began and what has been counted in it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Running([(i64, Histogram); RINGS.len()]);

impl Running {
    /// Counts a result, and returns the periods that it ends.
    pub fn add(&mut self, result: &StoredResult, now: Time) -> Vec<Rollup> {
        let mut ended = Vec::new();
        for (ring, (start, counts)) in RINGS.iter().zip(&mut self.0) {
            let own = result.checked_at.0 / ring.period_ms * ring.period_ms;
            // Results arrive out of order from several places. A period in the future means that the clock went back.
            let period = if *start <= now.0 { own.max(*start) } else { own };
            if period - own > ring.period_ms {
                continue;
            }
            let (started, is_empty) = (std::mem::replace(start, period), *counts == Histogram::default());
            if started != period && !is_empty {
                let slot = ring.slots.start + started / ring.period_ms % (ring.slots.end - ring.slots.start);
                ended.push(Rollup {
                    monitor_id: result.monitor_id,
                    slot,
                    started_at: Time(started),
                    counts: Stored(std::mem::take(counts)),
                });
            }
            counts.add((result.status != CheckStatus::Down).then_some(result.response_time_ms as u32));
        }
        ended
    }
}

#[derive(Serialize, ToSchema)]
pub struct Latency {
    /// The length of each point: 300 within the last 26 hours, 3,600 within 8 days, and otherwise 21,600.
    pub period_seconds: i64,
    pub summary: LatencyFigures,
    /// Oldest first. Periods without a check are left out.
    pub points: Vec<LatencyPoint>,
}

#[derive(Serialize, ToSchema)]
pub struct LatencyPoint {
    pub started_at: Time,
    #[serde(flatten)]
    pub figures: LatencyFigures,
}

/// Percentiles are of passing checks, to within 5%, and null if there were none.
#[derive(Serialize, ToSchema)]
pub struct LatencyFigures {
    passes: u32,
    failures: u32,
    pub p50_ms: Option<u32>,
    p95_ms: Option<u32>,
    p99_ms: Option<u32>,
    max_ms: Option<u32>,
}

impl From<&Histogram> for LatencyFigures {
    fn from(counts: &Histogram) -> Self {
        Self {
            passes: counts.passes(),
            failures: counts.failures,
            p50_ms: counts.percentile(50),
            p95_ms: counts.percentile(95),
            p99_ms: counts.percentile(99),
            max_ms: (counts.passes() > 0).then_some(counts.max_ms),
        }
    }
}

/// The response times of `monitors` together, in points of at least `shortest`.
pub async fn read(
    db: &mut Tenant,
    monitors: &[MonitorId],
    within: Range<Time>,
    shortest: Duration,
    now: Time,
) -> Result<Latency> {
    let index =
        RINGS.iter().position(|ring| now.since(within.start) <= ring.reach()).unwrap_or(RINGS.len() - 1);
    let ring = &RINGS[index];
    let period_ms = ring.period_ms.max(shortest.as_millis() as i64);
    let within = Time(within.start.0 / period_ms * period_ms).max(now - ring.reach())..within.end;

    let rows = store::rollups(db, monitors, ring.slots.clone(), within.clone()).await?;
    let states: Vec<State> = db.all_in("monitor_id", monitors).await?;
    let running =
        states.iter().map(|state| &state.latency.0.0[index]).map(|(start, counts)| (Time(*start), counts));
    let (mut periods, mut whole) = (BTreeMap::<i64, Histogram>::new(), Histogram::default());
    for (start, counts) in rows.iter().map(|row| (row.started_at, &row.counts.0)).chain(running) {
        if within.contains(&start) {
            periods.entry(start.0 / period_ms * period_ms).or_default().merge(counts);
            whole.merge(counts);
        }
    }
    let points = periods
        .iter()
        .map(|(start, counts)| LatencyPoint { started_at: Time(*start), figures: counts.into() });
    Ok(Latency { period_seconds: period_ms / 1000, summary: (&whole).into(), points: points.collect() })
}

/// The response times of all a service's monitors.
pub async fn of_service(
    db: &mut Tenant,
    service: ServiceId,
    since: Time,
    period: Duration,
    now: Time,
) -> Result<Latency> {
    let monitors = db.query::<super::Monitor>(store::filtered(Some(service))).await?;
    read(db, &Vec::from_iter(monitors.iter().map(|monitor| monitor.id)), since..now + period, period, now)
        .await
}
