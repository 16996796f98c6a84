//! A service's median response time over the last day, as the path of a small drawing.

use std::time::Duration;

use super::visit::Visit;
use crate::{
    clock::{MINUTE, days},
    monitors::latency,
    prelude::*,
};

const PERIOD: Duration = MINUTE.saturating_mul(15);
/// The drawing is one unit wide for each period, and this many high.
pub const HEIGHT: u32 = 100;

pub struct Chart {
    pub line: String,
    pub area: String,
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
    let (line, area) = draw(&points, peak_ms);
    Ok(latency.summary.p50_ms.map(|median_ms| Chart { line, area, median_ms, peak_ms }))
}

fn draw(points: &[(u64, u32)], peak_ms: u32) -> (String, String) {
    let (mut line, mut area) = (String::new(), String::new());
    for run in points.chunk_by(|(x, _), (next, _)| x + 1 == *next) {
        let corners: Vec<_> =
            run.iter().map(|(x, ms)| format!("{x} {}", HEIGHT - ms * HEIGHT / peak_ms.max(1))).collect();
        let corners = corners.join(" ");
        // A step of no length gives a lone point its dot.
        line += &format!("M{corners}h0");
        area += &format!("M{} {HEIGHT} {corners}V{HEIGHT}z", run[0].0);
    }
    (line, area)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_period_without_a_passing_check_is_a_gap() {
        let (line, area) = super::draw(&[(1, 100), (2, 200), (4, 50)], 200);
        assert_eq!((&*line, &*area), ("M1 50 2 0h0M4 75h0", "M1 100 1 50 2 0V100zM4 100 4 75V100z"));
    }
}
