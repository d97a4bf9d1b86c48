//! A VM and all the workers that descend from it, and how they wait for each other.
//!
//! One lock guards who is waiting, and is held for every operation on a channel or a worker. So the
//! last member to start waiting can tell that nobody is left to wake anyone.

use super::Fault;
use crate::Builder;
use crate::statistics::WorkerTotals;
use junco_runtime::Interrupter;
use junco_runtime::data::SharedRecordTypes;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Makes a builder with a VM's limits and permissions, on any thread.
pub type Recipe = Arc<dyn Fn() -> Builder + Send + Sync>;

/// `spawn` waits while this many workers are still making their VMs, so that a loop of short jobs
/// does not pile up threads.
const MOST_STARTING: usize = 8;

pub struct Family {
    pub recipe: Recipe,
    pub record_types: SharedRecordTypes,
    state: Mutex<State>,
    /// Signalled when a worker has started or ended.
    changed: Condvar,
    /// What workers have written for the first VM to pass on, and whether each is to standard error.
    relayed: Mutex<Vec<(bool, Vec<u8>)>>,
}

#[derive(Default)]
pub struct State {
    /// By number, each worker that has not ended. It has an interrupter once it has a VM.
    running: FxHashMap<u64, Option<Interrupter>>,
    starting: usize,
    spawned: u64,
    /// By what they wait for, and then in the order of their coming.
    waiting: BTreeMap<(Event, u64), Arc<Sleeper>>,
    tickets: u64,
    is_stopping: bool,
    /// The faults of workers that nobody has joined, by their numbers.
    pub unjoined: BTreeMap<u64, Arc<Fault>>,
    pub totals: WorkerTotals,
}

/// Something that can be waited for. A channel goes by its address.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Message(usize),
    Room(usize),
    End(u64),
}

#[derive(Default)]
struct Sleeper {
    alarm: Condvar,
    is_deadlocked: AtomicBool,
}

/// Why a wait ended with nothing.
pub enum Halt {
    Deadlock,
    Stopping,
    TimedOut,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    /// Says whether anyone was waiting.
    pub fn wake_one(&mut self, event: Event) -> bool {
        let first = self.waiting.range((event, 0)..=(event, u64::MAX)).next().map(|(&key, _)| key);
        first
            .and_then(|key| self.waiting.remove(&key))
            .inspect(|sleeper| sleeper.alarm.notify_one())
            .is_some()
    }

    pub fn wake_all(&mut self, event: Event) {
        while self.wake_one(event) {}
    }

    fn wake_everyone(&mut self, is_deadlocked: bool) {
        for sleeper in std::mem::take(&mut self.waiting).into_values() {
            sleeper.is_deadlocked.store(is_deadlocked, Relaxed);
            sleeper.alarm.notify_one();
        }
    }

    fn break_any_deadlock(&mut self) {
        // The first VM is a member too.
        if self.waiting.len() > self.running.len() {
            self.wake_everyone(true);
        }
    }
}

impl Family {
    pub fn new(recipe: Recipe, record_types: SharedRecordTypes) -> Family {
        Family {
            recipe,
            record_types,
            state: Mutex::default(),
            changed: Condvar::new(),
            relayed: Mutex::default(),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Repeats `attempt` each time that the event happens, until it gives something.
    pub fn wait<T>(
        &self,
        event: Event,
        patience: Option<Duration>,
        mut attempt: impl FnMut(&mut State) -> Option<T>,
    ) -> Result<T, Halt> {
        let mut state = self.state();
        loop {
            if let Some(result) = attempt(&mut state) {
                return Ok(result);
            } else if state.is_stopping {
                return Err(Halt::Stopping);
            }
            let (sleeper, key) = (Arc::new(Sleeper::default()), (event, state.tickets));
            state.tickets += 1;
            state.waiting.insert(key, sleeper.clone());
            state.break_any_deadlock();
            let is_asleep = |state: &mut State| state.waiting.contains_key(&key);
            state = match patience {
                Some(time) => {
                    sleeper
                        .alarm
                        .wait_timeout_while(state, time, is_asleep)
                        .unwrap_or_else(PoisonError::into_inner)
                        .0
                }
                None => sleeper
                    .alarm
                    .wait_while(state, is_asleep)
                    .unwrap_or_else(PoisonError::into_inner),
            };
            if sleeper.is_deadlocked.load(Relaxed) {
                return Err(Halt::Deadlock);
            } else if state.waiting.remove(&key).is_some() {
                return Err(Halt::TimedOut);
            }
        }
    }

    /// Counts a worker that is about to start, and gives its number.
    pub fn admit(&self) -> u64 {
        let crowded = |state: &mut State| state.starting >= MOST_STARTING;
        let mut state =
            self.changed.wait_while(self.state(), crowded).unwrap_or_else(PoisonError::into_inner);
        state.starting += 1;
        state.spawned += 1;
        let number = state.spawned;
        state.running.insert(number, None);
        number
    }

    /// The worker has its VM.
    pub fn started(&self, number: u64, interrupter: Interrupter) {
        let mut state = self.state();
        if state.is_stopping {
            interrupter.interrupt();
        }
        state.running.insert(number, Some(interrupter));
        state.starting -= 1;
        self.changed.notify_all();
    }

    /// `publish` makes the worker's outcome known.
    pub fn ended(&self, number: u64, publish: impl FnOnce(&mut State)) {
        let mut state = self.state();
        publish(&mut state);
        if let Some(None) = state.running.remove(&number) {
            state.starting -= 1;
        }
        state.wake_all(Event::End(number));
        state.break_any_deadlock();
        self.changed.notify_all();
    }

    /// Gives the workers that are not waiting some time to end by themselves.
    pub fn linger(&self, time: Duration) {
        const STEP: Duration = Duration::from_millis(2);
        let is_busy = |state: &mut State| state.running.len() > state.waiting.len();
        for _ in 0..time.div_duration_f32(STEP) as usize {
            let waited = self.changed.wait_timeout_while(self.state(), STEP, is_busy);
            if !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out() {
                return;
            }
        }
    }

    /// Interrupts every worker, and waits for them to write their output and end. One that is in a
    /// read or a call of C cannot, and is left after `patience`.
    pub fn stop(&self, patience: Duration) {
        let mut state = self.state();
        if std::mem::replace(&mut state.is_stopping, true) {
            return;
        }
        state.running.values().flatten().for_each(Interrupter::interrupt);
        state.wake_everyone(false);
        drop(self.changed.wait_timeout_while(state, patience, |state| !state.running.is_empty()));
    }

    pub fn take_relayed(&self) -> Vec<(bool, Vec<u8>)> {
        std::mem::take(&mut lock(&self.relayed))
    }
}

/// A worker's standard output or error, where the host has redirected that to something which must
/// stay on its own thread.
pub struct Relay {
    pub family: Arc<Family>,
    pub is_error: bool,
}

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.family.relayed).push((self.is_error, bytes.to_vec()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
