//! Splits the time of runs among the machine's activities.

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
}

impl Clock {
    pub fn new(measure: bool) -> Clock {
        let since = measure.then(Instant::now);
        Clock { statistics: Statistics::default(), phase: Phase::InHost, since }
    }

    /// Gives the phase that ends.
    #[inline(always)]
    pub fn switch(&mut self, phase: Phase) -> Phase {
        let ending = self.phase;
        if self.since.is_some() && phase != ending {
            self.charge(phase);
        }
        ending
    }

    #[cold]
    fn charge(&mut self, next: Phase) {
        let now = Instant::now();
        let elapsed = self.since.replace(now).map_or(Duration::ZERO, |since| now - since);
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
