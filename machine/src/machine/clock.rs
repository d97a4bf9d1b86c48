//! Splits the time of runs among the machine's activities.

use junco_runtime::journal::PROBE;
use std::sync::atomic::{Ordering, compiler_fence};
use std::time::{Duration, Instant};

/// Where the time of all runs went. The parts do not overlap.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub interpreting: Duration,
    pub in_compiled_code: Duration,
    /// Lowering, and translation to bytecode.
    pub translating: Duration,
    pub compiling: Duration,
    pub collecting: Duration,
    pub functions_interpreted: usize,
    pub side_exits: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    InHost,
    Interpreting,
    InCompiledCode,
    Translating,
    Compiling,
    Collecting,
}

pub struct Clock {
    pub statistics: Statistics,
    phase: Phase,
    /// When the phase began, if times are wanted.
    since: Option<Instant>,
    /// Whether phases are told to the profiler.
    publishes: bool,
    /// Whether either is so.
    is_running: bool,
}

impl Clock {
    pub fn new(measure: bool) -> Clock {
        let since = measure.then(Instant::now);
        Clock {
            statistics: Statistics::default(),
            phase: Phase::InHost,
            since,
            publishes: false,
            is_running: measure,
        }
    }

    /// To be called between runs.
    pub fn publish(&mut self, publishes: bool) {
        (self.publishes, self.is_running) = (publishes, publishes || self.since.is_some());
        PROBE.phase.store(self.phase as u8, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn is_running(&self) -> bool {
        self.is_running
    }

    /// Gives the phase that ends.
    #[inline(always)]
    pub fn switch(&mut self, phase: Phase) -> Phase {
        let ending = self.phase;
        if self.is_running && phase != ending {
            self.charge(phase);
        }
        ending
    }

    #[cold]
    fn charge(&mut self, next: Phase) {
        if self.publishes {
            compiler_fence(Ordering::SeqCst);
            PROBE.phase.store(next as u8, Ordering::Relaxed);
            compiler_fence(Ordering::SeqCst);
        }
        let elapsed = self.since.as_mut().map_or(Duration::ZERO, |since| {
            let now = Instant::now();
            now - std::mem::replace(since, now)
        });
        match std::mem::replace(&mut self.phase, next) {
            Phase::InHost => {}
            Phase::Interpreting => self.statistics.interpreting += elapsed,
            Phase::InCompiledCode => self.statistics.in_compiled_code += elapsed,
            Phase::Translating => self.statistics.translating += elapsed,
            Phase::Compiling => self.statistics.compiling += elapsed,
            Phase::Collecting => self.statistics.collecting += elapsed,
        }
    }
}
