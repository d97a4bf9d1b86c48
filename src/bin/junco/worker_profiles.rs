//! Profiles each worker on its own thread, for `junco profile`.

use junco::Vm;
use junco_lab::profile::{CollectionLog, Run, WorkerProfile};
use junco_machine::Machine;
use junco_syntax::source::SourceMap;
use junco_vm::internal::{VmInternals, WorkerObserver};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct WorkerProfiles {
    /// Whether listings are wanted.
    keeps_passes: bool,
    /// The program's sources, encoded since they cannot be shared between threads.
    sources: Mutex<Vec<u8>>,
    finished: Mutex<Vec<WorkerProfile>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl WorkerProfiles {
    pub fn new(keeps_passes: bool) -> WorkerProfiles {
        WorkerProfiles { keeps_passes, ..Default::default() }
    }

    /// Those of the workers that have ended.
    pub fn take(&self) -> Vec<WorkerProfile> {
        std::mem::take(&mut lock(&self.finished))
    }
}

impl WorkerObserver for WorkerProfiles {
    fn note_sources(&self, sources: &SourceMap) {
        *lock(&self.sources) = postcard::to_allocvec(sources).unwrap_or_default();
    }

    fn observe(&self, worker: &mut Vm, work: &mut dyn FnMut(&mut Vm)) {
        let recorded =
            Machine::record(worker, |vm| vm.internals().1, self.keeps_passes, &mut *work);
        // The system limits a user's timers, and the program matters more than its profile.
        let Ok(((), recording)) = recorded else { return work(worker) };
        let sources = postcard::from_bytes(&lock(&self.sources)).unwrap_or_default();
        let machine = worker.internals().1;
        let profile = WorkerProfile::new(&Run {
            title: "",
            machine,
            sources: &sources,
            recording: &recording,
            collections: &CollectionLog::default(),
            compiles: machine.has_compiler(),
        });
        lock(&self.finished).push(profile);
    }
}
