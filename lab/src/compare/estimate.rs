//! Means with 95% confidence intervals, by Student's t.

/// Two-sided critical values for 1 to 10 degrees of freedom.
const CRITICAL: [f64; 10] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/// Past the table it uses the start of the series in 1/n, which is good to three places.
fn critical_value(freedom: f64) -> f64 {
    let series = 1.96 + 2.372 / freedom + 3.0 / freedom.powi(2);
    CRITICAL.get((freedom as usize).max(1) - 1).copied().unwrap_or(series)
}

#[derive(Clone, Copy)]
pub struct Estimate {
    pub mean: f64,
    /// The variance of the mean. One run gives none.
    variance: Option<f64>,
    count: f64,
}

impl Estimate {
    /// `None` for no samples.
    pub fn of(samples: impl Iterator<Item = f64> + Clone) -> Option<Estimate> {
        let count = samples.clone().count() as f64;
        let mean = samples.clone().sum::<f64>() / count;
        let squares: f64 = samples.map(|sample| (sample - mean).powi(2)).sum();
        let variance = (count > 1.0).then(|| squares / (count - 1.0) / count);
        (count > 0.0).then_some(Estimate { mean, variance, count })
    }

    /// Half the width of the interval.
    pub fn margin(self) -> Option<f64> {
        Some(critical_value(self.count - 1.0) * self.variance?.sqrt())
    }

    /// The ends of the interval, or the mean twice.
    pub fn interval(self) -> (f64, f64) {
        let margin = self.margin().unwrap_or(0.0);
        ((self.mean - margin).max(0.0), self.mean + margin)
    }

    /// Whether Welch's test cannot tell the two means apart. `None` without repeated runs.
    pub fn is_within_noise_of(self, other: Estimate) -> Option<bool> {
        let (a, b) = (self.variance?, other.variance?);
        let freedom = (a + b).powi(2) / (a * a / (self.count - 1.0) + b * b / (other.count - 1.0));
        Some((self.mean - other.mean).abs() <= critical_value(freedom) * (a + b).sqrt())
    }
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(samples: &[f64]) -> Estimate {
        Estimate::of(samples.iter().copied()).unwrap()
    }

    #[test]
    fn an_interval_follows_students_t() {
        assert!((of(&[1.0, 2.0, 3.0]).margin().unwrap() - 2.484).abs() < 1e-3);
        assert!((critical_value(20.0) - 2.086).abs() < 1e-3);
        assert_eq!(of(&[1.0]).margin(), None);
    }

    #[test]
    fn a_difference_is_noise_only_if_the_runs_vary_as_much() {
        let base = of(&[1.0, 1.1, 0.9]);
        assert_eq!(base.is_within_noise_of(of(&[1.1, 1.2, 1.0])), Some(true));
        assert_eq!(base.is_within_noise_of(of(&[1.5, 1.6, 1.4])), Some(false));
        assert_eq!(base.is_within_noise_of(of(&[9.0])), None);
        assert!((geometric_mean(&[0.5, 8.0]) - 2.0).abs() < 1e-12);
    }
}
