//! A service's median response time over the last day, as the path of a small drawing.

use std::{fmt::Write, time::Duration};

use super::visit::Visit;
use crate::{
    clock::{MINUTE, days},
    monitors::latency,
    prelude::*,
};

const PERIOD: Duration = MINUTE.saturating_mul(15);
/// The drawing is one unit wide for each period, and this many high.
const HEIGHT: u32 = 40;

pub struct Chart {
    pub line: String,
    pub median_ms: u32,
    pub peak_ms: u32,
}

/// None until a check has passed. The line breaks where none did.
pub async fn load(visit: &mut Visit, service: ServiceId) -> Result<Option<Chart>> {
    let since = visit.now - days(1);
    let latency = latency::of_service(&mut visit.db, service, since, PERIOD, visit.now).await?;
    let place = |time: Time| (time + PERIOD).since(since).as_secs() / PERIOD.as_secs();
    let points: Vec<_> = latency
        .points
        .iter()
        .filter_map(|point| Some((place(point.started_at), point.figures.p50_ms?)))
        .collect();
    let peak_ms = points.iter().map(|(_, ms)| *ms).max().unwrap_or_default();
    let mut line = String::new();
    for (index, (x, ms)) in points.iter().enumerate() {
        let y = HEIGHT - ms * (HEIGHT - 2) / peak_ms.max(1);
        let is_joined = index > 0 && points[index - 1].0 + 1 == *x;
        let _ = if is_joined { write!(line, "L{x} {y}") } else { write!(line, "M{x} {y}h0") };
    }
    Ok(latency.summary.p50_ms.map(|median_ms| Chart { line, median_ms, peak_ms }))
}
