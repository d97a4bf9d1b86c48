//! Limits on how long Scheme code may run: a deadline, and fuel.

use crate::{Result, Vm};
use junco_ir::function::Block;
use junco_ir::program::FuncId;
use junco_runtime::Runtime;
use junco_runtime::tier::{Compiler, Profiles, Resumption};
use junco_syntax::core::GlobalId;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Instant;

/// What is left. A VM's workers draw on the same.
pub(crate) type Fuel = Arc<AtomicU64>;

/// Each procedure and each loop pays for this many calls or rounds at a time.
const BATCH: u32 = 64;

pub(crate) struct Budget {
    fuel: Option<Fuel>,
    watchdog: Option<Watchdog>,
}

/// A thread that interrupts the VM at a deadline, unless this is dropped first.
struct Watchdog {
    has_fired: Arc<AtomicBool>,
    cancel: mpsc::Sender<()>,
    thread: JoinHandle<()>,
}

impl Budget {
    pub fn new(fuel: Option<Fuel>) -> Budget {
        Budget { fuel, watchdog: None }
    }

    /// What takes the compiler's place, if there is fuel.
    pub fn meter(&self) -> Option<Box<dyn Compiler>> {
        self.fuel.clone().map(|fuel| Box::new(Meter(fuel)) as _)
    }

    #[inline]
    fn is_out_of_fuel(&self) -> bool {
        self.fuel.as_ref().is_some_and(|fuel| fuel.load(Relaxed) == 0)
    }

    #[inline]
    fn is_late(&self) -> bool {
        self.watchdog.as_ref().is_some_and(|watchdog| watchdog.has_fired.load(Relaxed))
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.is_out_of_fuel() || self.is_late()
    }

    /// The message for an interrupt.
    pub fn reason(&self) -> &'static str {
        match (self.is_out_of_fuel(), self.is_late()) {
            (true, _) => "out of fuel",
            (_, true) => "the deadline has passed",
            _ => "interrupted",
        }
    }
}

/// The interpreter already counts calls and rounds for a compiler. This one compiles nothing, and
/// burns fuel each time that a count runs out.
struct Meter(Fuel);

impl Meter {
    fn burn(&self, runtime: &Runtime) -> u32 {
        // The built-in libraries must be loaded whole, or not at all.
        if !runtime.is_defining_builtins() {
            let burnt = self
                .0
                .fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(BATCH.into())));
            if burnt.is_ok_and(|before| before <= BATCH.into()) {
                runtime.interrupter().interrupt();
            }
        }
        self.threshold()
    }
}

impl Compiler for Meter {
    fn threshold(&self) -> u32 {
        BATCH - 1
    }

    fn hot_function(&mut self, runtime: &mut Runtime, _: &dyn Profiles, _: FuncId) -> u32 {
        self.burn(runtime)
    }

    fn hot_loop(
        &mut self,
        runtime: &mut Runtime,
        _: &dyn Profiles,
        _: FuncId,
        _: Block,
    ) -> Result<usize, u32> {
        Err(self.burn(runtime))
    }

    fn side_exit(&mut self, _: &mut Runtime, _: &dyn Profiles, _: usize) -> Resumption {
        unreachable!("nothing has been compiled")
    }

    fn forget_code(&mut self, _: &mut Runtime) {}

    fn global_redefined(&mut self, _: &mut Runtime, _: GlobalId) {}
}

impl Vm {
    /// From this time on, all Scheme code ends with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted),
    /// until the deadline is replaced. Fails if no thread can be started to watch the time.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) -> Result<()> {
        if let Some(Watchdog { has_fired, cancel, thread }) = self.budget.watchdog.take() {
            drop(cancel);
            _ = thread.join();
            if has_fired.load(Relaxed) {
                self.clear_interrupt();
            }
        }
        let Some(deadline) = deadline else { return Ok(()) };
        let (has_fired, (cancel, cancelled)) =
            (Arc::new(AtomicBool::new(deadline <= Instant::now())), mpsc::channel());
        let (fired, interrupter) = (has_fired.clone(), self.interrupter());
        let thread =
            std::thread::Builder::new().name("junco-deadline".into()).spawn(move || {
                let waited =
                    cancelled.recv_timeout(deadline.saturating_duration_since(Instant::now()));
                if waited == Err(mpsc::RecvTimeoutError::Timeout) {
                    fired.store(true, Relaxed);
                    interrupter.interrupt();
                }
            })?;
        self.budget.watchdog = Some(Watchdog { has_fired, cancel, thread });
        Ok(())
    }

    /// What is left of [`Builder::fuel`](crate::Builder::fuel), or `None` for a VM that was given none.
    pub fn fuel(&self) -> Option<u64> {
        self.budget.fuel.as_ref().map(|fuel| fuel.load(Relaxed))
    }

    /// Replaces what is left. Fails for a VM that was built without fuel.
    pub fn set_fuel(&mut self, units: u64) -> Result<()> {
        let fuel = self
            .budget
            .fuel
            .as_ref()
            .ok_or_else(|| crate::Error::new("this VM was built without fuel"))?;
        if fuel.swap(units, Relaxed) == 0 {
            self.clear_interrupt();
        }
        Ok(())
    }
}
