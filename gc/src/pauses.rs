//! The distribution of pause times, in bounded memory.

use std::collections::BTreeMap;
use std::time::Duration;

/// Pauses are counted by their leading bits, which keeps each within 1% of its true length.
const PRECISION: u32 = 8;

#[derive(Clone, Debug, Default)]
pub struct Pauses {
    /// How many pauses there were of each length, in nanoseconds.
    counts: BTreeMap<u64, u64>,
    total: Duration,
    longest: Duration,
}

impl Pauses {
    pub(crate) fn record(&mut self, pause: Duration) {
        let nanoseconds = pause.as_nanos() as u64;
        let dropped = (u64::BITS - nanoseconds.leading_zeros()).saturating_sub(PRECISION);
        *self.counts.entry(nanoseconds >> dropped << dropped).or_default() += 1;
        self.total += pause;
        self.longest = self.longest.max(pause);
    }

    pub fn count(&self) -> u64 {
        self.counts.values().sum()
    }

    pub fn total(&self) -> Duration {
        self.total
    }

    pub fn longest(&self) -> Duration {
        self.longest
    }

    /// The length that `percent` of the pauses do not exceed; zero if there were none.
    pub fn percentile(&self, percent: u64) -> Duration {
        let rank = (self.count() * percent).div_ceil(100);
        let mut seen = 0;
        let found = self.counts.iter().find(|&(_, count)| {
            seen += count;
            seen >= rank
        });
        Duration::from_nanos(found.map_or(0, |(&nanoseconds, _)| nanoseconds))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_within_one_percent() {
        let mut pauses = Pauses::default();
        assert_eq!(pauses.percentile(50), Duration::ZERO);
        (1..=1000).for_each(|n| pauses.record(Duration::from_micros(n)));
        for (percent, microseconds) in [(50, 500.0), (99, 990.0), (100, 1000.0)] {
            let ratio = pauses.percentile(percent).as_secs_f64() * 1e6 / microseconds;
            assert!((0.99..=1.0).contains(&ratio), "{percent}: {ratio}");
        }
        assert_eq!(pauses.longest(), Duration::from_millis(1));
    }
}
