//! Splits the time of runs among the machine's activities.

use junco_runtime::journal::Probe;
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
    /// Where phases are told to the profiler, or null. The machine's context holds it.
    probe: *const Probe,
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
            probe: std::ptr::null(),
            is_running: measure,
        }
    }

    /// To be called between runs.
    pub fn publish(&mut self, probe: Option<&Probe>) {
        probe.inspect(|probe| probe.phase.store(self.phase as u8, Ordering::Relaxed));
        self.probe = probe.map_or(std::ptr::null(), std::ptr::from_ref);
        self.is_running = probe.is_some() || self.since.is_some();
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
        // SAFETY: the machine that owns this clock also owns the probe.
        if let Some(probe) = unsafe { self.probe.as_ref() } {
            compiler_fence(Ordering::SeqCst);
            probe.phase.store(next as u8, Ordering::Relaxed);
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
