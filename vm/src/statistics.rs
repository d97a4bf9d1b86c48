//! What a VM has done so far.

use junco_gc::{Bytes, Figure};
use std::fmt;
use std::time::Duration;

/// A snapshot of a VM's counters, which displays as the summary that `--stats` prints.
#[derive(Clone)]
pub struct Statistics {
    pub(crate) expanding: Duration,
    pub(crate) machine: junco_machine::Statistics,
    pub(crate) jit: junco_jit::Statistics,
    pub(crate) heap: junco_gc::Statistics,
    pub(crate) workers: WorkerTotals,
}

/// The sums for the workers that have ended.
#[derive(Clone, Copy, Default)]
pub(crate) struct WorkerTotals {
    count: u64,
    interpreting: Duration,
    in_compiled_code: Duration,
    collecting: Duration,
    compiled: u64,
    allocated: usize,
}

impl WorkerTotals {
    pub fn add(&mut self, worker: &Statistics) {
        self.count += 1;
        self.interpreting += worker.machine.interpreting;
        self.in_compiled_code += worker.machine.in_compiled_code;
        self.collecting += worker.machine.collecting;
        self.compiled += worker.jit.compiled;
        self.allocated += worker.heap.allocated;
    }

    fn figures(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let figures = [
            ("workers", self.count as f64),
            ("workers-interpret-ms", milliseconds(self.interpreting)),
            ("workers-compiled-code-ms", milliseconds(self.in_compiled_code)),
            ("workers-collect-ms", milliseconds(self.collecting)),
            ("workers-functions-compiled", self.compiled as f64),
            ("workers-allocated", self.allocated as f64),
        ];
        figures.into_iter().filter(|_| self.count > 0)
    }
}

impl fmt::Display for WorkerTotals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let WorkerTotals { count, compiled, allocated, .. } = *self;
        writeln!(
            f,
            "{:18}{count}, which compiled {compiled} functions and loops and allocated {}",
            "workers",
            Bytes(allocated)
        )?;
        let times = [
            ("  interpreting", self.interpreting),
            ("  in compiled code", self.in_compiled_code),
            ("  collecting", self.collecting),
        ];
        times
            .iter()
            .try_for_each(|&(label, time)| writeln!(f, "{label:20}{:.2} ms", milliseconds(time)))
    }
}

impl Statistics {
    fn times(&self) -> [(&'static str, &'static str, Duration); 7] {
        let machine = &self.machine;
        [
            ("expanding", "expand-ms", self.expanding),
            ("lowering", "lower-ms", machine.translating),
            ("interpreting", "interpret-ms", machine.interpreting),
            ("compiling", "compile-ms", machine.compiling),
            ("compiling aside", "background-compile-ms", self.jit.background_time),
            ("in compiled code", "compiled-code-ms", machine.in_compiled_code),
            ("collecting", "collect-ms", machine.collecting),
        ]
    }

    /// Every figure by name. The names may change between releases, and most times are zero without
    /// [`Builder::measure_time`](crate::Builder::measure_time).
    pub fn figures(&self) -> Vec<(&'static str, f64)> {
        let times = self.times().map(|(_, name, time)| (name, milliseconds(time)));
        let counts = [
            ("functions-interpreted", self.machine.functions_interpreted as f64),
            ("functions-compiled", self.jit.compiled as f64),
            ("recompilations", self.jit.recompiled as f64),
            ("side-exits", self.jit.side_exits as f64),
            ("code-bytes", self.jit.code_bytes as f64),
        ];
        let heap = self.heap.entries().into_iter().map(|(name, figure)| match figure {
            Figure::Count(count) => (name, count as f64),
            Figure::Real(real) => (name, real),
        });
        times.into_iter().chain(counts).chain(heap).chain(self.workers.figures()).collect()
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (label, _, time) in self.times() {
            writeln!(f, "{label:18}{:.2} ms", milliseconds(time))?;
        }
        let junco_jit::Statistics { compiled, recompiled, side_exits, code_bytes, .. } = self.jit;
        writeln!(f, "{:18}{} functions", "interpreted", self.machine.functions_interpreted)?;
        let size = Bytes(code_bytes as usize);
        writeln!(f, "{:18}{compiled} functions and loops, {recompiled} again, {size}", "compiled")?;
        writeln!(f, "{:18}{side_exits}", "side exits")?;
        if self.workers.count > 0 {
            self.workers.fmt(f)?;
        }
        self.heap.fmt(f)
    }
}
