//! What collections did: one at a time, and in sum.

use crate::config::Collector;
use crate::pauses::Pauses;
use std::fmt;
use std::time::Duration;

/// What kind of work a pause did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// It collected part of the heap.
    Minor,
    /// It completed a trace of the whole heap.
    Major,
    /// It advanced such a trace.
    Step,
}

/// What one pause did, in bytes. [`Statistics`] explains the fields.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Work {
    pub pause: Pause,
    /// Whether a major collection straight afterwards would free next to nothing.
    pub thorough: bool,
    pub copied: usize,
    pub promoted: usize,
    pub marked: usize,
    pub scanned: usize,
    pub freed_by_backup: usize,
    /// What was found live, if the pause completed a trace of the whole heap.
    pub live: Option<usize>,
    pub helper_time: Duration,
}

impl Work {
    pub fn of(pause: Pause) -> Work {
        let thorough = pause == Pause::Major;
        Work {
            pause,
            thorough,
            copied: 0,
            promoted: 0,
            marked: 0,
            scanned: 0,
            freed_by_backup: 0,
            live: None,
            helper_time: Duration::ZERO,
        }
    }

    /// A major collection that found `live` bytes.
    pub fn full(live: usize) -> Work {
        Work { live: Some(live), ..Work::of(Pause::Major) }
    }
}

/// A heap's history. Sizes are in bytes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    pub collector: Collector,
    pub minor_collections: u64,
    pub major_collections: u64,
    /// Pauses of an incremental collection, but for the one that completes its trace.
    pub steps: u64,
    pub allocated: usize,
    pub copied: usize,
    /// What minor collections copied to the old generation.
    pub promoted: usize,
    /// What was found live and left in place.
    pub marked: usize,
    /// What was searched for pointers without being known to be live.
    pub scanned: usize,
    /// The garbage that reference counting missed and its backup trace found.
    pub freed_by_backup: usize,
    /// The stores that took the barrier's slow path.
    pub barrier_hits: u64,
    /// The memory that the heap's spaces hold now.
    pub heap: usize,
    pub peak_heap: usize,
    /// What the last trace of the whole heap found live.
    pub live: usize,
    pub pauses: Pauses,
    /// The processor time of the threads that helped to trace. It overlaps the pauses.
    pub helper_time: Duration,
}

/// One figure of [`Statistics::entries`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Count(u64),
    Real(f64),
}

impl Statistics {
    pub(crate) fn add(&mut self, work: &Work, pause: Duration) {
        *match work.pause {
            Pause::Minor => &mut self.minor_collections,
            Pause::Major => &mut self.major_collections,
            Pause::Step => &mut self.steps,
        } += 1;
        self.copied += work.copied;
        self.promoted += work.promoted;
        self.marked += work.marked;
        self.scanned += work.scanned;
        self.freed_by_backup += work.freed_by_backup;
        self.live = work.live.unwrap_or(self.live);
        self.helper_time += work.helper_time;
        self.pauses.record(pause);
    }

    /// The number of pauses of any kind.
    pub fn collections(&self) -> u64 {
        self.minor_collections + self.major_collections + self.steps
    }

    /// The bytes copied or marked for each byte allocated.
    pub fn mark_cons_ratio(&self) -> f64 {
        (self.copied + self.marked) as f64 / self.allocated.max(1) as f64
    }

    /// Every figure, by the name that programs see.
    pub fn entries(&self) -> Vec<(&'static str, Figure)> {
        let bytes = |bytes: usize| Figure::Count(bytes as u64);
        let seconds = |time: Duration| Figure::Real(time.as_secs_f64());
        vec![
            ("collections", Figure::Count(self.collections())),
            ("minor-collections", Figure::Count(self.minor_collections)),
            ("major-collections", Figure::Count(self.major_collections)),
            ("steps", Figure::Count(self.steps)),
            ("bytes-allocated", bytes(self.allocated)),
            ("bytes-copied", bytes(self.copied)),
            ("bytes-promoted", bytes(self.promoted)),
            ("bytes-marked", bytes(self.marked)),
            ("bytes-scanned", bytes(self.scanned)),
            ("bytes-freed-by-backup", bytes(self.freed_by_backup)),
            ("mark/cons", Figure::Real(self.mark_cons_ratio())),
            ("barrier-hits", Figure::Count(self.barrier_hits)),
            ("heap-bytes", bytes(self.heap)),
            ("peak-heap-bytes", bytes(self.peak_heap)),
            ("collection-seconds", seconds(self.pauses.total())),
            ("shortest-pause-seconds", seconds(self.pauses.percentile(0))),
            ("median-pause-seconds", seconds(self.pauses.percentile(50))),
            ("p99-pause-seconds", seconds(self.pauses.percentile(99))),
            ("longest-pause-seconds", seconds(self.pauses.longest())),
            ("live-bytes", bytes(self.live)),
            ("helper-seconds", seconds(self.helper_time)),
        ]
    }
}

/// A size as people read it, such as `1.5 MiB`.
#[derive(Clone, Copy, Debug)]
pub struct Bytes(pub usize);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog2() / 10).min(4);
        let scaled = self.0 as f64 / (1u64 << (10 * power)) as f64;
        let unit = ["B", "KiB", "MiB", "GiB", "TiB"][power as usize];
        write!(f, "{scaled:.*} {unit}", usize::from(power > 0))
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Statistics {
            minor_collections: minor, major_collections: major, steps, pauses, ..
        } = self;
        let mut line = |name: &str, text: &dyn fmt::Display| writeln!(f, "{name:<18}{text}");
        line("collector", &self.collector)?;
        let steps = if *steps > 0 { format!(", {steps} steps") } else { String::new() };
        line("collections", &format_args!("{minor} minor, {major} major{steps}"))?;
        line("allocated", &Bytes(self.allocated))?;
        line("copied", &Bytes(self.copied))?;
        line("promoted", &Bytes(self.promoted))?;
        line("marked", &Bytes(self.marked))?;
        match self.collector {
            Collector::NonPredictive => line("scanned", &Bytes(self.scanned))?,
            Collector::RefCount => line("freed by backup", &Bytes(self.freed_by_backup))?,
            _ => {}
        }
        line("mark/cons", &format_args!("{:.3}", self.mark_cons_ratio()))?;
        line("barrier hits", &self.barrier_hits)?;
        let (median, p99, longest) =
            (pauses.percentile(50), pauses.percentile(99), pauses.longest());
        line(
            "pauses",
            &format_args!("median {median:.1?}, 99th percentile {p99:.1?}, longest {longest:.1?}"),
        )?;
        if !self.helper_time.is_zero() {
            line("helper threads", &format_args!("{:.1?}", self.helper_time))?;
        }
        line("peak heap", &Bytes(self.peak_heap))
    }
}
