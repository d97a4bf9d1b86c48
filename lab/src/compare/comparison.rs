//! The rows of a whole comparison, and the figures that set one row against another.

use super::estimate::{Estimate, geometric_mean};
use super::row::{Row, Variant};

/// What sets the rows apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum By {
    Engine,
    Gc,
    Heap,
    Pass,
    Level,
    Threshold,
    WarmUp,
}

impl By {
    pub const ALL: [By; 7] =
        [By::Engine, By::Gc, By::Heap, By::Pass, By::Level, By::Threshold, By::WarmUp];

    pub fn name(self) -> &'static str {
        match self {
            By::Engine => "engine",
            By::Gc => "gc",
            By::Heap => "heap",
            By::Pass => "pass",
            By::Level => "level",
            By::Threshold => "threshold",
            By::WarmUp => "warm-up",
        }
    }

    pub fn varies_collector(self) -> bool {
        matches!(self, By::Gc | By::Heap)
    }
}

pub struct Comparison {
    pub by: By,
    /// The options that every run had, and the program's arguments.
    pub options: Vec<String>,
    pub arguments: Vec<String>,
    /// Each has the same variants, in the same order.
    pub programs: Vec<Program>,
}

pub struct Program {
    pub file: String,
    /// If it was searched for.
    pub least_heap: Option<usize>,
    pub rows: Vec<Row>,
}

/// A row's mean time over the baseline's.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub value: f64,
    /// `None` for the baseline itself, and without repeated runs.
    pub is_noise: Option<bool>,
}

/// Which of a row's times is meant: [`Row::wall`] or [`Row::processor`].
pub type Clock = fn(&Row) -> Option<Estimate>;

impl Program {
    /// The row with every pass, or else the quickest.
    fn baseline(&self, by: By, clock: Clock) -> Option<&Row> {
        let measured = self.rows.iter().filter_map(|row| Some((row, clock(row)?.mean)));
        let quickest = measured.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(row, _)| row);
        if by == By::Pass { self.rows.first() } else { quickest }
    }

    pub fn ratio(&self, by: By, row: &Row, clock: Clock) -> Option<Ratio> {
        let baseline = self.baseline(by, clock)?;
        let (own, base) = (clock(row)?, clock(baseline)?);
        let is_noise = own.is_within_noise_of(base).filter(|_| !std::ptr::eq(row, baseline));
        Some(Ratio { value: own.mean / base.mean, is_noise })
    }

    /// The lower-bound overhead of Cai, Blackburn, Bond and Maas: the row's time over the least that
    /// any row takes outside its pauses. That counts barriers and poor locality too, as far as some
    /// collector avoids them.
    pub fn lower_bound_overhead(&self, by: By, row: &Row) -> Option<f64> {
        let outside_pauses = |row: &Row| {
            Estimate::of(row.runs.iter().map(|run| run.seconds - run.figure("collection-seconds")))
        };
        let least =
            self.rows.iter().filter_map(outside_pauses).map(|it| it.mean).reduce(f64::min)?;
        by.varies_collector().then_some(row.wall()?.mean / least)
    }
}

/// One variant over all the programs.
pub struct Summary<'a> {
    pub variant: &'a Variant,
    /// Of the ratios of wall time, and of processor time. `None` if some program ran out of memory.
    pub geometric_means: Option<(f64, f64)>,
}

impl Comparison {
    /// Empty for a single program. The means are scaled so that the baseline's is 1, which makes them
    /// independent of which row each program's ratios were taken against.
    pub fn summaries(&self) -> Vec<Summary<'_>> {
        let [first, _, ..] = &self.programs[..] else { return Vec::new() };
        let means = |clock: Clock| -> Vec<Option<f64>> {
            let mean = |index: usize| {
                let times = self.programs.iter().map(|it| Some(clock(&it.rows[index])?.mean));
                Some(geometric_mean(&times.collect::<Option<Vec<_>>>()?))
            };
            let means: Vec<_> = (0..first.rows.len()).map(mean).collect();
            let least = means.iter().flatten().copied().reduce(f64::min);
            let base = if self.by == By::Pass { means[0] } else { least };
            means.iter().map(|&mean| Some(mean? / base?)).collect()
        };
        let both = means(Row::wall).into_iter().zip(means(Row::processor));
        (first.rows.iter().zip(both))
            .map(|(row, (wall, used))| Summary {
                variant: &row.variant,
                geometric_means: wall.zip(used),
            })
            .collect()
    }
}
