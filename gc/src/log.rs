//! The log of collections: one JSON object a line.

use crate::statistics::{Pause, Statistics, Work};
use std::io::{self, Write};
use std::time::{Duration, Instant};

pub struct Log {
    sink: Box<dyn Write + Send>,
    opened: Instant,
    /// The first failure, after which nothing more is written.
    failure: Option<io::Error>,
    /// The totals as of the last line.
    allocated: usize,
    barrier_hits: u64,
}

/// One pause, as the log tells it.
pub struct Entry {
    pub work: Work,
    pub start: Instant,
    pub length: Duration,
    /// The processor time of the program's own thread, which other load does not lengthen.
    pub processor_time: Duration,
    pub heap_before: usize,
}

impl Log {
    pub fn new(sink: Box<dyn Write + Send>) -> Log {
        Log { sink, opened: Instant::now(), failure: None, allocated: 0, barrier_hits: 0 }
    }

    /// `totals` must already count the entry.
    pub fn write(&mut self, entry: &Entry, totals: &Statistics) {
        let Entry { work, start, length, processor_time, heap_before } = entry;
        let Work { pause, copied, promoted, marked, scanned, freed_by_backup, .. } = work;
        let kind = match pause {
            Pause::Minor => "minor",
            Pause::Major => "major",
            Pause::Step => "step",
        };
        let allocated = totals.allocated.saturating_sub(self.allocated);
        let barrier_hits = totals.barrier_hits - self.barrier_hits;
        (self.allocated, self.barrier_hits) = (totals.allocated, totals.barrier_hits);
        let line = format!(
            "{{\"collection\":{},\"collector\":\"{}\",\"kind\":\"{kind}\",\
             \"start_seconds\":{:.9},\"pause_seconds\":{:.9},\"allocated\":{allocated},\
             \"copied\":{copied},\"promoted\":{promoted},\"marked\":{marked},\"scanned\":{scanned},\
             \"freed_by_backup\":{freed_by_backup},\"mark_cons\":{:.6},\
             \"barrier_hits\":{barrier_hits},\"heap_before\":{heap_before},\"heap_after\":{},\
             \"peak_heap\":{},\"live\":{},\"pause_cpu_seconds\":{:.9},\"helper_seconds\":{:.9}}}\n",
            totals.collections(),
            totals.collector,
            start.duration_since(self.opened).as_secs_f64(),
            length.as_secs_f64(),
            (copied + marked) as f64 / allocated.max(1) as f64,
            totals.heap,
            totals.peak_heap,
            totals.live,
            processor_time.as_secs_f64(),
            work.helper_time.as_secs_f64(),
        );
        if self.failure.is_none() {
            self.failure = self.sink.write_all(line.as_bytes()).err();
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.sink.flush(), Err)
    }
}
