//! Response times, counted in bins that each end about 9% above the last.

use std::collections::BTreeMap;

use crate::prelude::*;

const BINS_PER_DOUBLING: f64 = 8.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<u32>", into = "Vec<u32>")]
pub struct Histogram {
    pub failures: u32,
    pub max_ms: u32,
    bins: BTreeMap<u32, u32>,
}

impl Histogram {
    /// Counts a passing check's time, or with none a failure.
    pub fn add(&mut self, ms: Option<u32>) {
        let Some(ms) = ms else { return self.failures += 1 };
        self.max_ms = self.max_ms.max(ms);
        *self.bins.entry((f64::from(ms.max(1)).log2() * BINS_PER_DOUBLING).round() as u32).or_default() += 1;
    }

    pub fn merge(&mut self, other: &Self) {
        self.failures += other.failures;
        self.max_ms = self.max_ms.max(other.max_ms);
        other.bins.iter().for_each(|(bin, count)| *self.bins.entry(*bin).or_default() += count);
    }

    pub fn passes(&self) -> u32 {
        self.bins.values().sum()
    }

    /// Within 5% of the true value, before rounding to a whole millisecond.
    pub fn percentile(&self, percent: u32) -> Option<u32> {
        let (rank, mut seen) = ((u64::from(self.passes()) * u64::from(percent)).div_ceil(100), 0);
        let (bin, _) = self.bins.iter().find(|(_, count)| {
            seen += u64::from(**count);
            seen >= rank
        })?;
        Some(((f64::from(*bin) / BINS_PER_DOUBLING).exp2().round() as u32).min(self.max_ms))
    }
}

/// Stored as `[failures, max, step, count, step, count, …]`, where each step leads to the next bin.
impl From<Histogram> for Vec<u32> {
    fn from(Histogram { failures, max_ms, bins }: Histogram) -> Self {
        let steps =
            bins.into_iter().scan(0, |last, (bin, count)| Some((bin - std::mem::replace(last, bin), count)));
        [(failures, max_ms)].into_iter().chain(steps).flat_map(<[u32; 2]>::from).collect()
    }
}

impl From<Vec<u32>> for Histogram {
    fn from(numbers: Vec<u32>) -> Self {
        let mut pairs = numbers.chunks_exact(2).map(|pair| (pair[0], pair[1]));
        let (failures, max_ms) = pairs.next().unwrap_or_default();
        let bins = pairs.scan(0, |bin, (step, count)| {
            *bin += step;
            Some((*bin, count))
        });
        Self { failures, max_ms, bins: bins.collect() }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::Histogram;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn percentiles_are_close_to_those_of_the_sorted_times(mut times in prop::collection::vec(1..60_000u32, 1..200), percent in 1..=100u32) {
            let mut halves = [Histogram::default(), Histogram::default()];
            times.iter().enumerate().for_each(|(index, ms)| halves[index % 2].add(Some(*ms)));
            let mut whole = Histogram::from(Vec::from(halves[0].clone()));
            whole.merge(&halves[1]);
            times.sort();
            let exact = f64::from(times[(times.len() * percent as usize).div_ceil(100) - 1]);
            prop_assert!((f64::from(whole.percentile(percent).unwrap()) - exact).abs() <= exact * 0.05 + 0.5);
        }
    }
}
