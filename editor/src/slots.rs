//! Limits how many analyses run at once, and stops those that an edit has overtaken.

use crate::Stop;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Analyses take turns, so that a burst of edits is analysed only once or twice. But one that has run
/// for this long may be stuck in a macro, and the next starts beside it.
const PATIENCE: Duration = Duration::from_millis(500);
const MOST_AT_ONCE: usize = 6;

#[derive(Default)]
pub struct Slots {
    taken: Mutex<Vec<Arc<Run>>>,
    freed: Condvar,
}

struct Run {
    since: Instant,
    /// `None` before it has a frontend, and once it has been stopped.
    stop: Mutex<Option<Stop>>,
}

pub struct Slot<'a> {
    slots: &'a Slots,
    run: Arc<Run>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Slots {
    pub fn take(&self) -> Slot<'_> {
        let waited =
            self.freed.wait_timeout_while(lock(&self.taken), PATIENCE, |taken| !taken.is_empty());
        let (taken, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let waited = self.freed.wait_while(taken, |taken| taken.len() >= MOST_AT_ONCE);
        let run = Arc::new(Run { since: Instant::now(), stop: Mutex::default() });
        waited.unwrap_or_else(PoisonError::into_inner).push(run.clone());
        Slot { slots: self, run }
    }

    /// For when the files have changed.
    pub fn stop_slow(&self) {
        for run in lock(&self.taken).iter().filter(|run| run.since.elapsed() > PATIENCE) {
            lock(&run.stop).take().inspect(|stop| stop());
        }
    }
}

impl Slot<'_> {
    /// Runs `work`, which `stop` can cut short, and says whether nothing has asked it to.
    pub fn run_whole(&self, stop: Stop, work: impl FnOnce()) -> bool {
        *lock(&self.run.stop) = Some(stop);
        work();
        lock(&self.run.stop).take().is_some()
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        lock(&self.slots.taken).retain(|other| !Arc::ptr_eq(other, &self.run));
        self.slots.freed.notify_all();
    }
}
