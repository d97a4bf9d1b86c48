//! Interrupts a VM that runs past a deadline.

use junco_runtime::Interrupter;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How often the thread looks, while there is a deadline.
const PERIOD: Duration = Duration::from_millis(50);

pub struct Watchdog(Arc<(Mutex<State>, Condvar)>);

#[derive(Default)]
struct State {
    deadline: Option<Instant>,
    /// The thread waits with no timeout. Otherwise a new deadline need not wake it.
    is_asleep: bool,
    is_dropped: bool,
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watchdog {
    /// It also passes on to `watched` an interrupt that is meant for `outer`.
    pub fn new(watched: Interrupter, outer: Interrupter) -> io::Result<Watchdog> {
        let shared = Arc::new((Mutex::<State>::default(), Condvar::new()));
        let watchdog = Watchdog(shared.clone());
        std::thread::Builder::new().name("macro watchdog".into()).stack_size(64 << 10).spawn(
            move || {
                let (mut state, changed) = (lock(&shared.0), &shared.1);
                while !state.is_dropped {
                    if state.deadline.is_some_and(|end| end <= Instant::now() || outer.is_waiting())
                    {
                        watched.interrupt();
                    }
                    state.is_asleep = state.deadline.is_none();
                    state = if state.is_asleep {
                        changed.wait(state).unwrap_or_else(PoisonError::into_inner)
                    } else {
                        changed
                            .wait_timeout(state, PERIOD)
                            .unwrap_or_else(PoisonError::into_inner)
                            .0
                    };
                }
            },
        )?;
        Ok(watchdog)
    }

    /// Once this has returned for `None`, no further interrupt comes.
    pub fn set(&self, deadline: Option<Instant>) {
        let mut state = lock(&self.0.0);
        state.deadline = deadline;
        if deadline.is_some() && std::mem::take(&mut state.is_asleep) {
            self.0.1.notify_one();
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        lock(&self.0.0).is_dropped = true;
        self.0.1.notify_one();
    }
}
