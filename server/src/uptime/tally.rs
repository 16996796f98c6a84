//! The uptime rule, as arithmetic on stretches of time.

use std::collections::BTreeMap;

use crate::{clock::Time, services::ServiceStatus};

/// Where stretches overlap, the greatest layer decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Measured(ServiceStatus),
    Unwatched,
    Maintenance,
    Declared(ServiceStatus),
}

impl Layer {
    fn status(self) -> Option<ServiceStatus> {
        match self {
            Self::Measured(status) | Self::Declared(status) => Some(status),
            Self::Maintenance => Some(ServiceStatus::UnderMaintenance),
            Self::Unwatched => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub layer: Layer,
    pub start: Time,
    pub end: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tally {
    known_ms: i64,
    /// In tenths of a millisecond, so that a partial outage's 0.3 stays whole.
    down: i64,
    pub worst: ServiceStatus,
}

impl Tally {
    pub const EMPTY: Self = Self { known_ms: 0, down: 0, worst: ServiceStatus::NoData };

    fn of(status: ServiceStatus, ms: i64) -> Self {
        let tenths = match status {
            ServiceStatus::MajorOutage => 10,
            ServiceStatus::PartialOutage => 3,
            _ => 0,
        };
        Self { known_ms: ms, down: ms * tenths, worst: status }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            known_ms: self.known_ms + other.known_ms,
            down: self.down + other.down,
            worst: self.worst.max(other.worst),
        }
    }

    /// Rounded down to three decimals, so that only a perfect record is 100.
    pub fn percent(self) -> Option<f64> {
        let whole = i128::from(self.known_ms) * 10;
        (whole > 0).then(|| ((whole - i128::from(self.down)) * 100_000 / whole) as f64 / 1000.0)
    }

    pub fn known_seconds(self) -> i64 {
        self.known_ms / 1000
    }

    pub fn downtime_seconds(self) -> i64 {
        (self.down + 5_000) / 10_000
    }
}

/// One tally for each day between consecutive `midnights`, counting nothing after `now`.
///
/// An incident back-dated to before the service was `created` vouches for the rest of its day,
/// which would otherwise consist of the incident alone and show as 0%.
pub fn by_day(stretches: &[Stretch], midnights: &[Time], created: Time, now: Time) -> Vec<Tally> {
    let is_backdated =
        |stretch: &&Stretch| matches!(stretch.layer, Layer::Declared(_)) && stretch.start < created;
    let backdated: Vec<_> = stretches.iter().filter(is_backdated).collect();
    let vouched = midnights
        .windows(2)
        .filter(|day| backdated.iter().any(|stretch| stretch.start < day[1] && stretch.end > day[0]));
    let vouched = vouched.map(|day| Stretch {
        layer: Layer::Measured(ServiceStatus::Operational),
        start: day[0],
        end: day[1].min(created),
    });

    let mut edges: Vec<_> = midnights.iter().map(|midnight| (*midnight, None)).collect();
    for stretch in
        stretches.iter().copied().chain(vouched).filter(|stretch| stretch.start < stretch.end.min(now))
    {
        edges.extend([
            (stretch.start, Some((stretch.layer, 1))),
            (stretch.end.min(now), Some((stretch.layer, -1))),
        ]);
    }
    edges.sort_unstable_by_key(|(time, _)| *time);

    let mut days = vec![Tally::EMPTY; midnights.len() - 1];
    let mut depth = BTreeMap::<Layer, i32>::new();
    let mut midnights_passed = 0usize;
    for pair in edges.windows(2) {
        match pair[0].1 {
            Some((layer, step)) => *depth.entry(layer).or_default() += step,
            None => midnights_passed += 1,
        }
        let ms = pair[1].0.0 - pair[0].0.0;
        let top = depth.iter().rev().find(|(_, count)| **count > 0).map(|(layer, _)| *layer);
        if let Some(status) = top.filter(|_| ms > 0).and_then(Layer::status)
            && let Some(day) = midnights_passed.checked_sub(1).and_then(|index| days.get_mut(index))
        {
            *day = day.plus(Tally::of(status, ms));
        }
    }
    days
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::{ServiceStatus::*, *};

    const DAY: i64 = 86_400_000;

    fn stretch(layer: Layer, start: i64, end: i64) -> Stretch {
        Stretch { layer, start: Time(start), end: Time(end) }
    }

    fn one_day(stretches: &[Stretch], created: i64) -> Tally {
        by_day(stretches, &[Time(0), Time(DAY)], Time(created), Time(9 * DAY))[0]
    }

    fn with_outage(status: ServiceStatus, ms: i64) -> Tally {
        one_day(&[stretch(Layer::Measured(status), 0, ms), stretch(Layer::Measured(Operational), ms, DAY)], 0)
    }

    #[test]
    fn outages_count_by_their_weight_and_never_round_up_to_100() {
        assert_eq!(with_outage(MajorOutage, 18_000).percent(), Some(99.979));
        assert_eq!(with_outage(MajorOutage, 345).percent(), Some(99.999));
        assert_eq!(with_outage(PartialOutage, 60_000).downtime_seconds(), 18);
        assert_eq!(with_outage(Degraded, 60_000).percent(), Some(100.0));
        assert_eq!(one_day(&[], 0).percent(), None);
    }

    #[test]
    fn a_backdated_incident_vouches_for_the_rest_of_its_day() {
        assert_eq!(
            one_day(&[stretch(Layer::Declared(MajorOutage), 1000, 19_000)], 5 * DAY).percent(),
            Some(99.979)
        );
    }

    fn any_stretch() -> impl Strategy<Value = Stretch> {
        let status = || prop::sample::select(vec![Operational, Degraded, PartialOutage, MajorOutage]);
        let layer = prop_oneof![
            status().prop_map(Layer::Measured),
            Just(Layer::Unwatched),
            Just(Layer::Maintenance),
            status().prop_map(Layer::Declared)
        ];
        (layer, 0..400i64, 0..150i64).prop_map(|(layer, start, length)| stretch(layer, start, start + length))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_sweep_agrees_with_counting_every_instant(stretches in prop::collection::vec(any_stretch(), 0..12), now in 0..450i64) {
            let midnights = [50, 150, 245, 350].map(Time);
            let counted = midnights.windows(2).map(|day| {
                (day[0].0..day[1].0.min(now)).fold(Tally::EMPTY, |sum, instant| {
                    match stretches.iter().filter(|s| (s.start.0..s.end.0).contains(&instant)).map(|s| s.layer).max() {
                        Some(Layer::Measured(status) | Layer::Declared(status)) => sum.plus(Tally::of(status, 1)),
                        Some(Layer::Maintenance) => sum.plus(Tally::of(UnderMaintenance, 1)),
                        _ => sum,
                    }
                })
            });
            prop_assert_eq!(by_day(&stretches, &midnights, Time(0), Time(now)), counted.collect::<Vec<_>>());
        }
    }
}
